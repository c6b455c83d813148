import { Bench } from 'tinybench';
import type { Timing } from './messages.js';

export interface Sample {
  readonly buildSeconds: number;
  readonly emptinessSeconds: number | null;
}

/** A run this long is its own only sample: compilation is a small part of it. */
const LONG_RUN_MS = 2000;
const WARM_UP_MS = 150;
const SAMPLING_MS = 300;
const FEWEST_SAMPLES = 5;
const MOST_SAMPLES = 500;

const secondsOf = ({ buildSeconds, emptinessSeconds }: Sample): number => buildSeconds + (emptinessSeconds ?? 0);

export function quantile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const position = share * (sorted.length - 1);
  const below = sorted[Math.floor(position)]!;
  return below + (sorted[Math.ceil(position)]! - below) * (position % 1);
}

/** Returns the samples, and the wall-clock time that one took, set-up included. */
async function repeat(run: () => Promise<Sample>, iterations: number): Promise<{ samples: Sample[]; wallMs: number }> {
  const samples: Sample[] = [];
  const bench = new Bench({ iterations, time: 0, warmup: false, throws: true });
  const task = async (): Promise<{ overriddenDuration: number }> => {
    samples.push(await run());
    return { overriddenDuration: 1000 * secondsOf(samples.at(-1)!) };
  };
  const start = performance.now();
  await bench.add('run', task, { async: true }).run();
  return { samples, wallMs: (performance.now() - start) / samples.length };
}

function summarise(samples: readonly Sample[], first: Sample): Timing {
  const totals = samples.map(secondsOf);
  const median = quantile(totals, 0.5);
  return {
    buildSeconds: quantile(
      samples.map(({ buildSeconds }) => buildSeconds),
      0.5,
    ),
    emptinessSeconds:
      first.emptinessSeconds === null
        ? null
        : quantile(
            samples.map((sample) => sample.emptinessSeconds ?? 0),
            0.5,
          ),
    samples: samples.length,
    spread: samples.length > 1 && median > 0 ? (quantile(totals, 0.75) - quantile(totals, 0.25)) / median : null,
    firstRunSeconds: secondsOf(first),
  };
}

/** One cold run; then, if that was short, a warm-up and the samples that count. */
export async function takeSamples(run: () => Promise<Sample>, runs: number | undefined): Promise<Timing> {
  const cold = await repeat(run, 1);
  const first = cold.samples[0]!;
  if (cold.wallMs >= LONG_RUN_MS || runs === 1) {
    const more = (runs ?? 1) > 1 ? (await repeat(run, runs! - 1)).samples : [];
    return summarise([first, ...more], first);
  }
  const warmUps = Math.floor(WARM_UP_MS / cold.wallMs);
  const { wallMs } = warmUps > 0 ? await repeat(run, warmUps) : cold;
  const fewest = wallMs > SAMPLING_MS ? 3 : FEWEST_SAMPLES;
  const iterations = runs ?? Math.min(MOST_SAMPLES, Math.max(fewest, Math.ceil(SAMPLING_MS / wallMs)));
  return summarise((await repeat(run, iterations)).samples, first);
}
