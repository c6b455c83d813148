import { cellKey, totalSeconds } from '../record/rows.js';
import type { Result } from '../record/schema.js';

/** A difference below this is within the grain of the clock. */
const SMALLEST_SLOWDOWN_SECONDS = 0.0001;
/** A machine is steady if its calibration stays within this ratio over a whole run. */
const STEADY = 1.2;
/** What one cell alone can reach by chance on a machine that is not. */
const NOISE_OF_ONE_CELL = 1.9;

const calibrations = (rows: readonly Result[]): number[] =>
  rows.flatMap(({ calibrationSeconds }) => calibrationSeconds || []);

/** A lone sample is a cold run, and can only be held against another. */
const onlyOneIsCold = (was: Result, is: Result): boolean => (was.samples === 1) !== (is.samples === 1);

/** Compares the times of two runs through the calibration workload that each measured. */
export class TimeJudge {
  /** The candidate's best calibration over the baseline's; null if either has none. */
  readonly calibrationRatio: number | null;
  private readonly steady: boolean;
  private readonly ratiosByEngine = new Map<string, number[]>();

  constructor(baseline: readonly Result[], candidate: readonly Result[]) {
    const [from, to] = [calibrations(baseline), calibrations(candidate)];
    this.calibrationRatio = from.length > 0 && to.length > 0 ? Math.min(...to) / Math.min(...from) : null;
    this.steady = [from, to].every((times) => Math.max(...times) < STEADY * Math.min(...times));
    const before = new Map(baseline.map((row) => [cellKey(row), row]));
    for (const is of candidate) {
      const was = before.get(cellKey(is));
      const ratio = was && this.slowdown(was, is);
      if (ratio) this.ratiosByEngine.set(is.engine, [...(this.ratiosByEngine.get(is.engine) ?? []), ratio]);
    }
  }

  /** Of the medians, each corrected by the calibration taken between those very samples. */
  slowdown(was: Result, is: Result): number | null {
    const [before, after] = [was, is].map((row) => (onlyOneIsCold(was, is) ? row.firstRunSeconds : totalSeconds(row)));
    if (!before || !after || !was.calibrationSeconds || !is.calibrationSeconds) return null;
    return after / is.calibrationSeconds / (before / was.calibrationSeconds);
  }

  /** For a cell whose slowdown is past `limit`. */
  isBeyondNoise(was: Result, is: Result, limit: number): boolean {
    const ratio = this.slowdown(was, is)!;
    if (totalSeconds(was)! * (ratio - 1) < SMALLEST_SLOWDOWN_SECONDS) return false;
    // Noise strikes cells at random; a slower engine is slower on most.
    const ratios = this.ratiosByEngine.get(is.engine)!;
    const meanLog = ratios.reduce((sum, other) => sum + Math.log(other), 0) / ratios.length;
    if (ratios.length > 1 && meanLog > Math.log(limit)) return true;

    // For a cell on its own, the fastest samples, corrected by each run's best calibration, must agree.
    const busier = is.calibrationSeconds! / was.calibrationSeconds! / this.calibrationRatio!;
    const shares = onlyOneIsCold(was, is) ? 1 : (is.fastestShare ?? 1) / (was.fastestShare ?? 1);
    const surest = Math.min(ratio, ratio * shares * busier);
    if (surest > NOISE_OF_ONE_CELL * Math.max(1, busier)) return true;
    const middleHalvesLieApart = ratio - 1 > ((was.spread ?? 0) + ratio * (is.spread ?? 0)) / 2;
    return this.steady && surest > limit && middleHalvesLieApart;
  }
}
