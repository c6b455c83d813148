// Apart from the other numbers, so that the analyses need not load the statistics.

export const MISSING = '-';

export function formatCount(count: number | bigint | null | undefined): string {
  return count === null || count === undefined ? MISSING : count.toLocaleString('en-US');
}

export function formatDuration(seconds: number): string {
  if (seconds < 90) return `${Math.max(1, Math.round(seconds))} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
