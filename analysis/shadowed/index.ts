import { selectTables } from '../../datasets/rules/flatten.js';
import type { Rule, RuleSet, Table } from '../../datasets/rules/rule-set.js';
import { semanticsOf } from '../../datasets/rules/semantics.js';
import { type Answer, answerOf, type RuleRef, refOf, type Sample, sampleOf } from '../answer.js';
import { type AnalysisOptions, createSets, onAnyEngine } from '../sets/choose-sets.js';
import type { Packets } from '../sets/packet-sets.js';
import { align, mapRules } from '../walk/align.js';
import { startingPackets, walk } from '../walk/walk.js';
import { CoverFinder } from './covers.js';

export interface ShadowedOptions extends AnalysisOptions {
  /** Report only on this chain, table or in-port, and the chains that it calls. */
  readonly chain?: string;
}

/** The sample is of the packets that the rule would match if nothing stood before it. */
export interface ShadowedRule extends RuleRef, Sample {
  readonly table: string;
  readonly kind: 'single' | 'union' | 'unsatisfiable';
  /** The lines of the rules that cover it. */
  readonly by: readonly number[];
  readonly reason: string;
}

export interface ShadowedResult extends Answer {
  readonly shadowed: readonly ShadowedRule[];
  /** How many rules were examined. */
  readonly rules: number;
}

function asSeparateTables(ruleSet: RuleSet): RuleSet {
  const stopped = mapRules(ruleSet, ruleSet.layout, (rule) => ({ ...rule, flow: 'stop', target: undefined }));
  return { ...stopped, tables: stopped.tables.map((table) => ({ ...table, role: 'entry' })) };
}

function calledFrom(ruleSet: RuleSet, starts: readonly Table[]): Set<Table> {
  const byName = new Map(ruleSet.tables.map((table) => [table.name, table]));
  const tables = new Set(starts);
  for (const { rules } of tables)
    for (const { target } of rules) if (target !== undefined) tables.add(byName.get(target)!);
  return tables;
}

/** The rules that no packet reaches. A rule that is live by any path, or might be, is never among them. */
export function shadowed(rules: RuleSet, options: ShadowedOptions = {}): ShadowedResult {
  return onAnyEngine([rules], options, (chosen) => findShadowed(rules, chosen));
}

function findShadowed(rules: RuleSet, options: ShadowedOptions): ShadowedResult {
  const ruleSet = align([semanticsOf(rules).tablesStandAlone ? asSeparateTables(rules) : rules])[0]!;
  const { layout } = ruleSet;
  const sets = createSets([ruleSet], [], options);
  const entries = selectTables(ruleSet, undefined);
  const entered = calledFrom(ruleSet, entries);
  const chosen = options.chain === undefined ? ruleSet.tables : selectTables(ruleSet, options.chain);
  const starts = options.chain === undefined ? entries : [...entries, ...chosen.filter((table) => !entered.has(table))];
  const startOf = (table: Table): Packets => sets.of(startingPackets(layout, table));

  const examined = new Set([...calledFrom(ruleSet, chosen)].flatMap((table) => table.rules));
  const unreached = new Set(examined);
  for (const table of starts)
    walk(ruleSet, table, startOf(table), sets, options, ({ rule }) => unreached.delete(rule!));
  const finder = new CoverFinder(ruleSet, unreached, sets, options.maxRules);
  for (const table of starts) finder.explainFrom(table, startOf(table));

  const callable = new Set([...calledFrom(ruleSet, starts)].map(({ name }) => name));
  const report = (
    rule: Rule,
    kind: ShadowedRule['kind'],
    by: number[],
    packets: Packets,
    reason: string,
  ): ShadowedRule[] => [
    {
      ...refOf(rule),
      table: rule.table,
      kind,
      by: by.sort((a, b) => a - b),
      reason,
      ...sampleOf(sets, layout, packets),
    },
  ];
  const judge = (rule: Rule): ShadowedRule[] => {
    if (rule.replacedBy !== undefined && chosen.some(({ name }) => name === rule.table)) {
      return report(
        rule,
        'single',
        [rule.replacedBy],
        sets.of(rule.matches),
        'replaced by a later flow with the same match and priority',
      );
    }
    if (!unreached.has(rule)) return [];
    const cover = finder.covers.get(rule);
    if (!cover) {
      const why =
        rule.matches.length === 0
          ? 'its conditions contradict each other'
          : callable.has(rule.table)
            ? 'no packet that enters its chain can match it'
            : 'nothing leads to its chain';
      return report(rule, 'unsatisfiable', [], sets.none, why);
    }
    if (!cover.complete) return [];
    const single = cover.takers.size === 1 ? [...cover.takers][0] : cover.alone[0];
    if (single) return report(rule, 'single', [single.line], cover.packets, 'covered by one rule');
    if (semanticsOf(ruleSet).tablesAreInPorts && !cover.aloneByPath.includes(undefined)) {
      const lines = new Set(cover.aloneByPath.map((other) => other!.line));
      return report(rule, 'single', [...lines], cover.packets, 'covered by one rule on each in-port');
    }
    return report(
      rule,
      'union',
      Array.from(cover.takers, ({ line }) => line),
      cover.packets,
      'covered by several rules together',
    );
  };
  return { shadowed: ruleSet.rules.flatMap(judge), rules: examined.size, ...answerOf(sets, [ruleSet]) };
}
