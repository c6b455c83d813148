import { Bench } from 'tinybench';
import { calibrate } from './calibration.js';
import type { Timing } from './messages.js';

export interface Sample {
  readonly buildSeconds: number;
  readonly emptinessSeconds: number | null;
  readonly cpuSeconds: number | null;
  /** Only for a sample that had a process of its own, and timed itself. */
  readonly wallSeconds?: number;
  /** The timed phases, and the untimed work between them. */
  readonly occupiedSeconds?: number;
}

/** A run this long is its own only sample: compilation is a small part of it. */
export const LONG_RUN_MS = 2000;
/** A run this long is its own warm-up. */
const SLOW_RUN_MS = 500;
const SAMPLES_IF_SLOW = 3;
const WARM_UP_MS = 250;
const FEWEST_WARM_UPS = 3;
const SAMPLING_MS = 150;
const FEWEST_SAMPLES = 5;
const MOST_SAMPLES = 500;
const SHORTEST_MS = 0.1;
const CALIBRATE_EVERY_MS = 15;
const CALIBRATION_WARM_UPS = 8;

const secondsOf = ({ buildSeconds, emptinessSeconds }: Sample): number => buildSeconds + (emptinessSeconds ?? 0);

export function quantile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const position = share * (sorted.length - 1);
  const below = sorted[Math.floor(position)]!;
  return below + (sorted[Math.ceil(position)]! - below) * (position % 1);
}

interface Batch {
  readonly samples: Sample[];
  /** The wall-clock time of one sample, set-up included. */
  readonly wallMs: number;
  readonly calibrations: number[];
}

/** Calibration runs between the samples, so that both see the machine in the same state. */
async function repeat(run: () => Promise<Sample>, iterations: number): Promise<Batch> {
  const samples: Sample[] = [];
  const calibrations: number[] = [];
  let wallMs = 0;
  let calibratedAt = -Infinity;
  const task = async (): Promise<{ overriddenDuration: number }> => {
    const start = performance.now();
    samples.push(await run());
    wallMs += (performance.now() - start) / iterations;
    if (performance.now() - calibratedAt > CALIBRATE_EVERY_MS) {
      calibrations.push(calibrate());
      calibratedAt = performance.now();
    }
    return { overriddenDuration: 1000 * secondsOf(samples.at(-1)!) };
  };
  await new Bench({ iterations, time: 0, warmup: false, throws: true }).add('run', task, { async: true }).run();
  return { samples, wallMs, calibrations };
}

function summarise(batches: readonly Batch[], first: Sample): Timing {
  const samples = batches.flatMap((batch) => batch.samples);
  const medianOf = (time: (sample: Sample) => number): number => quantile(samples.map(time), 0.5);
  const totals = samples.map(secondsOf);
  const median = medianOf(secondsOf);
  return {
    buildSeconds: medianOf(({ buildSeconds }) => buildSeconds),
    emptinessSeconds:
      first.emptinessSeconds === null ? null : medianOf(({ emptinessSeconds }) => emptinessSeconds ?? 0),
    samples: samples.length,
    spread: samples.length > 1 && median > 0 ? (quantile(totals, 0.75) - quantile(totals, 0.25)) / median : null,
    fastestShare: median > 0 ? quantile(totals, 0) / median : null,
    firstRunSeconds: secondsOf(first),
    firstBuildSeconds: first.buildSeconds,
    warm: first.wallSeconds === undefined && !samples.includes(first),
    cpuSeconds: first.cpuSeconds,
    wallSeconds: first.wallSeconds ?? null,
    calibrationSeconds: quantile(
      batches.flatMap(({ calibrations }) => calibrations),
      0.5,
    ),
  };
}

/** One cold run; then, if that was short, a warm-up and the samples that count. */
export async function takeSamples(
  run: () => Promise<Sample>,
  runs: number | undefined,
  longRunMs = LONG_RUN_MS,
): Promise<Timing> {
  for (let i = 0; i < CALIBRATION_WARM_UPS; i++) calibrate();
  const cold = await repeat(run, 1);
  const first = cold.samples[0]!;
  // An engine's one-off checks after its first run are no reason to take fewer samples.
  const coldMs = 1000 * (first.wallSeconds ?? first.occupiedSeconds ?? secondsOf(first));
  if (coldMs >= longRunMs || runs === 1) {
    return summarise((runs ?? 1) > 1 ? [cold, await repeat(run, runs! - 1)] : [cold], first);
  }
  let wallMs = Math.max(coldMs, SHORTEST_MS);
  for (let spent = 0, done = 0; coldMs < SLOW_RUN_MS && (spent < WARM_UP_MS || done < FEWEST_WARM_UPS); ) {
    const warmUps = Math.ceil(WARM_UP_MS / 6 / wallMs);
    ({ wallMs } = await repeat(run, warmUps));
    spent += warmUps * wallMs;
    done += warmUps;
  }
  const fewest = coldMs < SLOW_RUN_MS ? FEWEST_SAMPLES : SAMPLES_IF_SLOW;
  const iterations = runs ?? Math.min(MOST_SAMPLES, Math.max(fewest, Math.ceil(SAMPLING_MS / wallMs)));
  return summarise([await repeat(run, iterations)], first);
}
