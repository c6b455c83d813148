import type { UpdateTrace } from '../../engines/shared/replay/trace.js';

/** The two models of work: to build the classes of a rule set, or to follow a trace of updates. */
export type Work = 'build' | 'replay';

export interface ReplayTask {
  readonly trace: UpdateTrace;
  /** In order, and the last is the end of the trace. */
  readonly checkpoints: readonly number[];
}

/** What a worker is told on its command line. The matches or the trace follow on standard input. */
export interface Job {
  /** A built-in engine's id, or the URL of a module. */
  readonly engine: string;
  readonly isModule: boolean;
  readonly work: Work;
  /** Without settings, the worker only says what the engine declares. */
  readonly settings?: RunSettings;
  readonly sharing?: Sharing;
  /** Only for a replay: after how many updates to take a census. */
  readonly checkpoints?: readonly number[];
}

/** Whether to leave the first phase for other engines, or to take it over from one that spent this long on it. */
export type Sharing = { readonly gives: true } | { readonly gives: false; readonly buildSeconds: number };

/** What a first phase cost the engine that left it for others. */
export interface BuildCost {
  readonly buildSeconds: number;
  readonly cpuSeconds: number;
  readonly peakMemoryMiB: number;
}

export interface RunSettings {
  readonly timeoutSeconds: number;
  readonly memoryMiB: number;
  readonly maxPecs: number;
  readonly seed: number;
  /** The number of samples; by default many for short runs and one for long ones. */
  readonly runs?: number;
  readonly fieldOrder?: readonly string[];
}

/** The worker reports on this descriptor, which leaves standard output free for an engine's own logging. */
export const REPORT_FD = 3;
/** A scratch file for a shared first phase. */
export const SHARED_FD = 4;

export const UNSTEADY = 'its counts differ from one run to the next';

export interface Timing {
  readonly buildSeconds: number;
  readonly emptinessSeconds: number | null;
  readonly samples: number;
  /** The interquartile range of the samples, as a share of their median. */
  readonly spread: number | null;
  /** The fastest sample, as a share of the median. */
  readonly fastestShare: number | null;
  readonly firstRunSeconds: number;
  readonly firstBuildSeconds: number;
  /** Whether the samples came after a first run in the same process. */
  readonly warm: boolean;
  /** Of the first run, on all threads. */
  readonly cpuSeconds: number | null;
  /** Of the first run by our own clock, where the other times are the engine's word. */
  readonly wallSeconds: number | null;
  readonly calibrationSeconds: number;
}

export interface ReplayMeasurement {
  /** A pass over the whole trace is its build. */
  readonly timing: Timing;
  /** Of the pass with the median time, by percentile. */
  readonly latencyMicros: Readonly<Record<string, number>>;
  /** The updates, counted from 1, after which changed packets loop. */
  readonly loops: readonly number[];
  /** One for each checkpoint, as the engine gave it. */
  readonly censuses: readonly unknown[];
  readonly peakMemoryMiB: number | null;
}

export type Failure = 'wrong' | 'timeout' | 'out-of-memory' | 'unsupported' | 'error';

export type Message =
  | { readonly type: 'declared'; readonly declaration: unknown; readonly idleMemoryMiB: number }
  | { readonly type: 'phase'; readonly phase: 'build' | 'emptiness'; readonly spentSeconds: number }
  | { readonly type: 'untimed' }
  | { readonly type: 'shared'; readonly cost: BuildCost }
  | { readonly type: 'progress'; readonly progress: unknown }
  | { readonly type: 'done'; readonly counts: unknown; readonly timing: Timing; readonly peakMemoryMiB: number }
  | { readonly type: 'replayed'; readonly measurement: ReplayMeasurement }
  | { readonly type: 'failed'; readonly status: Failure; readonly reason: string; readonly tooMany?: string };
