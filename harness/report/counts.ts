// Apart from the other numbers, so that the analyses need not load the statistics.

export const MISSING = '-';

/** For whole numbers. `toLocaleString` would load the locale data, which is nearly a tenth of a short analysis. */
export function formatCount(count: number | bigint | null | undefined): string {
  return count === null || count === undefined ? MISSING : `${count}`.replace(/\B(?=(\d{3})+$)/g, ',');
}

export function formatDuration(seconds: number): string {
  if (seconds < 90) return `${Math.max(1, Math.round(seconds))} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
