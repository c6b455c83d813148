// A cell's time and its memory. Every table, plot, ranking and verdict takes them from here.

import { median } from 'simple-statistics';
import type { Replay, Result, Row } from './schema.js';

/** The steady time is the median of the warm samples, or the first run where there are none. */
export type Runs = 'steady' | 'first';
/** A build is divided into `build` and `emptiness`, and a replay into `loading` and `changes`. */
export type Phase = 'total' | 'build' | 'emptiness' | 'loading' | 'changes';

/** The two are equal for what was measured. A timeout gives only `low`. */
export interface Bounds {
  readonly low: number;
  readonly high: number;
}

export const exactly = (value: number): Bounds => ({ low: value, high: value });
export const isExact = ({ low, high }: Bounds): boolean => low === high;

export const isReplay = (row: Row): row is Replay => 'checkpoints' in row;

function buildSeconds(row: Result, phase: Phase, runs: Runs): number | null {
  // Without warm samples the two are one figure, though the medians of the phases over forks need not add up to it.
  const isFirst = runs === 'first' || (!row.warm && row.forks! > 1);
  const build = isFirst ? row.firstBuildSeconds : row.buildSeconds;
  if (build === null || phase === 'build') return build;
  const check = isFirst ? Math.max(0, row.firstRunSeconds! - build) : (row.emptinessSeconds ?? 0);
  if (phase === 'total') return build + check;
  return row.emptinessSeconds === null ? null : check;
}

function replaySeconds(row: Replay, phase: Phase, runs: Runs): number | null {
  const seconds = (micros: number | null, updates: number | null): number | null =>
    micros === null ? null : (micros * (updates ?? 1)) / 1e6;
  const isFirst = runs === 'first';
  if (phase === 'changes') return seconds(isFirst ? row.firstChangeMeanMicros : row.changeMeanMicros, row.changes);
  if (phase === 'loading') return isFirst ? null : seconds(row.loadMeanMicros, row.updates! - row.changes!);
  return seconds(isFirst ? row.firstMeanMicros : row.meanMicros, row.updates);
}

/** For how long the phase is known to have gone on. A run that was skipped, or stopped outside its timed work, tells nothing. */
function secondsUntilStopped(row: Row, phase: Phase): number | null {
  if (isReplay(row)) return null;
  const { progress, timeoutSeconds } = row;
  if (progress === null) return phase === 'emptiness' ? null : timeoutSeconds;
  if (progress.phase === 'loading' || (phase !== 'total' && phase !== progress.phase)) return null;
  const earlier = progress.earlierSeconds ?? 0;
  // To end a process takes a moment, which is no part of its run.
  return Math.min(earlier + progress.seconds, timeoutSeconds ?? Infinity) - (phase === 'total' ? 0 : earlier);
}

function asMeasured(row: Row, phase: Phase, runs: Runs): Bounds | undefined {
  if (row.status === 'timeout') {
    const low = secondsUntilStopped(row, phase);
    return low === null ? undefined : { low, high: Infinity };
  }
  if (row.status !== 'ok') return undefined;
  const seconds = isReplay(row) ? replaySeconds(row, phase, runs) : buildSeconds(row, phase, runs);
  return seconds === null ? undefined : exactly(seconds);
}

/** A long cell runs apart from the others, between runs of #PEC. This is #PEC's own row, and its times beside the cell. */
export function referenceOf(
  row: Row,
  peers: readonly Row[],
  phase: Phase,
): { row: Row; secondsBeside: number[] } | undefined {
  if (isReplay(row) || !row.reference?.firstRunSeconds.length) return undefined;
  const { engine, firstRunSeconds, firstBuildSeconds } = row.reference;
  const recorded = peers.find((peer) => peer.engine === engine && peer.status === 'ok') as Result | undefined;
  if (!recorded) return undefined;
  const secondsBeside = firstRunSeconds.map(
    (seconds, i) =>
      buildSeconds(
        { ...recorded, firstRunSeconds: seconds, firstBuildSeconds: firstBuildSeconds[i]! },
        phase,
        'first',
      )!,
  );
  return { row: recorded, secondsBeside };
}

/** What scales a long cell to the speed of the main run's machine. It is 1 for any other cell. */
export function speedFactorOf(row: Row, peers: readonly Row[], phase: Phase = 'total'): number | undefined {
  if (!row.reference) return 1;
  const reference = referenceOf(row, peers, phase);
  const recorded = reference && asMeasured(reference.row, phase, 'first');
  return recorded && recorded.low / median(reference.secondsBeside);
}

/** In seconds. `peers` are the rows on the same input. Undefined if nothing is known. */
export function timeOf(
  row: Row | undefined,
  peers: readonly Row[],
  phase: Phase = 'total',
  runs: Runs = 'steady',
): Bounds | undefined {
  const time = row && asMeasured(row, phase, runs);
  const factor = time && speedFactorOf(row, peers, phase);
  return time && factor !== undefined ? { low: factor * time.low, high: factor * time.high } : undefined;
}

/** In MiB: the peak above the idle process's, since a C++ program starts from next to nothing. */
export function memoryOf(row: Row | undefined): number | undefined {
  return row?.status === 'ok' && row.peakMemoryMiB !== null
    ? Math.max(0, row.peakMemoryMiB - (row.idleMemoryMiB ?? 0))
    : undefined;
}

/** A process that waits for a processor for more of its time than this is sharing the machine. */
const BUSY_WAIT_SHARE = 0.2;

/** The share of their time for which these runs waited for a processor, if that shows a busy machine. */
export function busyShareOf(rows: readonly Row[]): number | undefined {
  let [waited, total] = [0, 0];
  for (const { waitShare, firstRunSeconds } of rows) {
    if (waitShare === null || firstRunSeconds === null) continue;
    waited += waitShare * firstRunSeconds;
    total += firstRunSeconds;
  }
  return waited > BUSY_WAIT_SHARE * total ? waited / total : undefined;
}
