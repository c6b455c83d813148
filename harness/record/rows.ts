// What is asked of a row everywhere. Kept apart from the schema, whose library is slow to load.
import type { Result, ResultFile, Row } from './schema.js';

export const COUNT_KEYS = ['pecs', 'emptyPecs', 'atoms', 'classes'] as const;

/** All that must be the same in every run of every engine that reports it. */
export const CHECKED_KEYS = [...COUNT_KEYS, 'edges', 'latticeDigest'] as const;

export function cellKey({ dataset, engine }: Pick<Result, 'dataset' | 'engine'>): string {
  return `${dataset} / ${engine}`;
}

export function allRows({ results, replays }: ResultFile): Row[] {
  return [...results, ...replays];
}

/** Construction and emptiness together; null unless the run finished with the right counts. */
export function totalSeconds(row: Result | undefined): number | null {
  return row?.status === 'ok' && row.buildSeconds !== null ? row.buildSeconds + (row.emptinessSeconds ?? 0) : null;
}
