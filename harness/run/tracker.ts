import type { Result } from '../record/schema.js';
import { explain } from '../record/schema.js';
import type { Timing } from './messages.js';
import { Projection } from './projection.js';
import { counts, progress, type ReportedCounts, type ReportedProgress } from './reports.js';
import { RunFailure } from './run-failure.js';

type Phase = 'loading' | 'build' | 'emptiness';

export interface Measurement {
  readonly counts: ReportedCounts;
  readonly timing: Timing;
  readonly peakMemoryMiB: number | null;
}

/** What another engine's result says about a build. */
export interface Outlook {
  /** How many atoms it must find, at the least. */
  readonly total: number;
  readonly timeoutSeconds: number;
  readonly stopsEarly: boolean;
}

/** What is known of a run that is under way, and so what is left of one that fails. */
export class Tracker {
  idleMemoryMiB: number | null = null;
  threads: number | null = null;
  phase: Phase = 'loading';
  progress: ReportedProgress | undefined;
  private phaseStart = performance.now();
  private earlierSeconds = 0;
  private projection: Projection | undefined;

  constructor(private readonly outlook?: Outlook) {}

  enter(phase: Phase, earlierSeconds = 0): void {
    const { outlook } = this;
    this.phase = phase;
    this.phaseStart = performance.now();
    this.earlierSeconds = earlierSeconds;
    this.progress = undefined;
    this.projection = outlook && phase === 'build' ? new Projection(outlook.total, outlook.timeoutSeconds) : undefined;
  }

  /** Throws a RunFailure if the build is to be given up. */
  report(reported: unknown): void {
    const { data } = progress.safeParse(reported);
    this.progress = data ?? this.progress;
    if (typeof data?.found === 'number') this.projection?.add(this.secondsInPhase, data.found);
    if (this.outlook?.stopsEarly && this.projection?.isHopeless) {
      throw new RunFailure(
        'timeout',
        `stopped early: projected to go far over the limit of ${this.outlook.timeoutSeconds} s`,
      );
    }
  }

  howFar(): Pick<Result, 'progress' | 'estimate' | 'projectedSeconds'> {
    const { phase, earlierSeconds, secondsInPhase: seconds } = this;
    const { done = null, total = null, unit = null, operations = null, estimate = null } = this.progress ?? {};
    const projected = this.projection?.seconds ?? 0;
    return {
      progress: { phase, seconds, earlierSeconds, done, total, unit, operations },
      estimate,
      projectedSeconds: projected > seconds ? projected : null,
    };
  }

  private get secondsInPhase(): number {
    return (performance.now() - this.phaseStart) / 1000;
  }
}

export function checkedCounts(reported: unknown): ReportedCounts {
  const { data, error } = counts.safeParse(reported);
  if (error) throw new RunFailure('error', `bad counts: ${explain(error)}`);
  if ((data.pecs ?? data.atoms ?? data.classes ?? null) === null)
    throw new RunFailure('error', 'it reported none of pecs, atoms and classes');
  return data;
}
