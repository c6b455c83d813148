// Two times may be divided only if they were measured the same way, on the same job.

import type { Phase } from '../../datasets/catalogue/published.js';
import { builtInEngine } from '../../engines/registry.js';
import { totalSeconds } from '../record/rows.js';
import type { Result } from '../record/schema.js';
import { secondsIn } from './numbers.js';

/** A median of warm runs, or the first run in a fresh process. */
export type RunKind = 'median' | 'first';

export const RUN_KIND_NAMES: Readonly<Record<RunKind, string>> = {
  median: 'warm median against warm median',
  first: 'first run against first run',
};

/** A self-reported time is in doubt if the process took this much longer, beyond what starting it can explain. */
const GAP_FACTOR = 3;
const STARTING_SECONDS = 0.7;
/** Rows without the field `warm` had warm samples only below this. */
const LONG_RUN_SECONDS = 2;

function isWarm({ warm, samples, idleMemoryMiB, firstRunSeconds }: Result): boolean {
  // Only executables, whose every sample is cold, have no idle memory.
  return warm ?? ((samples ?? 1) > 1 && idleMemoryMiB !== null && (firstRunSeconds ?? 0) < LONG_RUN_SECONDS);
}

/** Medians if every row has warm samples. A long run, a timeout and an executable have only a first run. */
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

export function yieldsOf(row: Result): readonly string[] {
  const declared = row.yields ?? builtInEngine(row.engine)?.yields;
  if (declared) return declared;
  const findsAtoms = row.atoms !== null || (row.pecs !== null && row.emptyPecs !== null);
  return [
    ...(row.pecs === null ? [] : ['pecs']),
    ...(findsAtoms ? ['atoms'] : []),
    ...(row.classes === null ? [] : ['classes']),
  ];
}

/** The job on which engines are ranked: to find the fewest classes that the rules allow. */
export function findsAtoms(row: Result): boolean {
  return yieldsOf(row).includes('atoms');
}

export function hasTimeGap({ wallSeconds, firstRunSeconds }: Pick<Result, 'wallSeconds' | 'firstRunSeconds'>): boolean {
  return wallSeconds !== null && wallSeconds > GAP_FACTOR * (firstRunSeconds ?? 0) + STARTING_SECONDS;
}
