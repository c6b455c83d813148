import { cellKey, totalSeconds } from '../record/rows.js';
import type { Result } from '../record/schema.js';
import { remark } from '../report/bench-table.js';
import { formatSeconds } from '../report/numbers.js';
import type { Tracker } from '../run/tracker.js';
import { progressBar, showStatus, warn } from './output.js';

const REFRESH_MS = 250;
const CELLS_BEFORE_A_GUESS = 3;

function duration(ms: number): string {
  return ms < 90_000 ? `${Math.round(ms / 1000)} s` : `${Math.round(ms / 60_000)} min`;
}

/** On standard error: a live line for the running cell, and a line for each that finishes. */
export class LiveProgress {
  private total = 0;
  private done = 0;
  private measured = 0;
  private readonly start = performance.now();
  private timer: NodeJS.Timeout | undefined;

  planned(cells: number): void {
    this.total = cells;
  }

  started(cell: string, tracker: Tracker): void {
    const cellStart = performance.now();
    this.timer = setInterval(() => {
      const { phase, progress } = tracker;
      const bar = progress?.total ? ` ${progressBar(progress.done / progress.total)}` : '';
      showStatus(
        `[${this.done + 1}/${this.total}] ${cell}: ${phase}${bar} ${duration(performance.now() - cellStart)}${this.timeLeft()}`,
      );
    }, REFRESH_MS).unref();
  }

  finished(row: Result | undefined): void {
    clearInterval(this.timer);
    this.done++;
    if (!row) return;
    this.measured++;
    if (row.status === 'unsupported' || row.status === 'unavailable') return;
    const seconds = totalSeconds(row);
    warn(
      `[${this.done}/${this.total}] ${cellKey(row)}: ${seconds === null ? remark(row) : `${formatSeconds(seconds)} s`}${this.timeLeft()}`,
    );
  }

  /** From the mean of the cells so far, so only a rough guide. */
  private timeLeft(): string {
    if (this.measured < CELLS_BEFORE_A_GUESS || this.done >= this.total) return '';
    return ` (about ${duration(((performance.now() - this.start) / this.measured) * (this.total - this.done))} left)`;
  }
}
