import { InputError } from '../../rules/model/input-error.js';
import { CHECKED_KEYS, cellKey, totalSeconds } from '../record/rows.js';
import type { Result, ResultFile, Row } from '../record/schema.js';
import { asResult, changesInReplay } from './replays.js';
import { TimeJudge } from './times.js';

export interface CompareOptions {
  /** How much worse, in per cent, time or memory may be. */
  readonly threshold: number;
  readonly memoryThreshold: number;
  /** Report time and memory, but fail only on counts and statuses. */
  readonly countsOnly?: boolean;
}

export const DEFAULT_THRESHOLDS: CompareOptions = { threshold: 50, memoryThreshold: 25 };

export interface CellComparison {
  readonly dataset: string;
  readonly engine: string;
  readonly provenance: Result['provenance'];
  readonly baselineSeconds: number | null;
  readonly candidateSeconds: number | null;
  /** Candidate over baseline, corrected by the calibration. */
  readonly timeRatio: number | null;
  readonly memoryRatio: number | null;
  readonly regressions: string[];
  readonly remarks: string[];
}

export interface Comparison {
  readonly regressed: boolean;
  /** Candidate over baseline; null if a file has no calibration, and then times are not compared. */
  readonly calibrationRatio: number | null;
  readonly cells: CellComparison[];
}

/** A difference below this is within the grain of the allocator. */
const SMALLEST_GROWTH_MIB = 32;

function refuseDifferentInput(was: Result, is: Result): void {
  if (was.status === 'unavailable' || is.status === 'unavailable') return;
  const key = (['provenance', 'inputSha256', 'distinct'] as const).find(
    (name) => was[name] !== null && is[name] !== null && was[name] !== is[name],
  );
  if (key === undefined) return;
  throw new InputError(
    `${was.dataset} was run on different input data (${key} is ${was[key]} and ${is[key]}), so its rows cannot be compared`,
  );
}

function exactChanges(was: Result, is: Result): string[] {
  return [...CHECKED_KEYS, 'operations' as const].flatMap((key) =>
    was[key] !== null && was[key] !== is[key] ? [`${key} changed from ${was[key]} to ${is[key]}`] : [],
  );
}

function compareCell(
  was: Result | undefined,
  is: Result | undefined,
  changes: () => string[],
  times: TimeJudge,
  options: CompareOptions,
): CellComparison {
  const { dataset, engine, provenance } = (was ?? is)!;
  const [baselineSeconds, candidateSeconds] = [totalSeconds(was), totalSeconds(is)];
  const regressions: string[] = [];
  const remarks: string[] = [];
  const cell = {
    dataset,
    engine,
    provenance,
    baselineSeconds,
    candidateSeconds,
    timeRatio: null,
    memoryRatio: null,
    regressions,
    remarks,
  };
  if (was && is) refuseDifferentInput(was, is);
  if (was?.status !== 'ok' || is?.status !== 'ok') {
    const change = `was ${was?.status ?? 'absent'}, is ${is?.status ?? 'gone'}`;
    if (was?.status === 'ok' || is?.status === 'wrong') regressions.push(change);
    else remarks.push(was?.status === is?.status ? is!.status : change);
    return cell;
  }
  regressions.push(...changes());
  const measured = options.countsOnly ? remarks : regressions;

  const timeRatio = times.slowdown(was, is);
  if (timeRatio !== null && timeRatio > 1 + options.threshold / 100) {
    if (times.isBeyondNoise(was, is, 1 + options.threshold / 100)) measured.push('slower');
    else remarks.push('slower, within noise');
  }

  const memoryRatio = was.peakMemoryMiB && is.peakMemoryMiB !== null ? is.peakMemoryMiB / was.peakMemoryMiB : null;
  if (
    memoryRatio !== null &&
    memoryRatio > 1 + options.memoryThreshold / 100 &&
    is.peakMemoryMiB! - was.peakMemoryMiB! > SMALLEST_GROWTH_MIB
  ) {
    measured.push('more memory');
  }
  return { ...cell, timeRatio, memoryRatio };
}

function compareRows<R extends Row>(
  baseline: readonly R[],
  candidate: readonly R[],
  timed: (row: R) => Result,
  changes: (was: R, is: R) => string[],
  options: CompareOptions,
): Omit<Comparison, 'regressed'> {
  const [before, after] = [baseline, candidate].map((rows) => new Map(rows.map((row) => [cellKey(row), row])));
  const times = new TimeJudge(baseline.map(timed), candidate.map(timed));
  const cells = Array.from(new Set([...before!.keys(), ...after!.keys()]), (key) => {
    const [was, is] = [before!.get(key), after!.get(key)];
    return compareCell(was && timed(was), is && timed(is), () => changes(was!, is!), times, options);
  });
  return { calibrationRatio: times.calibrationRatio, cells };
}

/** Counts compare exactly; times only through the calibration workload that each run measured. */
export function compareResults(baseline: ResultFile, candidate: ResultFile, options: CompareOptions): Comparison {
  const builds = compareRows(baseline.results, candidate.results, (row) => row, exactChanges, options);
  const replays = compareRows(baseline.replays, candidate.replays, asResult, changesInReplay, options);
  const cells = [...builds.cells, ...replays.cells];
  return {
    regressed: cells.some(({ regressions }) => regressions.length > 0),
    calibrationRatio: builds.calibrationRatio ?? replays.calibrationRatio,
    cells,
  };
}
