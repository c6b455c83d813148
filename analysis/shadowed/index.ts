import type { Ternary } from '../../engines/shared/elements/types.js';
import { allRules, type Device, type Rule, type Table } from '../../rules/model/device.js';
import { InputError } from '../../rules/model/input-error.js';
import { reachedFrom, tablesByName } from '../../rules/model/reach.js';
import { contestedParts, routeListOf } from '../../rules/model/route-list.js';
import { inTime } from '../../rules/model/watch.js';
import { inEitherOrder } from '../either-order.js';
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

/**
 * With `chain`, only that chain, table or in-port is reported on, with all that it leads to.
 *
 * @example
 * const options: ShadowedOptions = { chain: 'admin' };
 * shadowed(await readRules('examples/firewall.rules'), options).shadowed[0]?.line; // 13
 */
export interface ShadowedOptions extends AnalysisOptions, StartOptions {}

/** What is walked, and what is reported on. */
interface Extent {
  readonly starts: readonly Table[];
  readonly examined: ReadonlySet<Table>;
  /** The names of the tables that something leads to. */
  readonly callable: ReadonlySet<string>;
}

/** A flow of a conjunction applies only together with others, and so covers nothing. */
function asSeparateTables(device: Device): Device {
  const alone = mapRules(device, device.layout, ({ steps, target, clauses, conjunction, ...rule }) => ({
    ...rule,
    flow: clauses || conjunction !== undefined ? 'continue' : 'stop',
  }));
  return {
    ...alone,
    semantics: { ...device.semantics, runsActionLists: false },
    tables: alone.tables.map(({ start, growsBy, ...table }) => ({ ...table, role: 'entry' })),
  };
}

/** The tables that remain are each judged as if any packet could enter them. */
function withoutImpliedTables(device: Device): Device {
  if (!device.tables.some(({ isImplied }) => isImplied)) return device;
  const tables = device.tables.flatMap((table): Table[] => (table.isImplied ? [] : [{ ...table, role: 'entry' }]));
  return { ...device, tables, rules: device.rules.filter(({ isImplied }) => !isImplied) };
}

/** A second next hop for a prefix is reported, as a standby for the first. */
function withTwinsInOrder(device: Device): Device {
  if (!device.rules.some(({ hasTwin }) => hasTwin)) return device;
  return mapRules(device, device.layout, (rule) => (rule.hasTwin ? { ...rule, unmodelled: undefined } : rule));
}

/** In a plain list, what is dead stays dead whatever has been left out. A missing jump or mark could revive anything. */
function refuseExcerptOfChains(device: Device): void {
  const excerpt = device.doubts?.find(({ isExcerpt }) => isExcerpt);
  const isPlain = (): boolean => isFlat(device) && device.tables.every(({ role }) => role === 'entry');
  if (excerpt && device.semantics.flattensJumps && !isPlain())
    throw new InputError(
      `${excerpt.reason}, and a missing line could lead packets to any rule`,
      device.file,
      excerpt.line,
    );
}

/** A start, and the tables that its path hands packets to. */
function tablesOn(start: Table, byName: ReadonlyMap<string, Table>): Table[] {
  return [start, ...[...stagesFrom(start.path)].flatMap((stage) => byName.get(stage.table ?? '') ?? [])];
}

const namesOf = (tables: Iterable<Table>): Set<string> => new Set(Array.from(tables, ({ name }) => name));

function extentOf(device: Device, { chain, table }: StartOptions): Extent {
  const { tables } = device;
  // No jump need be followed then. What is remembered of jumps would keep each part of a route list from being freed.
  if (chain === undefined && table === undefined && tables.every(({ role }) => role === 'entry'))
    return { starts: tables, examined: new Set(tables), callable: namesOf(tables) };
  const byName = tablesByName(device);
  const from = (starts: readonly Table[]): Set<Table> =>
    reachedFrom(
      byName,
      starts.flatMap((start) => tablesOn(start, byName)),
    );
  const own = table === undefined ? device.tables : inTable(device, table);
  // Packets come to a resumed table in ways that are not followed, so any packet is taken to.
  const entries = [
    ...startsOf(device, { table }),
    ...own.filter(({ role, fallback }) => role === 'resumed' && (table === undefined || fallback === null)),
  ];
  const entered = namesOf(from(entries));
  if (chain === undefined) return { starts: entries, examined: new Set(own), callable: entered };
  const chosen = startsOf(device, { chain, table });
  const starts = [...entries, ...chosen.filter(({ name }) => !entered.has(name))];
  return { starts, examined: from(chosen), callable: namesOf(from(starts)) };
}

/** Each search takes the live rules out of `unreached`, and then explains the others on some algebra. */
type Search = (
  device: Device,
  extent: Extent,
  options: ShadowedOptions,
) => (sets: PacketSets) => Pick<Found, 'unreached' | 'covers' | 'sampleOf'>;

const rulesIn = ({ examined }: Extent): Set<Rule> => new Set(allRules(examined));

const byWalking: Search = (device, extent, options) => (sets) => {
  const unreached = rulesIn(extent);
  return { unreached, covers: walkToEveryRule(device, extent.starts, unreached, sets, options) };
};

const bySortingPrefixes: Search = (device, { examined }) => {
  const dead = [...examined].flatMap((table) =>
    deadPrefixes(device.layout[0]!, table.rules.length === device.rules.length ? device.rules : table.rules),
  );
  return (sets) => {
    const covers = new Covers(sets);
    for (const { rule, takers } of dead) covers.add(rule, sets.none, { takers });
    const sample = prefixSampler(device.layout[0]!);
    return {
      unreached: new Set(covers.byRule.keys()),
      covers,
      sampleOf: ({ matches }) => sample(matches[0]![0] as Ternary),
    };
  };
};

const byWitnesses: Search = (device, extent, options) => {
  const unreached = rulesIn(extent);
  const witnesses = new WitnessSearch(device, unreached, options);
  for (const table of extent.starts) witnesses.search(table);
  return (sets) => ({ unreached, covers: witnesses.explain(sets) });
};

function searchFor(device: Device, { engine }: ShadowedOptions): Search {
  if (engine !== undefined || !isFlat(device)) return byWalking;
  const { layout, tables } = device;
  const isRouteTable =
    device.semantics.picksOneOutput &&
    tables.every((table) => table.role === 'entry' && isLongestPrefixFirst(layout, table));
  return isRouteTable ? bySortingPrefixes : byWitnesses;
}

/** The rules that no packet reaches. A rule that is live by any path, or might be, is never among them. */
export function shadowed(given: Device, options: ShadowedOptions = {}): ShadowedResult {
  return inTime(options, () =>
    inEitherOrder(
      [given],
      ([device]) => deadRulesIn(device!, options),
      (result) => result.shadowed.map(({ line, severity }) => [line, severity]),
    ),
  );
}

function deadRulesIn(given: Device, options: ShadowedOptions): ShadowedResult {
  const list = options.engine === undefined ? routeListOf(given) : undefined;
  if (list) {
    const results = Array.from(contestedParts(given), (part) => deadRulesIn(part, options));
    const dead = results.flatMap((result) => result.shadowed).sort((a, b) => a.line - b.line);
    return { ...results[0]!, shadowed: dead, rules: list.count };
  }
  refuseExcerptOfChains(given);
  const device = align([
    given.semantics.tablesStandAlone ? asSeparateTables(given) : withTwinsInOrder(withoutImpliedTables(given)),
  ])[0]!;
  const extent = extentOf(device, options);
  const explain = searchFor(device, options)(device, extent, options);
  return onAnyEngine([device], options, (sets) =>
    resultOf({ device: { ...device, assumptions: undefined }, ...extent, ...explain(sets), sets }),
  );
}
