import { groupBy } from '../../datasets/rules/group-by.js';
import type { RuleSet, Table } from '../../datasets/rules/rule-set.js';
import { semanticsOf } from '../../datasets/rules/semantics.js';
import type { StartOptions } from '../walk/starts.js';
import { startsOf } from '../walk/starts.js';

const isStart = ({ role }: Table): boolean => role !== 'inner';

/** The same for the tables of two files that packets meet in the same place. */
function placeOf({ name, origin, role }: Table, ruleSet: RuleSet): string {
  if (origin) return `${origin.table || 'filter'} ${origin.chain} ${origin.family}`;
  return role === 'entry' && semanticsOf(ruleSet).runsActionLists ? '' : name;
}

/** Tables of several nftables families can have one name. Those are paired in order. */
function byPlace(tables: readonly Table[], ruleSet: RuleSet): Map<string, Table> {
  const groups = [...groupBy(tables, (table) => placeOf(table, ruleSet))];
  return new Map(groups.flatMap(([place, own]) => own.map((table, i) => [`${place} ${i}`, table] as const)));
}

function startsIn(ruleSet: RuleSet, other: RuleSet, options: StartOptions): Table[] {
  if (options.chain === undefined && options.table === undefined) return ruleSet.tables.filter(isStart);
  // A name needs to be in only one of the files.
  const both = startsOf({ ...ruleSet, tables: [...ruleSet.tables, ...other.tables] }, options);
  return both.filter(({ rules }) => ruleSet.tables.some((table) => table.rules === rules));
}

/** Tables are paired by name. One that a file lacks is as the device has it by default: empty. */
export function pairTables(older: RuleSet, newer: RuleSet, options: StartOptions): [Table, Table][] {
  const [a, b] = [startsIn(older, newer, options), startsIn(newer, older, options)];
  const [was, is] = [semanticsOf(older), semanticsOf(newer)];
  const areAlike = older.format === newer.format || (was.flattensJumps && is.flattensJumps);
  const goesByName = areAlike && !(was.namesAreFree && a[0]?.origin?.family === b[0]?.origin?.family);
  if (options.chain === undefined && !goesByName && a.length === 1 && b.length === 1) return [[a[0]!, b[0]!]];
  const [inOlder, inNewer] = [byPlace(a, older), byPlace(b, newer)];
  const standIn = (ruleSet: RuleSet, like: Table): Table => {
    const namesake = ruleSet.tables.find((table) =>
      like.origin ? placeOf(table, ruleSet) === placeOf(like, ruleSet) : table.name === like.name,
    );
    const fallback = like.fallback && (semanticsOf(ruleSet).unlistedFallback ?? like.fallback);
    return namesake ?? { ...like, rules: [], path: undefined, growsBy: undefined, fallback };
  };
  return Array.from(new Set([...inOlder.keys(), ...inNewer.keys()]), (place) => {
    const [before, after] = [inOlder.get(place), inNewer.get(place)];
    return [before ?? standIn(older, after!), after ?? standIn(newer, before!)];
  });
}
