// Which cells to run again, and for how long, so that a claim gets a verdict.

import type { Variant } from '../../engines/engine.js';
import type { Result } from '../record/schema.js';
import type { DatasetRow } from '../report/grid.js';
import { formatDuration } from '../report/numbers.js';
import type { Claim } from './claims.js';
import { ALL_CLAIMS } from './claims.js';
import type { Case, Side } from './evidence.js';
import { allowanceFor, casesOf } from './evidence.js';
import { FEWEST_DATASETS, isMetBy, judge } from './judge.js';

export interface Rerun {
  readonly dataset: string;
  readonly engine: string;
  readonly timeoutSeconds: number;
  /** What it is expected to take. That is less than the limit if its ladder says that it will finish. */
  readonly seconds: number;
}

export interface OpenClaim {
  readonly claim: Claim;
  readonly variant: Variant;
  /** The cheapest first. None if more time cannot help. */
  readonly reruns: readonly Rerun[];
  readonly seconds: number;
}

/** A limit is set a little past what is needed, since the next run will not have quite the same speed. */
const HEADROOM = 1.1;
/** A cell that must finish gets this many times its expected time, which may be off by three. */
const TO_FINISH = 4;
/** A check, or a cell that has never run, is given this long at first. A check then finishes, or its sample gives an estimate. */
const FIRST_SAMPLE_SECONDS = 60;

const costOf = (reruns: readonly Rerun[]): number => reruns.reduce((sum, { seconds }) => sum + seconds, 0);
const elapsed = ({ progress, timeoutSeconds }: Result): number =>
  progress ? (progress.earlierSeconds ?? 0) + progress.seconds : (timeoutSeconds ?? 0);

/** Infinity if nothing is known. */
function timeToFinish({ row, guessedSeconds }: Side): number {
  if (row!.estimate) return (row!.progress?.earlierSeconds ?? 0) + row!.estimate.seconds;
  return guessedSeconds === undefined ? Infinity : Math.max(guessedSeconds, 2 * elapsed(row!));
}

function rerun(side: Side, wanted: number): Rerun {
  const { dataset, engine } = side.row!;
  const timeoutSeconds = Math.ceil(Math.max(wanted, HEADROOM * elapsed(side.row!)));
  return { dataset, engine, timeoutSeconds, seconds: Math.min(timeoutSeconds, timeToFinish(side)) };
}

function toFinish(side: Side): Rerun {
  return rerun(side, TO_FINISH * (Number.isFinite(timeToFinish(side)) ? timeToFinish(side) : elapsed(side.row!)));
}

/** A limit at which the rival will have needed `amount`, unless it finishes first. */
function toReach({ quantity }: Claim, { rival, subject }: Case, amount: number): Rerun {
  const row = rival.row!;
  if (quantity === 'memory') return toFinish(rival);
  if (quantity === 'operations')
    return rival.amount.low > 0 ? rerun(rival, (HEADROOM * elapsed(row) * amount) / rival.amount.low) : toFinish(rival);
  if (quantity !== 'emptiness') return rerun(rival, HEADROOM * amount);
  // A longer limit means a larger sample, and so a narrower interval.
  if (row.estimate) return rerun(rival, TO_FINISH * (row.timeoutSeconds ?? 0));
  const build = row.progress?.earlierSeconds || subject.row!.buildSeconds || elapsed(row);
  return rerun(
    rival,
    Math.max(
      2 * build + Math.min(HEADROOM * amount, FIRST_SAMPLE_SECONDS),
      row.progress?.phase === 'build' ? 0 : 2 * elapsed(row),
    ),
  );
}

/** What it takes to show that this case's ratio reaches `goal`, or that it does not. Undefined if time cannot help. */
function rerunsFor(claim: Claim, one: Case, goal: number): Rerun[] | undefined {
  const { subject, rival } = one;
  const leftOut = [subject, rival].flatMap((side) => side.leftOut ?? []);
  if (leftOut.length > 0)
    return leftOut.map((cell) => ({ ...cell, timeoutSeconds: FIRST_SAMPLE_SECONDS, seconds: FIRST_SAMPLE_SECONDS }));
  const rows = [subject.row, rival.row];
  if (!rows.every((row) => row?.status === 'ok' || row?.status === 'timeout') || one.ratio.low === one.ratio.high)
    return undefined;
  if (subject.row!.status === 'ok') return [toReach(claim, one, goal * subject.amount.low)];
  // The rival's limit depends on the subject's amount, so that is run first. Until then this is only a guess.
  const first = toFinish(subject);
  const guess = claim.quantity === 'build' || claim.quantity === 'total' ? goal * first.seconds : first.seconds;
  if (rival.row!.status === 'ok') return [first];
  const second = rerun(rival, guess);
  return [first, { ...second, seconds: Math.max(first.seconds, second.seconds) }];
}

/** The cheapest cases that are short of the goal, until the claim would be met if they all reached it. */
function rerunsForShare(claim: Claim, cases: readonly Case[], goal: number): Rerun[] {
  const ratios = cases.map(({ ratio }) => (ratio.low >= goal ? Infinity : 0));
  const options = cases.flatMap((one, i) => {
    const reruns = one.ratio.low < goal && one.ratio.high >= goal ? rerunsFor(claim, one, goal) : undefined;
    return reruns ? [{ i, reruns }] : [];
  });
  const chosen: Rerun[] = [];
  for (const { i, reruns } of options.sort((a, b) => costOf(a.reruns) - costOf(b.reruns))) {
    if (isMetBy(claim, ratios)) break;
    ratios[i] = Infinity;
    chosen.push(...reruns);
  }
  return chosen;
}

/** A second of the rival's time adds most to the mean where the subject is quickest, until the rival finishes there. */
function rerunsForMean(claim: Claim, cases: readonly Case[], goal: number): Rerun[] {
  let shortfall = cases.reduce((sum, { ratio }) => sum + goal - ratio.low, 0);
  const chosen: Rerun[] = [];
  for (const one of cases.toSorted((a, b) => a.subject.amount.high - b.subject.amount.high || 0)) {
    const reruns = shortfall > 0 ? rerunsFor(claim, one, one.ratio.low + shortfall) : undefined;
    if (!reruns) continue;
    chosen.push(...reruns);
    if (one.subject.row?.status === 'ok')
      shortfall -= Math.max(0, reruns[0]!.seconds / one.subject.amount.low - one.ratio.low);
  }
  return chosen;
}

function rerunsToDecide(claim: Claim, cases: readonly Case[]): Rerun[] {
  if (claim.over !== 'each' && cases.length < FEWEST_DATASETS) return [];
  if (claim.over === 'alike') {
    const missing = FEWEST_DATASETS - cases.filter(({ ratio }) => ratio.low === ratio.high).length;
    const options = cases.map((one) => rerunsFor(claim, one, 1)).filter((reruns) => reruns !== undefined);
    return options
      .sort((a, b) => costOf(a) - costOf(b))
      .slice(0, missing)
      .flat();
  }
  // If it can no longer hold beyond the noise, it remains to tell a close call from a refutation.
  const noise = allowanceFor(claim).high;
  const mayHold = isMetBy(
    claim,
    cases.map(({ ratio }) => ratio.high / noise),
  );
  const goal = mayHold ? claim.factor * noise : claim.factor / noise;
  return claim.over === 'mean' ? rerunsForMean(claim, cases, goal) : rerunsForShare(claim, cases, goal);
}

/** The claims with no verdict, the cheapest to decide first. */
export function openClaims(datasets: readonly DatasetRow[]): OpenClaim[] {
  return (['plain', 'tuned'] as const)
    .flatMap((variant) =>
      ALL_CLAIMS.filter((claim) => judge(claim, variant, datasets).verdict === 'not decided').map((claim) => {
        const reruns = rerunsToDecide(claim, casesOf(claim, variant, datasets, true)).sort(
          (a, b) => a.seconds - b.seconds,
        );
        return { claim, variant, reruns, seconds: costOf(reruns) };
      }),
    )
    .sort((a, b) => a.seconds - b.seconds);
}

export function describeCost({ claim, variant, reruns, seconds }: OpenClaim): string {
  const cells = `${reruns.length} cell${reruns.length === 1 ? '' : 's'}`;
  const limits = reruns.reduce((sum, { timeoutSeconds }) => sum + timeoutSeconds, 0);
  const cost =
    reruns.length === 0
      ? 'More time cannot decide it: its cells are missing, or failed in another way.'
      : `It would cost about ${formatDuration(seconds)} for ${cells}, whose limits add up to ${formatDuration(limits)}.`;
  return `Still open (${variant}): ${claim.text}. ${cost}`;
}
