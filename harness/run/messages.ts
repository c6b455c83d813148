/** What a worker is told on its command line. The matches follow on standard input. */
export interface Job {
  /** A built-in engine's id, or the URL of a module. */
  readonly engine: string;
  readonly isModule: boolean;
  /** Without settings, the worker only says what the engine declares. */
  readonly settings?: RunSettings;
  readonly sharing?: Sharing;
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

export type Failure = 'wrong' | 'timeout' | 'out-of-memory' | 'unsupported' | 'error';

export type Message =
  | { readonly type: 'declared'; readonly declaration: unknown; readonly idleMemoryMiB: number }
  | { readonly type: 'phase'; readonly phase: 'build' | 'emptiness'; readonly spentSeconds: number }
  | { readonly type: 'untimed' }
  | { readonly type: 'shared'; readonly cost: BuildCost }
  | { readonly type: 'progress'; readonly progress: unknown }
  | { readonly type: 'done'; readonly counts: unknown; readonly timing: Timing; readonly peakMemoryMiB: number }
  | { readonly type: 'failed'; readonly status: Failure; readonly reason: string; readonly tooMany?: string };
