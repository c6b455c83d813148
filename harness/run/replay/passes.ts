// How a replay is sampled, whether the engine runs in our worker or is an executable.

import type { ReplayMeasurement } from '../messages.js';
import { RunFailure } from '../run-failure.js';
import { type Sample, takeSamples } from '../sampler.js';

/** One run through the whole trace, from no rules. */
export interface Pass
  extends Pick<ReplayMeasurement, 'loops' | 'censuses' | 'peakMemoryMiB'>,
    Pick<Sample, 'cpuSeconds' | 'wallSeconds'> {
  /** The time of each update. It is sorted in place, and can be reused afterwards. */
  readonly micros: Float32Array;
}

const PERCENTILES = [1, 10, 25, 50, 75, 90, 99, 99.9, 99.99, 100];
/** Later than for a build, so that every engine has warm passes on traces of the usual size. */
const LONG_PASS_MS = 10_000;

/** By nearest rank, so that each is the time of a real update. */
function percentilesOf(micros: Float32Array): Record<string, number> {
  micros.sort();
  const at = (percent: number): number => micros[Math.ceil((percent * micros.length) / 100) - 1]!;
  return Object.fromEntries(PERCENTILES.map((percent) => [`p${percent}`, Number(at(percent).toFixed(3))]));
}

/** The censuses get a last pass of their own, so that they disturb neither the times nor the peak memory. */
export async function measurePasses(
  runPass: (checkpoints: readonly number[]) => Promise<Pass>,
  checkpoints: readonly number[],
  runs: number | undefined,
): Promise<ReplayMeasurement> {
  let first: Pass | undefined;
  const steadyPass = async (stops: readonly number[]): Promise<Pass> => {
    const pass = await runPass(stops);
    first ??= pass;
    if (pass.loops.length !== first.loops.length || pass.loops.some((update, i) => update !== first!.loops[i]))
      throw new RunFailure('wrong', 'its answers differ from one pass to the next');
    return pass;
  };
  const passes: { seconds: number; latencyMicros: Record<string, number> }[] = [];
  const sample = async (): Promise<Sample> => {
    const { micros, cpuSeconds, wallSeconds } = await steadyPass([]);
    const seconds = micros.reduce((sum, time) => sum + time, 0) / 1e6;
    passes.push({ seconds, latencyMicros: percentilesOf(micros) });
    return { buildSeconds: seconds, emptinessSeconds: null, cpuSeconds, wallSeconds };
  };
  const timing = await takeSamples(sample, runs, LONG_PASS_MS);
  const fromMedian = ({ seconds }: { seconds: number }): number => Math.abs(seconds - timing.buildSeconds);
  const [typical] = passes.slice(-timing.samples).sort((a, b) => fromMedian(a) - fromMedian(b));
  const { censuses } = await steadyPass(checkpoints);
  return {
    timing: { ...timing, buildSeconds: typical!.seconds },
    latencyMicros: typical!.latencyMicros,
    loops: first!.loops,
    censuses,
    peakMemoryMiB: first!.peakMemoryMiB,
  };
}
