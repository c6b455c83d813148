/** What a worker is told on its command line. The matches follow on standard input. */
export interface Job {
  /** A built-in engine's id, or the URL of a module. */
  readonly engine: string;
  readonly isModule: boolean;
  /** Without settings, the worker only says what the engine declares. */
  readonly settings?: RunSettings;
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
  readonly calibrationSeconds: number;
}

export type Failure = 'wrong' | 'timeout' | 'out-of-memory' | 'unsupported' | 'error';

export type Message =
  | { readonly type: 'declared'; readonly declaration: unknown; readonly idleMemoryMiB: number }
  | { readonly type: 'phase'; readonly phase: 'build' | 'emptiness' }
  | { readonly type: 'progress'; readonly progress: unknown }
  | { readonly type: 'done'; readonly counts: unknown; readonly timing: Timing; readonly peakMemoryMiB: number }
  | { readonly type: 'failed'; readonly status: Failure; readonly reason: string; readonly tooMany?: string };
