import type { Result } from '../record/schema.js';
import { explain } from '../record/schema.js';
import type { Timing } from './messages.js';
import { counts, progress, type ReportedCounts, type ReportedProgress } from './reports.js';
import { RunFailure } from './supervisor.js';

type Phase = 'loading' | 'build' | 'emptiness';

export interface Measurement {
  readonly counts: ReportedCounts;
  readonly timing: Timing;
  readonly peakMemoryMiB: number | null;
}

/** What is known of a run that is under way, and so what is left of one that fails. */
export class Tracker {
  idleMemoryMiB: number | null = null;
  threads: number | null = null;
  phase: Phase = 'loading';
  progress: ReportedProgress | undefined;
  private phaseStart = performance.now();

  enter(phase: Phase): void {
    this.phase = phase;
    this.phaseStart = performance.now();
    this.progress = undefined;
  }

  report(reported: unknown): void {
    this.progress = progress.safeParse(reported).data ?? this.progress;
  }

  howFar(): Pick<Result, 'progress' | 'estimate'> {
    const { done = null, total = null, unit = null, operations = null, estimate = null } = this.progress ?? {};
    return {
      progress: {
        phase: this.phase,
        seconds: (performance.now() - this.phaseStart) / 1000,
        done,
        total,
        unit,
        operations,
      },
      estimate,
    };
  }
}

export function checkedCounts(reported: unknown): ReportedCounts {
  const { data, error } = counts.safeParse(reported);
  if (error) throw new RunFailure('error', `bad counts: ${explain(error)}`);
  if ((data.pecs ?? data.atoms ?? data.classes ?? null) === null)
    throw new RunFailure('error', 'it reported none of pecs, atoms and classes');
  return data;
}
