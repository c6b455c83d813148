// Which tables lead to which. A device can have tens of thousands, so answers are remembered.
import { everyStep, fieldsWrittenBy } from './behaviour.js';
import { allRules, type Device, type Rule, type Table } from './device.js';
import { groupBy } from './group-by.js';
import { InputError } from './input-error.js';
import { memoised } from './memoised.js';

const FEW_CALLEES = 4;

type TablesByName = ReadonlyMap<string, Table>;

const byNameIn = memoised((tables: readonly Table[]) => new Map(tables.map((table) => [table.name, table])));

export function tablesByName({ tables }: Device): TablesByName {
  return byNameIn(tables);
}

/** The tables that this table's own rules enter. */
function calleesOf(byName: TablesByName, { rules }: Table): Table[] {
  const callees: Table[] = [];
  for (const { target, steps } of rules) {
    if (target !== undefined) callees.push(byName.get(target)!);
    if (steps) for (const step of everyStep(steps)) if (step.do === 'call') callees.push(byName.get(step.table)!);
  }
  return callees;
}

/** A table, and all that it leads to. */
interface Reach {
  readonly tables: ReadonlySet<Table>;
  readonly rules: readonly Rule[];
}

const reachIn = memoised((byName: TablesByName) =>
  memoised((start: Table): Reach => {
    const tables = new Set([start]);
    for (const table of tables) for (const callee of calleesOf(byName, table)) tables.add(callee);
    return { tables, rules: allRules(tables) };
  }),
);

/** For chains that only jumps connect. */
export function refuseCycles(byName: TablesByName): void {
  const isDone = new Map<Table, boolean>();
  const enter = (table: Table): { table: Table; callees: Table[]; next: number } => {
    isDone.set(table, false);
    return { table, callees: calleesOf(byName, table), next: 0 };
  };
  for (const start of byName.values()) {
    for (const path = isDone.has(start) ? [] : [enter(start)]; path.length > 0; ) {
      const last = path.at(-1)!;
      const callee = last.callees[last.next++];
      if (callee === undefined) {
        isDone.set(path.pop()!.table, true);
      } else if (!isDone.has(callee)) {
        path.push(enter(callee));
      } else if (!isDone.get(callee)) {
        const names = path.map(({ table }) => table.name);
        const { file, line } = last.table.rules.find(({ target }) => target === callee.name)!;
        const cycle = [...names.slice(names.indexOf(callee.name)), callee.name];
        throw new InputError(`chain cycle: ${cycle.join(' -> ')}`, file, line);
      }
    }
  }
}

/** The table's rules, and those of every table that it leads to. */
export function rulesUnder(byName: TablesByName, start: Table): readonly Rule[] {
  return reachIn(byName)(start).rules;
}

/** Several built-in chains often jump to one large chain. Kept apart from their own rules, it is looked at only once. */
function partsOf(byName: TablesByName, start: Table): readonly Reach[] {
  const callees = new Set(calleesOf(byName, start));
  if (callees.size > FEW_CALLEES) return [reachIn(byName)(start)];
  return [
    { tables: new Set([start]), rules: start.rules },
    ...Array.from(callees, (callee) => reachIn(byName)(callee)),
  ];
}

/** The same rules as `rulesUnder`, in lists that other tables may share. A rule can be in several. */
export function ruleListsUnder(byName: TablesByName, start: Table): (readonly Rule[])[] {
  return partsOf(byName, start).map(({ rules }) => rules);
}

export function leadsTo(byName: TablesByName, start: Table, table: Table): boolean {
  return partsOf(byName, start).some(({ tables }) => tables.has(table));
}

/** These tables, and all that their rules lead to. */
export function reachedFrom(byName: TablesByName, starts: readonly Table[]): Set<Table> {
  const reached = new Set<Table>();
  for (const { tables } of new Set(starts.flatMap((start) => partsOf(byName, start))))
    for (const table of tables) reached.add(table);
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
