// How one fork is sampled, whatever the work and wherever the engine runs.

import { median, quantileSorted } from 'simple-statistics';
import { Bench, type BenchOptions, type Fn, type Statistics } from 'tinybench';
import { LONG_RUN_SECONDS } from '../../record/rows.js';
import type { Timing } from '../protocol.js';
import type { Clock } from './clock.js';

export interface Sample {
  readonly buildSeconds: number;
  readonly emptinessSeconds: number | null;
  readonly cpuSeconds: number | null;
  /** Only for an executable, which times itself: the time by our clock. */
  readonly wallSeconds?: number;
  /** The timed phases, and the untimed work between them. */
  readonly occupiedSeconds?: number;
  /** Set if it had a process of its own. */
  readonly isCold?: boolean;
}

export interface Sampling {
  readonly clock: Clock;
  /** The number of samples, in the place of the usual rule. */
  readonly runs?: number;
  /** A first run this long is its own only sample. */
  readonly longRunSeconds?: number;
}

/** A first run this long is its own warm-up. */
const SLOW_RUN_MS = 500;
const SAMPLES_IF_SLOW = 3;
const WARM_UP_MS = 250;
const FEWEST_WARM_UPS = 3;
const SAMPLING_MS = 150;
const FEWEST_SAMPLES = 5;
const MOST_SAMPLES = 500;
const CALIBRATE_EVERY_MS = 15;
const CALIBRATION_WARM_UPS = 8;

export const secondsOf = ({ buildSeconds, emptinessSeconds }: Sample): number => buildSeconds + (emptinessSeconds ?? 0);

/** tinybench repeats the task, and gives the statistics of its times in milliseconds. */
async function repeat(task: Fn, clock: Clock, options: Pick<BenchOptions, 'iterations' | 'time'>): Promise<Statistics> {
  const bench = new Bench({ ...options, now: () => clock.now(), warmup: false, throws: true, retainSamples: true });
  const [{ result }] = (await bench.add('run', task, { async: true }).run()) as [Bench['tasks'][number]];
  return (result as { latency: Statistics }).latency;
}

/** The samples that count. Calibration runs between them, so that both see the machine in the same state. */
class Samples {
  readonly taken: Sample[] = [];
  private readonly calibrations: number[] = [];
  private calibratedAt = -Infinity;
  private readonly start: number;
  private readonly waitedBefore: number | null;

  constructor(private readonly clock: Clock) {
    this.start = clock.now();
    this.waitedBefore = clock.waitSeconds();
  }

  add(sample: Sample): void {
    this.taken.push(sample);
    if (this.clock.now() - this.calibratedAt <= CALIBRATE_EVERY_MS) return;
    this.calibrations.push(this.clock.calibrate());
    this.calibratedAt = this.clock.now();
  }

  /** Takes samples until there are `count`, with those that it has already. */
  async complete(count: number, run: () => Promise<Sample>, first: Sample): Promise<Timing> {
    const { clock, taken } = this;
    let next = 0;
    const task = async (): Promise<{ overriddenDuration: number }> => {
      if (next === taken.length) this.add(await run());
      return { overriddenDuration: 1000 * secondsOf(taken[next++]!) };
    };
    const { p50, p75, min, samples } = await repeat(task, clock, { iterations: count, time: 0 });
    const waited = this.waitedBefore === null ? null : clock.waitSeconds()! - this.waitedBefore;
    return {
      buildSeconds: median(taken.map(({ buildSeconds }) => buildSeconds)),
      emptinessSeconds:
        first.emptinessSeconds === null ? null : median(taken.map(({ emptinessSeconds }) => emptinessSeconds ?? 0)),
      samples: count,
      spread: count > 1 && p50 > 0 ? (p75 - quantileSorted([...samples!], 0.25)) / p50 : null,
      fastestShare: p50 > 0 ? min / p50 : null,
      firstRunSeconds: secondsOf(first),
      firstBuildSeconds: first.buildSeconds,
      warm: !taken.some((sample) => sample === first || sample.isCold),
      cpuSeconds: first.cpuSeconds,
      wallSeconds: first.wallSeconds ?? null,
      calibrationSeconds: median(this.calibrations),
      // An executable's own process is not the one that this clock watches.
      waitShare:
        waited === null || first.wallSeconds !== undefined ? null : (1000 * waited) / (clock.now() - this.start),
    };
  }
}

/** One cold run; then, if that was short, a warm-up and the samples that count. */
export async function takeSamples(
  run: () => Promise<Sample>,
  { clock, runs, longRunSeconds = LONG_RUN_SECONDS }: Sampling,
): Promise<Timing> {
  for (let i = 0; i < CALIBRATION_WARM_UPS; i++) clock.calibrate();
  const cold = new Samples(clock);
  const first = await run();
  // An engine's one-off checks after its first run are no reason to take fewer samples.
  const firstMs = 1000 * (first.wallSeconds ?? first.occupiedSeconds ?? secondsOf(first));
  if (runs === 1 || firstMs >= 1000 * longRunSeconds) {
    cold.add(first);
    return cold.complete(runs ?? 1, run, first);
  }
  if (firstMs >= SLOW_RUN_MS) return new Samples(clock).complete(runs ?? SAMPLES_IF_SLOW, run, first);
  const warmUp = await repeat(async () => void (await run()), clock, { iterations: FEWEST_WARM_UPS, time: WARM_UP_MS });
  const count = Math.min(MOST_SAMPLES, Math.max(FEWEST_SAMPLES, Math.ceil(SAMPLING_MS / warmUp.p50)));
  return new Samples(clock).complete(runs ?? count, run, first);
}
