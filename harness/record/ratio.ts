// One time over another, with what is known of its error.

import { forksOf, isSteadyFork } from './forks.js';
import { factorForOneMore, type Interval, pairedInterval } from './intervals.js';
import type { Row } from './schema.js';
import { type Bounds, isExact, type Phase, type Runs, referenceOf, timeOf } from './time.js';

/** The factors by which noise may have moved a ratio. */
export interface Noise extends Bounds {
  /** Whether they are those of a 95% interval. Otherwise they are a flat allowance. */
  readonly isMeasured: boolean;
}

export interface Ratio extends Bounds {
  readonly noise: Noise;
}

export const allowanceOf = (factor: number): Noise => ({ low: 1 / factor, high: factor, isMeasured: false });

/** How far a ratio is taken to be off where a time rests on one process. Shared machines shift by about this much. */
export const SINGLE_RUN_ALLOWANCE = 2;
const NO_NOISE: Noise = { low: 1, high: 1, isMeasured: true };

/** Nothing is known of an amount that is undefined. */
export function quotient(upper: Bounds | undefined, lower: Bounds | undefined): Bounds {
  if (!upper || !lower) return { low: 0, high: Infinity };
  return {
    low: upper.low === 0 ? 0 : upper.low / lower.high,
    high: lower.low === 0 ? Infinity : upper.high / lower.low,
  };
}

type Side = readonly [row: Row, runs: Runs];

/** From the rounds in which both had a fork. */
function noiseOfForks(upper: Side, lower: Side, phase: Phase): Noise | undefined {
  const secondsOf = (row: Row, runs: Runs): number | undefined => timeOf(row, [], phase, runs)?.low;
  const [above, below] = [upper, lower].map(([row, runs]) =>
    forksOf(row).map((fork, i) =>
      runs === 'first' || isSteadyFork(row.byFork, i) ? secondsOf(fork, runs) : undefined,
    ),
  ) as [number[], number[]];
  const rounds = [...above.keys()].filter((round) => above[round] !== undefined && below[round] !== undefined);
  const ratio = secondsOf(...upper)! / secondsOf(...lower)!;
  if (rounds.length < 2 || !(ratio > 0 && ratio < Infinity)) return undefined;
  const [low, high] = pairedInterval(
    ratio,
    rounds.map((round) => [above[round]!, below[round]!]),
  );
  return { low: low / ratio, high: high / ratio, isMeasured: true };
}

/** Two independent errors: that of the long run beside #PEC, and that of #PEC's first run against the other cell. */
function noiseOfLongCell(long: Row, other: Row, peers: readonly Row[], phase: Phase, runs: Runs): Noise | undefined {
  const reference = referenceOf(long, peers, phase);
  if (!reference || reference.secondsBeside.length < 2 || other.reference) return undefined;
  const isSameTime = reference.row === other && (runs === 'first' || !other.warm);
  const rest = isSameTime ? NO_NOISE : noiseOfForks([reference.row, 'first'], [other, runs], phase);
  const withOwn = (factor: number): number =>
    Math.exp(Math.hypot(Math.log(factorForOneMore(reference.secondsBeside)), Math.log(factor)));
  return rest && { low: 1 / withOwn(rest.low), high: withOwn(rest.high), isMeasured: true };
}

function noiseOf(upper: Row, lower: Row, peers: readonly Row[], phase: Phase, runs: Runs): Noise | undefined {
  if (upper.reference) return noiseOfLongCell(upper, lower, peers, phase, runs);
  if (!lower.reference) return noiseOfForks([upper, runs], [lower, runs], phase);
  const inverse = noiseOfLongCell(lower, upper, peers, phase, runs);
  return inverse && { ...inverse, low: 1 / inverse.high, high: 1 / inverse.low };
}

export function timeRatio(
  upper: Row | undefined,
  lower: Row | undefined,
  peers: readonly Row[],
  phase: Phase = 'total',
  runs: Runs = 'steady',
): Ratio {
  const [above, below] = [timeOf(upper, peers, phase, runs), timeOf(lower, peers, phase, runs)];
  const noise = above && below && noiseOf(upper!, lower!, peers, phase, runs);
  return { ...quotient(above, below), noise: noise || allowanceOf(SINGLE_RUN_ALLOWANCE) };
}

/** The least and the most that a ratio may be. */
export const withNoise = ({ low, high, noise }: Ratio): Interval => [low * noise.low, high * noise.high];

export const hasInterval = (ratio: Ratio): boolean => ratio.noise.isMeasured && isExact(ratio);
