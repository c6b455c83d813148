// A cell that has run in several fresh processes is one row. Its figures are medians, and it keeps each fork's too.

import { median } from 'simple-statistics';
import { type Interval, intervalAround, pairedInterval } from './intervals.js';
import type { RowKind } from './row-kind.js';
import { UNSTEADY } from './rows.js';
import type { Row } from './schema.js';
import { disagree, markedWrong } from './vote.js';

const COMMON_FIGURES = [
  'firstRunSeconds',
  'wallSeconds',
  'spread',
  'fastestShare',
  'calibrationSeconds',
  'waitShare',
  'peakMemoryMiB',
];

/** A row's measured numbers by name. An entry of a table is named as in `latencyMicros/p99`. */
function figuresOf<R extends Row>(kind: RowKind<R>, row: R): [name: string, value: number][] {
  return [...kind.timeFields, ...COMMON_FIGURES].flatMap((field): [string, number][] => {
    const value = row[field];
    if (typeof value === 'number') return [[field, value]];
    return Object.entries(value ?? {}).map(([entry, own]) => [`${field}/${entry}`, own as number]);
  });
}

function withFigures<R extends Row>(row: R, pick: (values: number[]) => number): R {
  const changed: Record<string, unknown> = { ...row };
  for (const [name, values] of Object.entries(row.byFork ?? {})) {
    const [field, entry] = name.split('/') as [string, string?];
    changed[field] = entry === undefined ? pick(values) : { ...(changed[field] as object), [entry]: pick(values) };
  }
  return changed as R;
}

/** The row as each of its forks would have given it alone. */
export function forksOf<R extends Row>(row: R): R[] {
  if (!row.byFork) return [row];
  return Array.from({ length: row.forks ?? 1 }, (_, fork) => withFigures(row, (values) => values[fork]!));
}

/** Adds a fork to a finished row. If that fork failed, so has the cell: to leave it out would flatter the engine. */
export function withFork<R extends Row>(kind: RowKind<R>, row: R, fork: R): R {
  const forks = (row.forks ?? 1) + 1;
  if (fork.status !== 'ok') return { ...fork, reason: `${fork.reason}, in fork ${forks}` };
  if (disagree(kind, row, fork)) return markedWrong(kind, row, UNSTEADY);
  const earlier = row.byFork ?? Object.fromEntries(figuresOf(kind, row).map(([name, value]) => [name, [value]]));
  const byFork = Object.fromEntries(
    figuresOf(kind, fork).flatMap(([name, value]) => (earlier[name] ? [[name, [...earlier[name], value]]] : [])),
  );
  const joined = withFigures(
    { ...row, forks, byFork, warm: row.warm && fork.warm, doubt: row.doubt ?? fork.doubt },
    median,
  );
  const firstRuns = byFork.firstRunSeconds;
  return { ...joined, firstRunInterval: firstRuns ? intervalAround(joined.firstRunSeconds!, firstRuns) : null };
}

/** The 95% interval of one row's time over another's, in one run. Null if either rests on a single process. */
export function ratioInterval<R extends Row>(upper: R, lower: R, secondsOf: (row: R) => number): Interval | null {
  const ratio = secondsOf(upper) / secondsOf(lower);
  if (upper.byFork && lower.byFork)
    return pairedInterval(ratio, forksOf(upper).map(secondsOf), forksOf(lower).map(secondsOf));
  if (!upper.firstRunInterval || !lower.firstRunInterval) return null;
  // A record may have been stored without each fork's times. The two rows' own margins then add as independent errors.
  const margin = (row: R, end: 0 | 1): number => Math.log(row.firstRunInterval![end] / row.firstRunSeconds!);
  return [
    ratio / Math.exp(Math.hypot(margin(upper, 0), margin(lower, 1))),
    ratio * Math.exp(Math.hypot(margin(upper, 1), margin(lower, 0))),
  ];
}
