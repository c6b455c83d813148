import type { Rule, RuleSet, Table } from '../../datasets/rules/rule-set.js';
import { groupBy } from '../../datasets/rules/rule-set.js';
import { semanticsOf } from '../../datasets/rules/semantics.js';
import type { Answer, RuleRef, Sample } from '../answer.js';
import { answerOf, refOf, sampleOf } from '../answer.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';
import type { Covers } from './covers.js';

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

/** All that a search has found out. */
export interface Search {
  readonly ruleSet: RuleSet;
  readonly examined: ReadonlySet<Table>;
  readonly callable: ReadonlySet<string>;
  readonly unreached: ReadonlySet<Rule>;
  readonly covers: Covers;
  readonly sets: PacketSets;
}

type Finding = readonly [
  kind: ShadowedRule['kind'],
  by: Iterable<{ readonly line: number }>,
  packets: Packets,
  reason: string,
];

function findingFor(rule: Rule, { ruleSet, covers, callable, sets }: Search): Finding {
  if (rule.replacedBy !== undefined)
    return [
      'single',
      [{ line: rule.replacedBy }],
      sets.of(rule.matches),
      'replaced by a later flow with the same match and priority',
    ];
  const cover = covers.byRule.get(rule);
  const unsatisfiable = (reason: string): Finding => ['unsatisfiable', [], sets.none, reason];
  if (rule.matches.length === 0) return unsatisfiable('its conditions contradict each other');
  if (!cover)
    return unsatisfiable(
      callable.has(rule.table) ? 'no packet that enters its chain can match it' : 'nothing leads to its chain',
    );
  if (!cover.complete) return unsatisfiable('every packet that could match it is stopped or rewritten on the way');
  const single = cover.takers.size === 1 ? [...cover.takers][0] : cover.alone[0];
  if (single) return ['single', [single], cover.packets, 'covered by one rule'];
  if (semanticsOf(ruleSet).tablesAreInPorts && !cover.aloneByPath.includes(undefined))
    return ['single', cover.aloneByPath as Rule[], cover.packets, 'covered by one rule on each in-port'];
  return ['union', cover.takers, cover.packets, 'covered by several rules together'];
}

/** A line that stands in the tables of both address families is dead only if it is dead in both. */
function deadRules({ ruleSet, examined, unreached }: Search): Rule[] {
  const names = new Set(Array.from(examined, ({ name }) => name));
  const isDead = (rule: Rule): boolean => (rule.replacedBy === undefined ? unreached.has(rule) : names.has(rule.table));
  if (!ruleSet.tables.some(({ origin }) => origin?.family === 6)) {
    const replaced = ruleSet.rules.filter((rule) => rule.replacedBy !== undefined && isDead(rule));
    return [...new Set([...unreached, ...replaced])].sort((a, b) => a.line - b.line);
  }
  return [...groupBy(ruleSet.rules, ({ line }) => line).values()].flatMap((copies) =>
    copies.every(isDead) ? [copies[0]!] : [],
  );
}

export function resultOf(search: Search): ShadowedResult {
  const { ruleSet, sets, examined } = search;
  const lists = Array.from(examined, (table) => table.rules);
  // Only a rule for several in-ports stands in several tables.
  const rules = semanticsOf(ruleSet).tablesAreInPorts
    ? new Set(lists.flat()).size
    : lists.reduce((sum, { length }) => sum + length, 0);
  const shadowed = deadRules(search).map((rule): ShadowedRule => {
    const [kind, by, packets, reason] = findingFor(rule, search);
    const lines = Array.from(by, ({ line }) => line)
      .sort((a, b) => a - b)
      .filter((line, i, all) => line !== all[i - 1]);
    return { ...refOf(rule), table: rule.table, kind, by: lines, reason, ...sampleOf(sets, ruleSet, packets) };
  });
  return { shadowed, rules, ...answerOf(sets.engine, [ruleSet]) };
}
