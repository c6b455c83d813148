// The figures that come from the times of a pass's updates.

import { median } from 'simple-statistics';

const PERCENTILES = [1, 10, 25, 50, 75, 90, 99, 99.9, 99.99, 100];

export const secondsOf = (micros: Float32Array): number => micros.reduce((sum, time) => sum + time, 0) / 1e6;

/** Null where the trace has no such phase. */
export interface PhaseTimes {
  readonly loadMeanMicros: number | null;
  readonly changeMeanMicros: number | null;
  readonly changeP99Micros: number | null;
}

/** By nearest rank, so that it is the time of a real update. */
const percentile = (sorted: Float32Array, percent: number): number =>
  Number(sorted[Math.ceil((percent * sorted.length) / 100) - 1]!.toFixed(3));

const meanOf = (micros: Float32Array): number | null =>
  micros.length === 0 ? null : micros.reduce((sum, time) => sum + time, 0) / micros.length;

export interface PassTimes extends PhaseTimes {
  readonly seconds: number;
  readonly latencyMicros: Record<string, number>;
}

/** `micros` has the time of each update, and is sorted in place. */
export function timesOf(micros: Float32Array, loading: number): PassTimes {
  const changes = micros.subarray(loading);
  const sums = {
    seconds: secondsOf(micros),
    loadMeanMicros: meanOf(micros.subarray(0, loading)),
    changeMeanMicros: meanOf(changes),
  };
  const changeP99Micros = changes.length === 0 ? null : percentile(changes.sort(), 99);
  micros.sort();
  const latencyMicros = Object.fromEntries(PERCENTILES.map((percent) => [`p${percent}`, percentile(micros, percent)]));
  return { ...sums, changeP99Micros, latencyMicros };
}

/** Each figure is the median of its own, since a pass of median time is mostly one of median loading. */
export function phasesOver(passes: readonly PhaseTimes[]): PhaseTimes {
  const of = (name: keyof PhaseTimes): number | null =>
    passes[0]![name] === null ? null : median(passes.map((pass) => pass[name]!));
  return {
    loadMeanMicros: of('loadMeanMicros'),
    changeMeanMicros: of('changeMeanMicros'),
    changeP99Micros: of('changeP99Micros'),
  };
}
