// Which tables lead to which. A device can have tens of thousands, so answers are remembered.
import { everyStep, fieldsWrittenBy } from './behaviour.js';
import type { Device, Rule, Table } from './device.js';
import { groupBy } from './group-by.js';

type TablesByName = ReadonlyMap<string, Table>;

/** Remembers the answer for each object, for as long as that lives. */
function memoised<Key extends object, Answer>(answerFor: (key: Key) => Answer): (key: Key) => Answer {
  const known = new WeakMap<Key, Answer>();
  return (key) => known.get(key) ?? known.set(key, answerFor(key)).get(key)!;
}

const byNameIn = memoised((tables: readonly Table[]) => new Map(tables.map((table) => [table.name, table])));

export function tablesByName({ tables }: Device): TablesByName {
  return byNameIn(tables);
}

/** A table, and all that it leads to. */
interface Reach {
  readonly tables: ReadonlySet<Table>;
  readonly rules: readonly Rule[];
}

const reachIn = memoised((byName: TablesByName) =>
  memoised((start: Table): Reach => {
    const tables = new Set([start]);
    const rules: Rule[] = [];
    for (const table of tables) {
      for (const rule of table.rules) {
        const { target, steps } = rule;
        rules.push(rule);
        if (target !== undefined) tables.add(byName.get(target)!);
        if (steps) for (const step of everyStep(steps)) if (step.do === 'call') tables.add(byName.get(step.table)!);
      }
    }
    return { tables, rules };
  }),
);

/** The table's rules, and those of every table that it leads to. */
export function rulesUnder(byName: TablesByName, start: Table): readonly Rule[] {
  return reachIn(byName)(start).rules;
}

export function leadsTo(byName: TablesByName, start: Table, table: Table): boolean {
  return reachIn(byName)(start).tables.has(table);
}

/** These tables, and all that their rules lead to. */
export function reachedFrom(byName: TablesByName, starts: readonly Table[]): Set<Table> {
  const reached = new Set<Table>();
  for (const start of starts)
    if (!reached.has(start)) for (const table of reachIn(byName)(start).tables) reached.add(table);
  return reached;
}

/** For each table's name, the rules that jump to it, and where they stand. */
export const jumpsByTarget = memoised((tables: readonly Table[]) => {
  const jumps: { readonly rule: Rule; readonly table: string }[] = [];
  for (const { name, rules } of tables)
    for (const rule of rules) if (rule.target !== undefined) jumps.push({ rule, table: name });
  return groupBy(jumps, ({ rule }) => rule.target!);
});

/** The fields that these rules may write: all of them, and those after which a packet goes on in its table. */
export const fieldsWrittenIn = memoised((rules: readonly Rule[]) => {
  const written = { byAny: new Set<string>(), onTheWay: new Set<string>() };
  for (const { steps, flow } of rules) {
    if (!steps) continue;
    for (const field of fieldsWrittenBy(steps)) {
      written.byAny.add(field);
      if (flow !== 'stop') written.onTheWay.add(field);
    }
  }
  return written;
});
