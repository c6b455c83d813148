// 95% intervals for times and their ratios. Noise multiplies a time, so all of this is done on logarithms.

import { mean, sampleVariance } from 'simple-statistics';

export type Interval = readonly [low: number, high: number];

/** How far a ratio is taken to be off where a time rests on one process. Shared machines shift by about this much. */
export const SINGLE_RUN_ALLOWANCE = 2;
/**
 * The true time of a check lies within these multiples of its estimate, by those that were later run to their end. A sample's own
 * variation is far too narrow: a check speeds up as its caches fill, and when it takes the PECs in the order of memory.
 */
const ESTIMATE_RANGE = { low: 1 / 4, high: 1.5 };
/** An engine may report a time of 0, which has no logarithm. */
const SHORTEST_SECONDS = 1e-9;

const logOf = (value: number): number => Math.log(Math.max(value, SHORTEST_SECONDS));

/** The 97.5th percentile of Student's t. From five degrees of freedom on, its Cornish-Fisher expansion is within 0.2%. */
function studentT(degrees: number): number {
  return (
    [12.706, 4.303, 3.182, 2.776][degrees - 1] ?? 1.96 + 2.372 / degrees + 2.823 / degrees ** 2 + 2.556 / degrees ** 3
  );
}

/** Student's interval for the geometric mean of two or more values, widened if need be to include `point`. */
export function intervalAround(point: number, values: readonly number[]): [low: number, high: number] {
  const logs = values.map(logOf);
  const margin = studentT(logs.length - 1) * Math.sqrt(sampleVariance(logs) / logs.length);
  return [Math.min(point, Math.exp(mean(logs) - margin)), Math.max(point, Math.exp(mean(logs) + margin))];
}

/** How far one more run may lie from these, at 95%. A long run is taken to be as noisy as one of the short ones beside it. */
export function factorForOneMore(values: readonly number[]): number {
  const variance = sampleVariance(values.map(logOf));
  return Math.exp(studentT(values.length - 1) * Math.sqrt(variance * (1 + 1 / values.length)));
}

/** Older records hold only the sample's own interval, so this is applied again wherever an estimate is used. */
export function widened<Estimate extends { seconds: number; low: number; high: number }>(estimate: Estimate): Estimate {
  const { seconds, low, high } = estimate;
  return {
    ...estimate,
    low: Math.min(low, ESTIMATE_RANGE.low * seconds),
    high: Math.max(high, ESTIMATE_RANGE.high * seconds),
  };
}

/** For times that were taken in turns: a drift of the machine cancels in the ratio of each round. */
export function pairedInterval(ratio: number, upper: readonly number[], lower: readonly number[]): Interval {
  const rounds = Math.min(upper.length, lower.length);
  const ratios = upper.slice(0, rounds).map((seconds, round) => Math.exp(logOf(seconds) - logOf(lower[round]!)));
  return intervalAround(ratio, ratios);
}
