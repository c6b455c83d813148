// A cell that has run in several fresh processes is one row. Its figures are medians, and it keeps each fork's too.

import { median, sum } from 'simple-statistics';
import type { RowKind } from './row-kind.js';
import { UNSTEADY } from './rows.js';
import type { Row } from './schema.js';
import { disagree, markedWrong } from './vote.js';

const COMMON_FIGURES = ['firstRunSeconds', 'wallSeconds', 'spread', 'waitShare', 'peakMemoryMiB', 'idleMemoryMiB'];
/** Every fork has these, whether it has warm samples or not. */
const OF_FIRST_RUNS = /^first|^(wall|cpu)Seconds$|MemoryMiB$/;

/** A row's measured numbers by name. An entry of a table is named as in `latencyMicros/p99`. */
function figuresOf<R extends Row>(kind: RowKind<R>, row: R): [name: string, value: number][] {
  const figures = [...kind.timeFields, ...COMMON_FIGURES].flatMap((field): [string, number][] => {
    const value = row[field];
    if (typeof value === 'number') return [[field, value]];
    return Object.entries(value ?? {}).map(([entry, figure]) => [`${field}/${entry}`, figure as number]);
  });
  return [...figures, ['warm', Number(row.warm)]];
}

function withFigures<R extends Row>(row: R, pick: (values: number[], name: string) => number): R {
  const changed: Record<string, unknown> = { ...row };
  for (const [name, values] of Object.entries(row.byFork ?? {})) {
    const [field, entry] = name.split('/') as [string, string?];
    const value = pick(values, name);
    changed[field] = entry === undefined ? value : { ...(changed[field] as object), [entry]: value };
  }
  return { ...changed, warm: Boolean(changed.warm) } as R;
}

/** The row as each of its forks would have given it alone. */
export function forksOf<R extends Row>(row: R): R[] {
  if (!row.byFork) return [row];
  return Array.from({ length: row.forks! }, (_, fork) => withFigures(row, (values) => values[fork]!));
}

/**
 * Whether a fork is part of its cell's steady time. One that was too slow for warm samples must not cost the cell those of the
 * others. But if most were that slow, all count, or the time could rest on the one quickest process.
 */
export function isSteadyFork(byFork: Row['byFork'], fork: number): boolean {
  const warm = byFork?.warm ?? [];
  return warm[fork] !== 0 || 2 * sum(warm) < warm.length;
}

/** Adds a fork to a finished row. If that fork failed, so has the cell: to leave it out would flatter the engine. */
export function withFork<R extends Row>(kind: RowKind<R>, row: R, fork: R): R {
  const forks = row.forks! + 1;
  if (fork.status !== 'ok') return { ...fork, reason: `${fork.reason}, in fork ${forks}` };
  if (disagree(kind, row, fork)) return markedWrong(kind, row, UNSTEADY);
  const earlier = row.byFork ?? Object.fromEntries(figuresOf(kind, row).map(([name, value]) => [name, [value]]));
  const byFork = Object.fromEntries(
    figuresOf(kind, fork).flatMap(([name, value]) => (earlier[name] ? [[name, [...earlier[name], value]]] : [])),
  );
  return withFigures(
    { ...row, forks, byFork, samples: Math.max(row.samples!, fork.samples!), doubt: row.doubt ?? fork.doubt },
    (values, name) => median(OF_FIRST_RUNS.test(name) ? values : values.filter((_, i) => isSteadyFork(byFork, i))),
  );
}
