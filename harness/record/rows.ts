// What is asked of a row everywhere. Kept apart from the schema, whose library is slow to load.
import type { Result, ResultFile, Row } from './schema.js';

export const COUNT_KEYS = ['pecs', 'emptyPecs', 'atoms', 'classes'] as const;

/** All that must be the same in every run of every engine that reports it. */
export const CHECKED_KEYS = [...COUNT_KEYS, 'edges', 'latticeDigest'] as const;

export const UNSTEADY = 'its counts differ from one run to the next';

/** Such as `1/32`. */
export const formatShare = (share: number): string => `1/${1 / share}`;

/** Names a dataset, or a rung of its ladder. */
export function inputKey({ dataset, share }: { readonly dataset: string; readonly share?: unknown }): string {
  return typeof share === 'number' ? `${dataset} at ${formatShare(share)}` : dataset;
}

export function cellKey(cell: Parameters<typeof inputKey>[0] & { readonly engine: string }): string {
  return `${inputKey(cell)} / ${cell.engine}`;
}

export const isRung = (row: Row): boolean => row.share !== undefined;

export function allRows({ results, ladders, replays }: ResultFile): Row[] {
  return [...results, ...ladders, ...replays];
}

/** A first run this long needs no warm runs, since compiling the engine's code is a small part of it. */
export const LONG_RUN_SECONDS = 2;

export function isWarm({ warm, samples, idleMemoryMiB, firstRunSeconds }: Row): boolean {
  // For rows from before the field `warm`. Only executables, whose every sample was cold, have no idle memory.
  return warm ?? ((samples ?? 1) > 1 && idleMemoryMiB !== null && (firstRunSeconds ?? 0) < LONG_RUN_SECONDS);
}

/** A long first run stands for a warm one. */
export const hasSteadyTime = (row: Row): boolean => isWarm(row) || (row.firstRunSeconds ?? 0) >= LONG_RUN_SECONDS;

/** Construction and emptiness together; null unless the run finished with the right counts. */
export function totalSeconds(row: Result | undefined): number | null {
  return row?.status === 'ok' && row.buildSeconds !== null ? row.buildSeconds + (row.emptinessSeconds ?? 0) : null;
}
