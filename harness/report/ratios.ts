// Two times may be divided only if they were measured the same way, on the same job.

import type { Phase } from '../../datasets/catalogue/published.js';
import type { RunKind } from '../record/row-kind.js';
import { isWarm, totalSeconds } from '../record/rows.js';
import type { Result } from '../record/schema.js';
import { secondsIn } from './numbers.js';

/** Medians if every row has warm samples. A long run and a timeout have only a first run, and so do most executables. */
export function commonKind(rows: readonly (Result | undefined)[]): RunKind {
  return rows.every((row) => row === undefined || (row.status === 'ok' && isWarm(row))) ? 'median' : 'first';
}

export function secondsAs(row: Result | undefined, phase: Phase, kind: RunKind): number | null {
  const median = secondsIn(row, phase);
  if (median === null || kind === 'median') return median;
  const { firstRunSeconds, firstBuildSeconds, buildSeconds } = row!;
  if (firstRunSeconds === null) return median;
  if (phase === 'total') return firstRunSeconds;
  // Where the first run's phases were not recorded, it is divided as the medians are.
  const build = firstBuildSeconds ?? (firstRunSeconds * buildSeconds!) / (totalSeconds(row) || 1);
  return phase === 'build' ? build : firstRunSeconds - build;
}
