import { deviceOf } from '../../datasets/rules/device.js';
import { reachedFrom, tablesByName } from '../../datasets/rules/reach.js';
import type { Rule, RuleSet, Table } from '../../datasets/rules/rule-set.js';
import { semanticsOf } from '../../datasets/rules/semantics.js';
import { inTime } from '../../datasets/rules/watch.js';
import type { Ternary } from '../../engines/shared/elements/types.js';
import { type AnalysisOptions, onAnyEngine } from '../sets/choose-sets.js';
import type { PacketSets } from '../sets/packet-sets.js';
import { prefixSampler } from '../traffic/prefix-sample.js';
import { align, mapRules } from '../walk/align.js';
import type { StartOptions } from '../walk/starts.js';
import { inTable, stagesFrom, startsOf } from '../walk/starts.js';
import { Covers } from './covers.js';
import type { Search as Found, ShadowedResult } from './findings.js';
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

/** A start, and the tables that its path hands packets to. */
function tablesOn(start: Table, byName: ReadonlyMap<string, Table>): Table[] {
  return [start, ...[...stagesFrom(start.path)].flatMap((stage) => byName.get(stage.table ?? '') ?? [])];
}

function extentOf(ruleSet: RuleSet, { chain, table }: StartOptions): Extent {
  const byName = tablesByName(ruleSet);
  const from = (starts: readonly Table[]): Set<Table> =>
    reachedFrom(
      byName,
      starts.flatMap((start) => tablesOn(start, byName)),
    );
  const namesOf = (tables: Iterable<Table>): Set<string> => new Set(Array.from(tables, ({ name }) => name));
  const own = table === undefined ? ruleSet.tables : inTable(ruleSet, table);
  // Packets come to a resumed table in ways that are not followed, so any packet is taken to.
  const entries = [
    ...startsOf(ruleSet, { table }),
    ...own.filter(({ role, fallback }) => role === 'resumed' && (table === undefined || fallback === null)),
  ];
  const entered = namesOf(from(entries));
  if (chain === undefined) return { starts: entries, examined: new Set(own), callable: entered };
  const chosen = startsOf(ruleSet, { chain, table });
  const starts = [...entries, ...chosen.filter(({ name }) => !entered.has(name))];
  return { starts, examined: from(chosen), callable: namesOf(from(starts)) };
}

/** Each search takes the live rules out of `unreached`, and then explains the others on some algebra. */
type Search = (
  ruleSet: RuleSet,
  extent: Extent,
  options: ShadowedOptions,
) => (sets: PacketSets) => Pick<Found, 'unreached' | 'covers' | 'sampleOf'>;

const rulesIn = ({ examined }: Extent): Set<Rule> => new Set([...examined].flatMap((table) => table.rules));

const byWalking: Search = (ruleSet, extent, options) => (sets) => {
  const unreached = rulesIn(extent);
  return { unreached, covers: walkToEveryRule(ruleSet, extent.starts, unreached, sets, options) };
};

const bySortingPrefixes: Search = (ruleSet, { examined }) => {
  const dead = [...examined].flatMap((table) =>
    deadPrefixes(ruleSet.layout[0]!, table.rules.length === ruleSet.rules.length ? ruleSet.rules : table.rules),
  );
  return (sets) => {
    const covers = new Covers(sets);
    for (const { rule, takers } of dead) covers.add(rule, sets.none, { takers });
    const sample = prefixSampler(ruleSet.layout[0]!);
    return {
      unreached: new Set(covers.byRule.keys()),
      covers,
      sampleOf: ({ matches }) => sample(matches[0]![0] as Ternary),
    };
  };
};

const byWitnesses: Search = (ruleSet, extent, options) => {
  const unreached = rulesIn(extent);
  const witnesses = new WitnessSearch(ruleSet, unreached, options);
  for (const table of extent.starts) witnesses.search(table);
  return (sets) => ({ unreached, covers: witnesses.explain(sets) });
};

function searchFor(ruleSet: RuleSet, { engine }: ShadowedOptions): Search {
  if (engine !== undefined || !isFlat(ruleSet)) return byWalking;
  const { layout, tables } = ruleSet;
  const isRouteTable =
    semanticsOf(ruleSet).picksOneOutput &&
    tables.every((table) => table.role === 'entry' && isLongestPrefixFirst(layout, table));
  return isRouteTable ? bySortingPrefixes : byWitnesses;
}

/** The rules that no packet reaches. A rule that is live by any path, or might be, is never among them. */
export function shadowed(rules: RuleSet, options: ShadowedOptions = {}): ShadowedResult {
  return inTime(options, () => {
    const device = deviceOf(rules);
    const ruleSet = align([semanticsOf(device).tablesStandAlone ? asSeparateTables(device) : device])[0]!;
    const extent = extentOf(ruleSet, options);
    const explain = searchFor(ruleSet, options)(ruleSet, extent, options);
    return onAnyEngine([ruleSet], options, (sets) => resultOf({ ruleSet, ...extent, ...explain(sets), sets }));
  });
}
