// What the recorded cells say about a claim, dataset by dataset.
import type { Role } from '../../engines/declaration.js';

import type { Variant } from '../../engines/engine.js';
import { ratioInterval } from '../record/forks.js';
import { SINGLE_RUN_ALLOWANCE } from '../record/intervals.js';
import { type Pace, paceOf } from '../record/pace.js';
import type { RunKind } from '../record/row-kind.js';
import type { Result } from '../record/schema.js';
import type { DatasetRow } from '../report/grid.js';
import { lowerBound, trustedEstimate } from '../report/numbers.js';
import { commonKind, secondsAs } from '../report/ratios.js';
import type { Claim, Quantity } from './claims.js';

/** A quantity that may be known only within bounds: a timeout is a bound, never a time. */
export interface Bounds {
  readonly low: number;
  readonly high: number;
}

export interface Side {
  readonly row: Result | undefined;
  /** Set if its dataset and its engine are in the run, but the cell itself was left out. */
  readonly leftOut?: { readonly dataset: string; readonly engine: string };
  readonly amount: Bounds;
  /** For a run that did not finish, its full time by its ladder. It is for planning only. */
  readonly guessedSeconds?: number;
}

export interface Case {
  readonly subject: Side;
  readonly rival: Side;
  /** The rival's amount over the subject's. */
  readonly ratio: Bounds;
  /** The factors by which noise may have moved that ratio. */
  readonly noise: Noise;
}

export interface Noise extends Bounds {
  /** Whether they are those of a 95% interval from forks. Otherwise they are a flat allowance. */
  readonly isMeasured: boolean;
}

/** The paper leaves out datasets that take less than this. */
const WORTH_TIMING = 0.1;
const MEMORY_ALLOWANCE = 1.25;
const UNKNOWN: Bounds = { low: 0, high: Infinity };

export const known = (value: number): Bounds => ({ low: value, high: value });

function amountOf(row: Result | undefined, quantity: Quantity, kind: RunKind, withEstimates: boolean): Bounds {
  const finished = row?.status === 'ok' ? row : undefined;
  // Above the idle process's, since a C++ program starts from next to nothing.
  if (quantity === 'memory')
    return finished?.peakMemoryMiB ? known(finished.peakMemoryMiB - (finished.idleMemoryMiB ?? 0)) : UNKNOWN;
  if (quantity === 'operations')
    return finished?.operations ? known(finished.operations) : { ...UNKNOWN, low: row?.progress?.operations ?? 0 };
  const seconds = secondsAs(row, quantity, kind);
  if (seconds !== null) return known(seconds);
  const estimate = withEstimates && quantity === 'emptiness' ? trustedEstimate(row) : null;
  return estimate ?? { ...UNKNOWN, low: lowerBound(row, quantity) ?? 0 };
}

function quotient(a: Bounds, b: Bounds): Bounds {
  return { low: a.low === 0 ? 0 : a.low / b.high, high: b.low === 0 ? Infinity : a.high / b.low };
}

/** The noise that is allowed for where it has not been measured. */
export function allowanceFor({ quantity }: Claim): Noise {
  const factor = quantity === 'operations' ? 1 : quantity === 'memory' ? MEMORY_ALLOWANCE : SINGLE_RUN_ALLOWANCE;
  return { low: 1 / factor, high: factor, isMeasured: false };
}

/** Memory and operations do not depend on the machine's speed. */
function paceIn({ quantity }: Claim, row: Result | undefined, dataset: DatasetRow | undefined): Pace | null {
  if (quantity === 'memory' || quantity === 'operations' || !row?.reference) return { factor: 1 };
  return paceOf(row, dataset!.results, (run) => secondsAs(run, quantity, 'first'));
}

const atPace = ({ low, high }: Bounds, pace: Pace | null): Bounds =>
  pace ? { low: pace.factor * low, high: pace.factor * high } : UNKNOWN;

function noiseOf(claim: Claim, subject: Result | undefined, rival: Result | undefined, pace: Pace | null): Noise {
  const { quantity } = claim;
  if (pace?.error && rival!.reference!.engine === subject?.engine)
    return { low: 1 / pace.error, high: pace.error, isMeasured: true };
  if (quantity === 'memory' || quantity === 'operations' || subject?.status !== 'ok' || rival?.status !== 'ok')
    return allowanceFor(claim);
  const secondsOf = (row: Result): number => secondsAs(row, quantity, commonKind([subject, rival]))!;
  const interval = ratioInterval(rival, subject, secondsOf);
  const ratio = secondsOf(rival) / secondsOf(subject);
  return interval ? { low: interval[0] / ratio, high: interval[1] / ratio, isMeasured: true } : allowanceFor(claim);
}

const ran = (row: Result | undefined): boolean =>
  row !== undefined && row.status !== 'unsupported' && row.status !== 'unavailable';

function datasetsOf(
  { datasets, roles }: Claim,
  variant: Variant,
  all: readonly DatasetRow[],
): (DatasetRow | undefined)[] {
  const onPaperData = all.filter(({ provenance }) => provenance === 'paper');
  if (!('slowFor' in datasets)) return datasets.map((id) => onPaperData.find((dataset) => dataset.id === id));
  // A cell is left out of a run because it is slow, so to leave out its dataset too would tilt the claim.
  const inRun = roles.filter((role) => all.some((dataset) => dataset.playing(role, variant)));
  const isLeftOut = (dataset: DatasetRow, role: Role): boolean =>
    inRun.includes(role) && !dataset.playing(role, variant);
  return onPaperData.filter(
    (dataset) =>
      dataset.isPublishedRow &&
      roles.every((role) => ran(dataset.playing(role, variant)) || isLeftOut(dataset, role)) &&
      datasets.slowFor.some(
        (role) =>
          isLeftOut(dataset, role) ||
          amountOf(dataset.playing(role, variant), datasets.phase, 'median', false).low > WORTH_TIMING,
      ),
  );
}

/** On the paper's own data only. The two times of a case are of one kind. */
export function casesOf(claim: Claim, variant: Variant, all: readonly DatasetRow[], withEstimates: boolean): Case[] {
  const engines = claim.roles.map((role) => all.map((dataset) => dataset.playing(role, variant)?.engine).find(Boolean));
  return datasetsOf(claim, variant, all).map((dataset) => {
    const rows = claim.roles.map((role) => dataset?.playing(role, variant));
    const [subject, rival] = rows.map((row, i) => ({
      row,
      leftOut: row || !dataset || !engines[i] ? undefined : { dataset: dataset.id, engine: engines[i] },
      amount: atPace(amountOf(row, claim.quantity, commonKind(rows), withEstimates), paceIn(claim, row, dataset)),
      guessedSeconds: row?.status === 'timeout' ? dataset!.ladder.plannedSeconds(row.engine) : undefined,
    })) as [Side, Side];
    return {
      subject,
      rival,
      ratio: quotient(rival.amount, subject.amount),
      noise: noiseOf(claim, subject.row, rival.row, paceIn(claim, rival.row, dataset)),
    };
  });
}
