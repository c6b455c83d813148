// How a replay is sampled, whether the engine runs in our measured process or is an executable.

import { ENTRY, RULE_WIDTH, type UpdateTrace } from '../../../engines/shared/replay/trace.js';
import type { Measurement } from '../protocol.js';
import { RunFailure } from '../run-failure.js';
import { type CarryOverProbe, carriesWork } from './carry-over.js';
import { type Sample, type Sampling, takeSamples } from './sampler.js';

export interface ReplayTask {
  readonly trace: UpdateTrace;
  /** After how many updates to take a census. They are in order, and the last is the end of the trace. */
  readonly checkpoints: readonly number[];
}

export interface ReplayAnswer {
  /** Of the pass with the median time, by percentile. */
  readonly latencyMicros: Readonly<Record<string, number>>;
  /** The updates, counted from 1, after which changed packets loop. */
  readonly loops: readonly number[];
  /** One for each checkpoint, as the engine gave it. */
  readonly censuses: readonly unknown[];
  /** The time of the slowest census, if we could take it. */
  readonly censusSeconds?: number;
}

/** One run through the whole trace, from no rules. */
export interface Pass extends Omit<ReplayAnswer, 'latencyMicros'>, Pick<Sample, 'wallSeconds' | 'isCold'> {
  /** The time of each update. It is sorted in place, and can be reused afterwards. */
  readonly micros: Float32Array;
  readonly peakMemoryMiB: number | null;
}

type Replay = (task: ReplayTask) => Promise<Pass>;

const PERCENTILES = [1, 10, 25, 50, 75, 90, 99, 99.9, 99.99, 100];
/** Later than for a build, so that every engine has warm passes on traces of the usual size. */
const LONG_PASS_SECONDS = 10;

const secondsOf = ({ micros }: Pass): number => micros.reduce((sum, time) => sum + time, 0) / 1e6;

/** By nearest rank, so that each is the time of a real update. */
function percentilesOf(micros: Float32Array): Record<string, number> {
  micros.sort();
  const at = (percent: number): number => micros[Math.ceil((percent * micros.length) / 100) - 1]!;
  return Object.fromEntries(PERCENTILES.map((percent) => [`p${percent}`, Number(at(percent).toFixed(3))]));
}

/** To flip the same bits in every destination changes the addresses and no answer. */
function disguised(trace: UpdateTrace, pattern: number): UpdateTrace {
  const flips = pattern << 30;
  const rules = trace.rules.slice();
  for (let row = 0; row < rules.length; row += RULE_WIDTH) {
    const length = rules[row + 2]!;
    if (rules[row] !== ENTRY && length > 0) rules[row + 1]! ^= flips & (-1 << (32 - length));
  }
  const entries = trace.entries.map(({ dst: [value, mask], ...entry }) => ({
    ...entry,
    dst: [(value ^ (flips & mask)) >>> 0, mask] as const,
  }));
  return { ...trace, network: structuredClone(trace.network), rules, entries };
}

function probeOf(replay: Replay, trace: UpdateTrace): CarryOverProbe {
  return {
    onUnseenInput(pattern) {
      const unseen = disguised(trace, pattern);
      return async () => secondsOf(await replay({ trace: unseen, checkpoints: [] }));
    },
    async ignoresItsInput() {
      // Nothing loops if no route sends packets over a link.
      const actions = trace.network.actions.map((action) => ({ ...action, ports: [] }));
      const { loops } = await replay({ trace: { ...trace, network: { ...trace.network, actions } }, checkpoints: [] });
      return loops.length > 0;
    },
  };
}

/** The censuses get a last pass of their own, so that they disturb neither the times nor the peak memory. */
export async function measurePasses(
  replay: Replay,
  { trace, checkpoints }: ReplayTask,
  sampling: Sampling & { readonly isOutside: boolean },
): Promise<Measurement<ReplayAnswer>> {
  let first: Pass | undefined;
  const steadyPass = async (stops: readonly number[]): Promise<Pass> => {
    const pass = await replay({ trace, checkpoints: stops });
    first ??= pass;
    if (pass.loops.length !== first.loops.length || pass.loops.some((update, i) => update !== first!.loops[i]))
      throw new RunFailure('wrong', 'its answers differ from one pass to the next');
    return pass;
  };
  const passes: { seconds: number; latencyMicros: Record<string, number> }[] = [];
  const sample = async (): Promise<Sample> => {
    const pass = await steadyPass([]);
    const seconds = secondsOf(pass);
    passes.push({ seconds, latencyMicros: percentilesOf(pass.micros) });
    const { wallSeconds, isCold } = pass;
    return { buildSeconds: seconds, emptinessSeconds: null, cpuSeconds: null, wallSeconds, isCold };
  };
  const timing = await takeSamples(sample, { ...sampling, longRunSeconds: LONG_PASS_SECONDS });
  const fromMedian = ({ seconds }: { seconds: number }): number => Math.abs(seconds - timing.buildSeconds);
  const [typical] = passes.slice(-timing.samples).sort((a, b) => fromMedian(a) - fromMedian(b));
  const { censuses, censusSeconds } = await steadyPass(checkpoints);
  return {
    timing: { ...timing, buildSeconds: typical!.seconds },
    answer: { latencyMicros: typical!.latencyMicros, loops: first!.loops, censuses, censusSeconds },
    peakMemoryMiB: first!.peakMemoryMiB,
    carriesWork: sampling.isOutside && (await carriesWork(timing, probeOf(replay, trace))),
  };
}
