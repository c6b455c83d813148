import type { RuleSet, Table } from '../../datasets/rules/rule-set.js';
import { semanticsOf } from '../../datasets/rules/semantics.js';
import type { StartOptions } from '../walk/starts.js';
import { startsOf } from '../walk/starts.js';

const isStart = ({ role }: Table): boolean => role !== 'inner';

/** The same for the tables of two files that packets meet in the same place. */
function placeOf({ name, origin, role }: Table, ruleSet: RuleSet): string {
  if (origin) return `${origin.table} ${origin.chain} ${origin.family}`;
  return role === 'entry' && semanticsOf(ruleSet).runsActionLists ? '' : name;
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
  if (options.chain === undefined && older.format !== newer.format && a.length === 1 && b.length === 1)
    return [[a[0]!, b[0]!]];
  const [inOlder, inNewer] = [
    new Map(a.map((table) => [placeOf(table, older), table])),
    new Map(b.map((table) => [placeOf(table, newer), table])),
  ];
  const standIn = (ruleSet: RuleSet, like: Table): Table => {
    const namesake = ruleSet.tables.find((table) =>
      like.origin ? placeOf(table, ruleSet) === placeOf(like, ruleSet) : table.name === like.name,
    );
    const fallback = like.fallback && (semanticsOf(ruleSet).unlistedFallback ?? like.fallback);
    return namesake ?? { ...like, rules: [], path: undefined, growsBy: undefined, fallback };
  };
  return Array.from(new Set([...inOlder.keys(), ...inNewer.keys()]), (place) => {
    const [was, is] = [inOlder.get(place), inNewer.get(place)];
    return [was ?? standIn(older, is!), is ?? standIn(newer, was!)];
  });
}
