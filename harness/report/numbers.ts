import type { Published } from '../../datasets/catalogue/paper-figures.js';
import type { Phase } from '../../datasets/catalogue/published.js';
import { totalSeconds } from '../record/rows.js';
import type { Result, Row } from '../record/schema.js';

export const MISSING = '-';

export function formatCount(count: number | bigint | null | undefined): string {
  return count === null || count === undefined ? MISSING : count.toLocaleString('en-US');
}

function threeDigits(value: number): string {
  return value >= 1000
    ? formatCount(Math.round(value))
    : value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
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

export function formatEstimate({ seconds, low, high }: NonNullable<Result['estimate']>): string {
  return `est. ${threeDigits(seconds)} [${threeDigits(low)}-${threeDigits(high)}]`;
}

export function formatProjection(seconds: number): string {
  return `projected ${seconds.toLocaleString('en-US', { maximumSignificantDigits: 2 })}`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 90) return `${Math.max(1, Math.round(seconds))} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** A time, or what stands in its place: a bound and perhaps an estimate, or a status. */
export function timeCell(row: Result | undefined, phase: Phase): string {
  const seconds = secondsIn(row, phase);
  if (seconds !== null) return formatSeconds(seconds);
  if (!row || row.status === 'ok' || row.status === 'unavailable') return MISSING;
  const bound = lowerBound(row, phase);
  if (bound === null) return row.status === 'unsupported' ? 'n/a' : row.status;
  return `>${threeDigits(bound)} timeout${row.estimate ? `, ${formatEstimate(row.estimate)}` : ''}`;
}

export function memoryCell(row: Row | undefined): string {
  return row?.status === 'ok' && row.peakMemoryMiB !== null ? formatCount(Math.round(row.peakMemoryMiB)) : MISSING;
}
