// When a time that was measured must still not be ranked.

import { median } from 'simple-statistics';
import { forksOf } from '../record/forks.js';
import type { RowKind } from '../record/row-kind.js';
import { isWarm } from '../record/rows.js';
import type { Row } from '../record/schema.js';
import { formatSeconds } from './numbers.js';

/** A self-reported time is in doubt if the process took this much longer, beyond what starting it can explain. */
const GAP_FACTOR = 3;
const STARTING_SECONDS = 0.7;
/** A busy machine does not slow one process by this factor, and by this much time. */
const CACHE_SPEED_UP = 10;
const SMALLEST_CACHED_SECONDS = 0.1;
/** A census only adds up what the engine knows, so it should not take this many times as long as all the updates. */
const CENSUS_FACTOR = 3;
const SMALLEST_CENSUS_SECONDS = 0.01;

function timeGap<R extends Row>(kind: RowKind<R>, row: R): string | undefined {
  const reported = kind.seconds(row, 'first')!;
  if ((row.wallSeconds ?? 0) <= GAP_FACTOR * (reported + kind.readingSeconds(row)) + STARTING_SECONDS) return undefined;
  return `it reports ${formatSeconds(reported)} s, but its process took ${formatSeconds(row.wallSeconds!)} s by our clock: a large gap`;
}

/** An engine can also carry its work from one process to the next, in a file. */
function cacheAcrossProcesses<R extends Row>(kind: RowKind<R>, row: R): string | undefined {
  const [first, ...others] = forksOf(row) as [R, ...R[]];
  const later = isWarm(row)
    ? others.map((fork) => kind.seconds(fork, 'first')!)
    : [first, ...others].map((fork) => kind.seconds(fork, 'median')!);
  const seconds = kind.seconds(first, 'first')!;
  if (
    kind.isBuiltIn(row.engine) ||
    later.length === 0 ||
    seconds < CACHE_SPEED_UP * median(later) + SMALLEST_CACHED_SECONDS
  )
    return undefined;
  return `its first process took ${formatSeconds(seconds)} s and later ones far less, so it carries work over from one to the next`;
}

function workPutOff<R extends Row>(kind: RowKind<R>, row: R): string | undefined {
  const untimed = kind.untimedSeconds(row);
  if (untimed < CENSUS_FACTOR * kind.seconds(row, 'first')! + SMALLEST_CENSUS_SECONDS) return undefined;
  return `it puts its work off until it is asked for its counts, which took ${formatSeconds(untimed)} s`;
}

/** Undefined for a row that has not finished, or whose time can be trusted. */
export function doubtAbout<R extends Row>(kind: RowKind<R>, row: R): string | undefined {
  if (kind.seconds(row, 'first') === null) return undefined;
  return row.doubt ?? timeGap(kind, row) ?? cacheAcrossProcesses(kind, row) ?? workPutOff(kind, row);
}
