import { deviceOf } from '../../datasets/rules/device.js';
import { reachedFrom, tablesByName } from '../../datasets/rules/reach.js';
import type { Rule, RuleSet, Table } from '../../datasets/rules/rule-set.js';
import { semanticsOf } from '../../datasets/rules/semantics.js';
import { inTime } from '../../datasets/rules/watch.js';
import { type AnalysisOptions, onAnyEngine } from '../sets/choose-sets.js';
import type { PacketSets } from '../sets/packet-sets.js';
import { align, mapRules } from '../walk/align.js';
import type { StartOptions } from '../walk/starts.js';
import { stagesFrom, startingPackets, startsOf } from '../walk/starts.js';
import { Covers } from './covers.js';
import type { ShadowedResult } from './findings.js';
import { resultOf } from './findings.js';
import { deadPrefixes, isLongestPrefixFirst } from './prefixes.js';
import { walkToEveryRule } from './walks.js';
import { isFlat, WitnessSearch } from './witnesses.js';

export type { ShadowedResult, ShadowedRule } from './findings.js';

/** With `chain`, only that chain, table or in-port is reported on, with all that it leads to. */
export interface ShadowedOptions extends AnalysisOptions, StartOptions {}

/** What is walked, and what is reported on. */
interface Extent {
  readonly starts: readonly Table[];
  readonly examined: ReadonlySet<Table>;
  /** The names of the tables that something leads to. */
  readonly callable: ReadonlySet<string>;
}

/** A flow of a conjunction applies only together with others, and so covers nothing. */
function asSeparateTables(ruleSet: RuleSet): RuleSet {
  const alone = mapRules(ruleSet, ruleSet.layout, ({ steps, target, clauses, conjunction, ...rule }) => ({
    ...rule,
    flow: clauses || conjunction !== undefined ? 'continue' : 'stop',
  }));
  return {
    ...alone,
    semantics: { ...semanticsOf(ruleSet), runsActionLists: false },
    tables: alone.tables.map(({ start, growsBy, ...table }) => ({ ...table, role: 'entry' })),
  };
}

function extentOf(ruleSet: RuleSet, { chain, table }: StartOptions): Extent {
  const byName = tablesByName(ruleSet);
  const onPath = (start: Table): Table[] => [
    start,
    ...[...stagesFrom(start.path)].flatMap((stage) => byName.get(stage.table ?? '') ?? []),
  ];
  const from = (starts: readonly Table[]): Set<Table> => reachedFrom(byName, starts.flatMap(onPath));
  const namesOf = (tables: Iterable<Table>): Set<string> => new Set(Array.from(tables, ({ name }) => name));
  const entries = startsOf(ruleSet, { table });
  const entered = namesOf(from(entries));
  if (chain === undefined) {
    const examined = ruleSet.tables.filter(
      ({ origin }) => table === undefined || origin?.table === table.toLowerCase(),
    );
    return { starts: entries, examined: new Set(examined), callable: entered };
  }
  const chosen = startsOf(ruleSet, { chain, table });
  const starts = [...entries, ...chosen.filter(({ name }) => !entered.has(name))];
  return { starts, examined: from(chosen), callable: namesOf(from(starts)) };
}

/** The rules that no packet reaches. A rule that is live by any path, or might be, is never among them. */
export function shadowed(rules: RuleSet, options: ShadowedOptions = {}): ShadowedResult {
  return inTime(options, () => {
    const device = deviceOf(rules);
    const ruleSet = align([semanticsOf(device).tablesStandAlone ? asSeparateTables(device) : device])[0]!;
    const extent = extentOf(ruleSet, options);
    const examinedRules = (): Set<Rule> => new Set([...extent.examined].flatMap((table) => table.rules));
    const result = (unreached: Set<Rule>, covers: Covers, sets: PacketSets): ShadowedResult =>
      resultOf({ ruleSet, ...extent, unreached, covers, sets });
    if (options.engine !== undefined || !isFlat(ruleSet)) {
      return onAnyEngine([ruleSet], options, (sets) => {
        const unreached = examinedRules();
        return result(unreached, walkToEveryRule(ruleSet, extent.starts, unreached, sets, options), sets);
      });
    }
    const { layout, tables } = ruleSet;
    if (
      semanticsOf(ruleSet).picksOneOutput &&
      tables.every((table) => table.role === 'entry' && isLongestPrefixFirst(layout, table))
    ) {
      const dead = [...extent.examined].flatMap((table) =>
        deadPrefixes(layout[0]!, table.rules.length === ruleSet.rules.length ? ruleSet.rules : table.rules),
      );
      return onAnyEngine([ruleSet], options, (sets) => {
        const covers = new Covers(sets);
        const starting = sets.of(startingPackets(ruleSet));
        for (const { rule, takers } of dead) covers.add(rule, sets.and(starting, sets.of(rule.matches)), [], takers);
        return result(new Set(covers.byRule.keys()), covers, sets);
      });
    }
    const unreached = examinedRules();
    const witnesses = new WitnessSearch(ruleSet, unreached, options);
    for (const table of extent.starts) witnesses.search(table);
    return onAnyEngine([ruleSet], options, (sets) => result(unreached, witnesses.explain(sets), sets));
  });
}
