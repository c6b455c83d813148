// Which tables lead to which. A device can have tens of thousands, so answers are remembered.
import { everyStep } from './behaviour.js';
import type { Device, Rule, Table } from './device.js';

const namedTables = new WeakMap<readonly Table[], ReadonlyMap<string, Table>>();
const tablesUnder = new WeakMap<ReadonlyMap<string, Table>, Map<Table, readonly Rule[]>>();

export function tablesByName({ tables }: Device): ReadonlyMap<string, Table> {
  if (!namedTables.has(tables)) namedTables.set(tables, new Map(tables.map((table) => [table.name, table])));
  return namedTables.get(tables)!;
}

/** The table's rules, and those of every table that it leads to. */
export function rulesUnder(byName: ReadonlyMap<string, Table>, start: Table): readonly Rule[] {
  const known = tablesUnder.get(byName) ?? new Map<Table, readonly Rule[]>();
  tablesUnder.set(byName, known);
  if (!known.has(start)) {
    const rules: Rule[] = [];
    for (const table of reachedFrom(byName, [start])) for (const rule of table.rules) rules.push(rule);
    known.set(start, rules);
  }
  return known.get(start)!;
}

/** These tables, and all that their rules lead to. */
export function reachedFrom(byName: ReadonlyMap<string, Table>, starts: readonly Table[]): Set<Table> {
  const reached = new Set(starts);
  for (const { rules } of reached) {
    for (const { target, steps } of rules) {
      if (target !== undefined) reached.add(byName.get(target)!);
      if (steps) for (const step of everyStep(steps)) if (step.do === 'call') reached.add(byName.get(step.table)!);
    }
  }
  return reached;
}
