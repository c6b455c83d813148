import type { Published } from '../../datasets/catalogue/paper-figures.js';
import type { Phase } from '../../datasets/catalogue/published.js';
import { type Interval, widened } from '../record/intervals.js';
import { LONG_RUN_SECONDS, totalSeconds } from '../record/rows.js';
import type { Result, Row } from '../record/schema.js';

export const MISSING = '-';
/** After a time that rests on one run. */
export const ONE_RUN = '*';
/** After a median of short runs that were all cold, in a table of warm ones. */
export const COLD = '†';
/** Before a time that was estimated. */
export const ABOUT = '≈';
/** In seconds. A shorter sample still shows the cost of warming up, which its interval does not cover. */
const SHORTEST_SAMPLE = 1;
/** Made once: `toLocaleString` with options would make one for each number of a report. */
const THREE_DIGITS = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 3 });

export function formatCount(count: number | bigint | null | undefined): string {
  return count === null || count === undefined ? MISSING : count.toLocaleString('en-US');
}

function threeDigits(value: number): string {
  return value >= 1000 ? formatCount(Math.round(value)) : THREE_DIGITS.format(value);
}

export function formatSeconds(seconds: number): string {
  return seconds < 0.00001 ? '<0.00001' : seconds < 0.001 ? seconds.toFixed(5) : threeDigits(seconds);
}

export function formatMicros(micros: number | null): string {
  return micros === null ? MISSING : threeDigits(micros);
}

export function formatRatio(ratio: number): string {
  return `${threeDigits(ratio)}x`;
}

export function formatPublished(figure: Published | undefined): string {
  return typeof figure === 'string' ? figure : formatCount(figure);
}

export function secondsIn(row: Result | undefined, phase: Phase): number | null {
  if (row?.status !== 'ok') return null;
  return phase === 'total' ? totalSeconds(row) : phase === 'build' ? row.buildSeconds : row.emptinessSeconds;
}

/** For a run that timed out: how long the phase is known to have gone on. */
export function lowerBound(row: Result | undefined, phase: Phase): number | null {
  if (row?.status !== 'timeout') return null;
  if (row.progress === null) return phase === 'emptiness' ? null : row.timeoutSeconds;
  // With no estimate it did not stop early, so the whole run met the limit.
  if (phase === 'total' && row.progress.phase === 'emptiness' && row.estimate === null) return row.timeoutSeconds;
  if (phase === 'total' && row.progress.phase === 'emptiness')
    return (row.progress.earlierSeconds ?? 0) + row.progress.seconds;
  return row.progress.phase === phase || (phase === 'total' && row.progress.phase !== 'loading')
    ? row.progress.seconds
    : null;
}

/** For a check that was stopped: the estimate of its full time, if its sample was long enough to go by. */
export function trustedEstimate(row: Result | undefined): Result['estimate'] {
  return row?.status === 'timeout' && (row.progress?.seconds ?? 0) >= SHORTEST_SAMPLE
    ? row.estimate && widened(row.estimate)
    : null;
}

export function estimatedSeconds(row: Result | undefined, phase: Phase): number | null {
  const estimate = phase === 'build' ? null : trustedEstimate(row);
  return estimate && estimate.seconds + (phase === 'total' ? (row!.progress!.earlierSeconds ?? 0) : 0);
}

export function formatEstimate(estimate: NonNullable<Result['estimate']>): string {
  const { seconds, low, high } = widened(estimate);
  return `est. ${threeDigits(seconds)} ${formatInterval([low, high])}`;
}

export function formatInterval([low, high]: Interval): string {
  return `[${threeDigits(low)}-${threeDigits(high)}]`;
}

/** It may be off by a factor of three or more, so it gets one digit. */
export function formatExtrapolation(seconds: number): string {
  return `about ${seconds.toLocaleString('en-US', { maximumSignificantDigits: 1 })}`;
}

/** The mark for a row's first run. */
export const markOf = ({ status, forks }: Row): string => (status === 'ok' && (forks ?? 1) === 1 ? ONE_RUN : '');

function markOfMedian(row: Result): string {
  if (row.samples === 1 && markOf(row)) return ONE_RUN;
  return row.warm === false && (row.firstRunSeconds ?? Infinity) < LONG_RUN_SECONDS ? COLD : '';
}

export function formatDuration(seconds: number): string {
  if (seconds < 90) return `${Math.max(1, Math.round(seconds))} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** A time, or what stands in its place: a bound and perhaps an estimate, or a status. */
export function timeCell(row: Result | undefined, phase: Phase): string {
  const seconds = secondsIn(row, phase);
  if (seconds !== null) return formatSeconds(seconds) + markOfMedian(row!);
  if (!row || row.status === 'ok' || row.status === 'unavailable') return MISSING;
  const bound = lowerBound(row, phase);
  if (bound === null) return row.status === 'unsupported' ? 'n/a' : row.skipped ? 'skipped' : row.status;
  return `>${threeDigits(bound)} timeout${row.estimate ? `, ${formatEstimate(row.estimate)}` : ''}`;
}

/** The same for a narrow column: one number, with a mark if it is an estimate or a bound. */
export function shortTimeCell(row: Result | undefined, phase: Phase): string {
  const [estimate, bound] = [estimatedSeconds(row, phase), lowerBound(row, phase)];
  if (estimate !== null) return ABOUT + threeDigits(estimate);
  return bound === null ? timeCell(row, phase) : `>${threeDigits(bound)}`;
}

export const SHORT_TIME_LEGEND = `> marks a timeout, whose time is a lower bound, and ${ABOUT} a timeout whose time is estimated from a random sample.`;

export function memoryCell(row: Row | undefined): string {
  return row?.status === 'ok' && row.peakMemoryMiB !== null ? formatCount(Math.round(row.peakMemoryMiB)) : MISSING;
}
