import type { Estimate } from '../../engine.js';

/** A hopeless check still runs for this share of its time, for a steady estimate and a useful lower bound. */
export const SAMPLING_SHARE = 1 / 6;
const FEWEST_BATCHES = 10;
const Z_95 = 1.96;

/** A ratio estimate of the full time, from batches of randomly drawn nodes. A node weighs one, plus its children. */
export class Estimator {
  private batches = 0;
  private seconds = 0;
  private skippedSeconds = 0;
  private weight = 0;
  private secondsSquared = 0;
  private weightSquared = 0;
  private product = 0;

  constructor(private totalWeight: number) {}

  /** Work that is done, but says nothing about the rest. */
  skip(seconds: number, weight: number): void {
    this.skippedSeconds += seconds;
    this.totalWeight -= weight;
  }

  add(seconds: number, weight: number): void {
    this.batches++;
    this.seconds += seconds;
    this.weight += weight;
    this.secondsSquared += seconds * seconds;
    this.weightSquared += weight * weight;
    this.product += seconds * weight;
  }

  estimate(): Estimate | undefined {
    const { batches, seconds, weight } = this;
    if (batches < FEWEST_BATCHES) return undefined;
    const rate = seconds / weight;
    const residuals = Math.max(0, this.secondsSquared - 2 * rate * this.product + rate * rate * this.weightSquared);
    const margin = (Z_95 * Math.sqrt((residuals * batches) / (batches - 1))) / weight;
    const at = (remainingRate: number): number =>
      this.skippedSeconds + seconds + Math.max(0, remainingRate) * (this.totalWeight - weight);
    return { seconds: at(rate), low: at(rate - margin), high: at(rate + margin) };
  }
}
