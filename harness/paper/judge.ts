import type { Variant } from '../../engines/engine.js';
import type { DatasetRow } from '../report/grid.js';
import { formatCount, formatInterval, formatRatio } from '../report/numbers.js';
import type { Claim } from './claims.js';
import { CLAIMS } from './claims.js';
import type { Bounds, Case } from './evidence.js';
import { allowanceFor, casesOf, known } from './evidence.js';

export type Verdict = 'holds' | 'does not hold' | 'too close to call' | 'not decided';

export interface Judgement {
  readonly claim: string;
  readonly figure: string;
  readonly verdict: Verdict;
}

/** A claim about many datasets is not judged on a handful. */
export const FEWEST_DATASETS = 5;

type Ratio = Pick<Case, 'ratio' | 'noise'>;
type End = keyof Bounds;

/** Unlike the library's, it keeps an infinite bound infinite. */
const mean = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0) / values.length;

/** Shares are rounded as the paper rounds them: its 95% is 37 of 39. */
function percentReaching(ratios: readonly number[], factor: number): number {
  return Math.round((100 * ratios.filter((ratio) => ratio >= factor).length) / ratios.length);
}

/** Whether the claim would be true if these were the ratios. */
export function isMetBy({ over, factor }: Claim, ratios: readonly number[]): boolean {
  if (over === 'each') return ratios.every((ratio) => ratio >= factor);
  if (over === 'alike') return ratios[0]! * factor >= 1;
  return over === 'mean' ? mean(ratios) >= factor : percentReaching(ratios, factor) >= over.percent;
}

/** The ratios at one end of their bounds, moved by their noise towards `end`. */
function withNoise({ over }: Claim, cases: readonly Ratio[], bound: End, end: End): number[] {
  const moved = cases.map(({ ratio, noise }) => ratio[bound] * noise[end]);
  if (over !== 'mean') return moved;
  // Measured errors are independent, so in a mean they partly cancel. A flat allowance gives no ground to assume that.
  const errors = cases.flatMap(({ ratio, noise }, i) => (noise.isMeasured ? [moved[i]! - ratio[bound]] : []));
  const centre = mean(cases.map(({ ratio, noise }, i) => (noise.isMeasured ? ratio[bound] : moved[i]!)));
  return [centre + ((end === 'low' ? -1 : 1) * Math.hypot(...errors)) / cases.length];
}

/** A verdict must survive the noise. It is too close to call if no longer run could make one survive it. */
function verdictOn(claim: Claim, cases: readonly Ratio[]): Verdict {
  const isMet = (bound: End, end: End): boolean => isMetBy(claim, withNoise(claim, cases, bound, end));
  if (isMet('low', 'low')) return 'holds';
  if (!isMet('high', 'high')) return 'does not hold';
  return isMet('low', 'high') && !isMet('high', 'low') ? 'too close to call' : 'not decided';
}

function show({ low, high }: Bounds, format: (value: number) => string = formatRatio): string {
  if (format(low) === format(high)) return format(low);
  if (high === Infinity) return low === 0 ? 'not measured' : `at least ${format(low)}`;
  return low === 0 ? `at most ${format(high)}` : `${format(low)} to ${format(high)}`;
}

/** A figure, with its 95% interval if every ratio in it has one. */
function summarised(
  claim: Claim,
  cases: readonly Case[],
  summary: (ratios: number[]) => number,
  format = formatRatio,
): string {
  const [low, high] = (['low', 'high'] as const).map((bound) => summary(cases.map(({ ratio }) => ratio[bound]))) as [
    number,
    number,
  ];
  const interval = [
    summary(withNoise(claim, cases, 'low', 'low')),
    summary(withNoise(claim, cases, 'high', 'high')),
  ] as const;
  return `${show({ low, high }, format)}${cases.every(({ noise }) => noise.isMeasured) ? ` ${formatInterval(interval)}` : ''}`;
}

function figureOf(claim: Claim, cases: readonly Case[]): string {
  const { over, factor, quantity, roles } = claim;
  if (over === 'mean') return summarised(claim, cases, mean);
  if (typeof over === 'object')
    return summarised(
      claim,
      cases,
      (ratios) => percentReaching(ratios, factor),
      (percent) => `${percent}%`,
    );
  const ratios = cases.map((one) => summarised(claim, [one], mean)).join(' and ');
  const [{ rival, subject }] = cases as [Case];
  if (ratios === 'not measured') return ratios;
  if (quantity === 'operations')
    return `${ratios} (${show(rival.amount, formatCount)} against ${show(subject.amount, formatCount)})`;
  // "Faster" has no factor to go by, so the figure must say which way round it is.
  return factor === 1
    ? `${roles[1]}'s ${quantity === 'memory' ? 'memory' : 'time'} over ${roles[0]}'s: ${ratios}`
    : ratios;
}

function overDatasets(judgement: Judgement, datasets: number): Judgement {
  if (datasets === 0) return { ...judgement, figure: 'not measured', verdict: 'not decided' };
  const figure = `${judgement.figure}, on ${datasets} dataset${datasets === 1 ? '' : 's'}`;
  return datasets < FEWEST_DATASETS
    ? { ...judgement, figure: `${figure} (too few)`, verdict: 'not decided' }
    : { ...judgement, figure };
}

function judgeAlike(claim: Claim, cases: readonly Case[]): Judgement {
  const measured = cases.filter(({ ratio }) => ratio.low === ratio.high);
  const ratio =
    mean(measured.map(({ rival }) => rival.amount.low)) / mean(measured.map(({ subject }) => subject.amount.low));
  const verdict = verdictOn(claim, [{ ratio: known(Math.min(ratio, 1 / ratio)), noise: allowanceFor(claim) }]);
  return overDatasets(
    { claim: claim.text, figure: `${claim.roles[1]} uses ${formatRatio(ratio)} as much`, verdict },
    measured.length,
  );
}

function judgeCases(claim: Claim, cases: readonly Case[]): Judgement {
  if (claim.over === 'alike') return judgeAlike(claim, cases);
  const judgement = {
    claim: claim.text,
    figure: figureOf(claim, cases),
    verdict: verdictOn(claim, cases),
  };
  return claim.over === 'each' ? judgement : overDatasets(judgement, cases.length);
}

/** Estimates enter only where the measured bounds leave the claim open, and the figure then says so. */
export function judge(claim: Claim, variant: Variant, datasets: readonly DatasetRow[]): Judgement {
  const [measured, estimated] = [false, true].map((withEstimates) =>
    judgeCases(claim, casesOf(claim, variant, datasets, withEstimates)),
  ) as [Judgement, Judgement];
  if (
    measured.verdict !== 'not decided' ||
    (measured.figure === estimated.figure && measured.verdict === estimated.verdict)
  )
    return measured;
  return { ...estimated, figure: `estimated from samples: ${estimated.figure}` };
}

/** The paper's performance claims, by its own method, on its own data only. */
export function judgeClaims(datasets: readonly DatasetRow[], variant: Variant = 'tuned'): Judgement[] {
  return CLAIMS.map((claim) => judge(claim, variant, datasets));
}
