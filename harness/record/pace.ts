// A long cell runs apart from the others on its dataset, perhaps on another day and machine. #PEC runs just before and after
// it, as its reference. The two times of #PEC, there and in the record, tell how to set the cell beside the rest of the record.

import { median } from 'simple-statistics';
import { factorForOneMore } from './intervals.js';
import type { Result } from './schema.js';

export interface Pace {
  /** What to multiply the row's time by. Its ratio to #PEC is then that to the runs beside it. */
  readonly factor: number;
  /** The factor by which that ratio may be off, at 95%. Undefined unless the row has several reference runs. */
  readonly error?: number;
}

/** The median time of #PEC beside a long cell. Null for any other row. */
export function referenceSeconds({ reference }: Result): number | null {
  return reference?.firstRunSeconds.length ? median(reference.firstRunSeconds) : null;
}

const wholeRun = (run: Result): number | null => run.firstRunSeconds;

/** Null if a reference is missing, so that the row cannot be held against the others. `secondsOf` may pick one phase. */
export function paceOf(row: Result | undefined, rows: readonly Result[], secondsOf = wholeRun): Pace | null {
  if (!row?.reference) return { factor: 1 };
  const { engine, firstRunSeconds, firstBuildSeconds } = row.reference;
  const recorded = rows.find((other) => other.engine === engine && other.status === 'ok');
  if (!recorded || firstRunSeconds.length === 0) return null;
  const beside = firstRunSeconds.map(
    (seconds, i) => secondsOf({ ...recorded, firstRunSeconds: seconds, firstBuildSeconds: firstBuildSeconds[i]! })!,
  );
  return {
    factor: secondsOf(recorded)! / median(beside),
    error: beside.length > 1 ? factorForOneMore(beside) : undefined,
  };
}

/** The row's estimate as it would be among the short cells, so that it keeps its meaning once the row's references are replaced. */
export function estimateAtRecordedPace(
  row: Result | undefined,
  recorded: Result | undefined,
): Result['earlierEstimate'] {
  const pace = paceOf(row, recorded ? [recorded] : []);
  if (!row?.estimate || !pace) return undefined;
  const { seconds, low, high } = row.estimate;
  return { seconds: pace.factor * seconds, low: pace.factor * low, high: pace.factor * high };
}
