import { sum } from 'simple-statistics';
import { cellKey } from '../record/rows.js';
import type { Row } from '../record/schema.js';
import { formatDuration } from '../report/counts.js';
import { wrapped } from '../report/render-terminal.js';
import type { WorkName } from '../run/protocol.js';
import type { Tracker } from '../run/supervisor/tracker.js';
import { progressBar, showStatus, warn } from './output.js';

const REFRESH_MS = 250;
/** The guesses are corrected by the pace so far, which counts for more as it outweighs this. */
const PRIOR_SECONDS = 60;

/** On standard error: a live line for the running cell, and a line for each that finishes. */
export class LiveProgress {
  private total = 0;
  private done = 0;
  private expected: readonly number[] | undefined;
  private readonly start = performance.now();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly work: WorkName) {}

  /** `expected` is a guess at each cell's seconds. */
  planned(cells: number, expected?: readonly number[]): void {
    this.total = cells;
    this.expected = expected;
    if (expected) warn(`${cells} cells: this will take about ${formatDuration(sum(expected))}.`);
  }

  started(cell: string, tracker: Tracker): void {
    this.stop();
    const cellStart = performance.now();
    this.timer = setInterval(() => {
      const { phase, progress } = tracker;
      const bar = progress?.total ? ` ${progressBar(progress.done / progress.total)}` : '';
      showStatus(
        `[${Math.min(this.done + 1, this.total)}/${this.total}] ${cell}: ${phase === 'build' ? this.work : phase}${bar} ${formatDuration((performance.now() - cellStart) / 1000)}${this.timeLeft()}`,
      );
    }, REFRESH_MS).unref();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  finished(row: Row | undefined, outcome?: string, isRepeat = false): void {
    this.stop();
    if (!isRepeat) this.done++;
    if (!row) return;
    if (row.status === 'unsupported' || row.status === 'unavailable') return;
    const text = `[${this.done}/${this.total}] ${cellKey(row)}: ${outcome}${this.timeLeft()}`;
    // A terminal would break the line anywhere, even inside a number.
    const width = process.stderr.columns || Number(process.env.COLUMNS) || Infinity;
    for (const line of wrapped(text, width, 0, 2).trimEnd().split('\n')) warn(line);
  }

  private timeLeft(): string {
    const { expected, done } = this;
    if (!expected || done >= this.total) return '';
    const pace =
      (PRIOR_SECONDS + (performance.now() - this.start) / 1000) / (PRIOR_SECONDS + sum(expected.slice(0, done)));
    return ` (about ${formatDuration(pace * sum(expected.slice(done)))} left)`;
  }
}
