// Whether a cell has become slower. Its slowdown is known only within bounds, which are wider on a busy machine.
// docs/method.md has the rule in words, and scripts/check-gate.ts is the experiment behind the constants.

import { forksOf } from '../record/forks.js';
import { type Interval, SINGLE_RUN_ALLOWANCE, unpairedInterval } from '../record/intervals.js';
import type { RowKind, RunKind } from '../record/row-kind.js';
import type { Row } from '../record/schema.js';

export const TOO_NOISY = 'too noisy to judge';

export interface TimeVerdict {
  /** The candidate's time over the baseline's, each divided by its calibration. */
  readonly ratio: number;
  readonly verdict: 'ok' | 'slower' | typeof TOO_NOISY;
}

/** A difference below this is within the grain of the clock. */
const SMALLEST_SLOWDOWN_SECONDS = 0.0001;
/** A machine is steady if its calibration stays within this ratio over a whole run. */
const STEADY_CALIBRATION = 1.2;
/** A process that waits for a processor for more of its time than this is sharing the machine. */
const BUSY_WAIT_SHARE = 0.2;

const calibrationsOf = (rows: readonly Row[]): number[] =>
  rows.flatMap(({ calibrationSeconds }) => calibrationSeconds || []);

/** Compares the times of two runs through the calibration workload that each measured. */
export class TimeJudge {
  /** The candidate's best calibration over the baseline's; null if either has none. */
  readonly calibrationRatio: number | null;
  private readonly isSteady: boolean;

  constructor(
    private readonly kind: RowKind<Row>,
    baseline: readonly Row[],
    candidate: readonly Row[],
    private readonly isSameMachine: boolean,
  ) {
    const [from, to] = [calibrationsOf(baseline), calibrationsOf(candidate)];
    this.calibrationRatio = from.length > 0 && to.length > 0 ? Math.min(...to) / Math.min(...from) : null;
    this.isSteady = [from, to].every((times) => Math.max(...times) < STEADY_CALIBRATION * Math.min(...times));
  }

  /** `limit` is the largest slowdown that may pass. Undefined if a time or a calibration is missing. */
  judge(was: Row, is: Row, limit: number): TimeVerdict | undefined {
    // A lone sample is a cold run, and can only be held against another.
    const runs: RunKind = (was.samples === 1) !== (is.samples === 1) ? 'first' : 'median';
    const [before, after] = [this.kind.seconds(was, runs), this.kind.seconds(is, runs)];
    if (!before || !after || !was.calibrationSeconds || !is.calibrationSeconds) return undefined;
    const uncorrected = after / before;
    const ratio = uncorrected / (is.calibrationSeconds / was.calibrationSeconds);
    if (before * (Math.max(ratio, uncorrected) - 1) < SMALLEST_SLOWDOWN_SECONDS) return { ratio, verdict: 'ok' };
    const noise = this.noiseOf(was, is, runs, limit);
    // On one machine, a calibration that differs shows a disturbance, which need not have slowed the engine alike.
    const doubtsCorrection = this.isSameMachine && (!this.isSteady || uncorrected > ratio);
    const [least, most] = doubtsCorrection
      ? [Math.min(ratio, uncorrected), Math.max(ratio, uncorrected)]
      : [ratio, ratio];
    // The time that a process spent waiting is no fault of its engine. A baseline that waited may hide a slowdown.
    const [low, high] = [least * noise[0] * (1 - busyShare(is)), (most * noise[1]) / (1 - busyShare(was))];
    if (ratio > limit && low > Math.sqrt(limit)) return { ratio, verdict: 'slower' };
    return { ratio, verdict: most <= limit && high < limit ** 2 ? 'ok' : TOO_NOISY };
  }

  /** The factors by which chance may have moved the ratio. */
  private noiseOf(was: Row, is: Row, runs: RunKind, limit: number): Interval {
    const timesOf = (row: Row): number[] => forksOf(row).map((fork) => this.kind.seconds(fork, runs)!);
    if (was.byFork && is.byFork) return unpairedInterval(1, timesOf(is), timesOf(was));
    // One process tells only how its own samples vary. The fastest of them is the least disturbed.
    const fastest = runs === 'first' ? 1 : Math.min(1, (is.fastestShare ?? 1) / (was.fastestShare ?? 1));
    const spread = 1 + ((was.spread ?? 0) + (is.spread ?? 0)) / 2;
    const drift = this.isSteady ? 1 : Math.max(1, (0.95 * SINGLE_RUN_ALLOWANCE) / Math.sqrt(limit));
    return [fastest / Math.max(spread, drift), spread];
  }
}

function busyShare({ waitShare }: Row): number {
  return (waitShare ?? 0) > BUSY_WAIT_SHARE ? Math.min(1, waitShare!) : 0;
}
