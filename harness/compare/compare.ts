import { InputError } from '../../rules/model/input-error.js';
import { describeMachine } from '../record/environment.js';
import { KINDS } from '../record/kinds.js';
import type { RowKind } from '../record/row-kind.js';
import { cellKey, inputKey, isRung } from '../record/rows.js';
import type { ResultFile, Row } from '../record/schema.js';
import { answerKey } from '../record/vote.js';
import { TimeJudge, TOO_NOISY } from './times.js';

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
  readonly provenance: Row['provenance'];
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
  /** The number of cells whose times were too noisy to judge. They neither pass nor fail. */
  readonly tooNoisy: number;
  /** Candidate over baseline; null if a file has no calibration, and then times are not compared. */
  readonly calibrationRatio: number | null;
  readonly cells: CellComparison[];
}

/** A difference below this is within the grain of the allocator. */
const SMALLEST_GROWTH_MIB = 32;

function refuseDifferentInput(was: Row, is: Row): void {
  if (was.status === 'unavailable' || is.status === 'unavailable') return;
  const key = (['provenance', 'check', 'inputSha256', 'distinct'] as const).find(
    (name) => (was[name] ?? is[name]) !== (is[name] ?? was[name]),
  );
  if (key === undefined) return;
  throw new InputError(
    `${was.dataset} was run on different input data (${key} is ${was[key]} and ${is[key]}), so its rows cannot be compared`,
  );
}

/** An answer that was taken at a place where the candidate took none is not compared. */
function changedAnswers(kind: RowKind<Row>, was: Row, is: Row): string[] {
  const now = new Map(kind.answersOf(is).map((answer) => [answerKey(answer), answer.value]));
  return kind.answersOf(was).flatMap((answer) => {
    const value = now.get(answerKey(answer)) ?? (answer.place ? answer.value : null);
    if (value === answer.value) return [];
    return answer.standsFor
      ? `${answer.standsFor} changed`
      : `${answerKey(answer)} changed from ${answer.value} to ${value}`;
  });
}

function compareCell(
  kind: RowKind<Row>,
  was: Row | undefined,
  is: Row | undefined,
  times: TimeJudge,
  options: CompareOptions,
): CellComparison {
  const row = (was ?? is)!;
  const cell = {
    dataset: inputKey(row),
    engine: row.engine,
    provenance: row.provenance,
    baselineSeconds: was ? kind.seconds(was, 'median') : null,
    candidateSeconds: is ? kind.seconds(is, 'median') : null,
    timeRatio: null,
    memoryRatio: null,
    regressions: [] as string[],
    remarks: [] as string[],
  };
  const { regressions, remarks } = cell;
  if (was && is) refuseDifferentInput(was, is);
  if (was?.status !== 'ok' || is?.status !== 'ok') {
    const change = `was ${was?.status ?? 'absent'}, is ${is?.status ?? 'gone'}`;
    if (was?.status === 'ok' || is?.status === 'wrong') regressions.push(change);
    else remarks.push(was?.status === is?.status ? is!.status : change);
    return cell;
  }
  regressions.push(...changedAnswers(kind, was, is));
  const measured = options.countsOnly ? remarks : regressions;

  const time = times.judge(was, is, 1 + options.threshold / 100);
  if (time?.verdict === 'slower') measured.push('slower');
  if (time?.verdict === TOO_NOISY) remarks.push(TOO_NOISY);

  const memoryRatio = was.peakMemoryMiB && is.peakMemoryMiB !== null ? is.peakMemoryMiB / was.peakMemoryMiB : null;
  if (
    memoryRatio !== null &&
    memoryRatio > 1 + options.memoryThreshold / 100 &&
    is.peakMemoryMiB! - was.peakMemoryMiB! > SMALLEST_GROWTH_MIB
  ) {
    measured.push('more memory');
  }
  return { ...cell, timeRatio: time?.ratio ?? null, memoryRatio };
}

function compareRows(
  kind: RowKind<Row>,
  baseline: ResultFile,
  candidate: ResultFile,
  options: CompareOptions,
): Pick<Comparison, 'calibrationRatio' | 'cells'> {
  // How high an engine climbs a ladder depends on the machine, so a rung counts only if it is wrong.
  const wasRows = kind.rowsIn(baseline).filter((row) => !isRung(row));
  const isRows = kind.rowsIn(candidate).filter((row) => !isRung(row) || row.status === 'wrong');
  const [before, after] = [wasRows, isRows].map((rows) => new Map(rows.map((row) => [cellKey(row), row])));
  const times = new TimeJudge(
    kind,
    wasRows,
    isRows,
    describeMachine(baseline.environment) === describeMachine(candidate.environment),
  );
  const keys = new Set([...before!.keys(), ...after!.keys()]);
  const cells = Array.from(keys, (key) => compareCell(kind, before!.get(key), after!.get(key), times, options));
  return { calibrationRatio: times.calibrationRatio, cells };
}

/** Counts compare exactly; times only through the calibration workload that each run measured. */
export function compareResults(baseline: ResultFile, candidate: ResultFile, options: CompareOptions): Comparison {
  const byKind = KINDS.map((kind) => compareRows(kind, baseline, candidate, options));
  const cells = byKind.flatMap((compared) => compared.cells);
  return {
    regressed: cells.some(({ regressions }) => regressions.length > 0),
    tooNoisy: cells.filter(({ remarks }) => remarks.includes(TOO_NOISY)).length,
    calibrationRatio: byKind.find(({ calibrationRatio }) => calibrationRatio !== null)?.calibrationRatio ?? null,
    cells,
  };
}
