import { progress, type ReportedProgress } from './engine-reports.js';

type Phase = 'loading' | 'build' | 'emptiness';

/** What is known of a run that is under way, and so what is left of one that fails. */
export class Tracker {
  idleMemoryMiB: number | null = null;
  threads: number | null = null;
  phase: Phase = 'loading';
  /** The time of this run's earlier phases. */
  earlierSeconds = 0;
  progress: ReportedProgress | undefined;
  private phaseStart: number;

  constructor(private readonly now = (): number => performance.now()) {
    this.phaseStart = now();
  }

  enter(phase: Phase, earlierSeconds = 0): void {
    this.phase = phase;
    this.phaseStart = this.now();
    this.earlierSeconds = earlierSeconds;
    this.progress = undefined;
  }

  /** A report that is malformed is passed over. */
  report(reported: unknown): void {
    this.progress = progress.safeParse(reported).data ?? this.progress;
  }

  get secondsInPhase(): number {
    return (this.now() - this.phaseStart) / 1000;
  }
}
