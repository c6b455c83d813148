// The verdict on a claim. It answers to the paper's own table first, and then to our measurements.

import type { Dataset } from '../../datasets/catalogue/catalogue.js';
import type { Variant } from '../../engines/engine.js';
import { enginePlaying } from '../../engines/registry.js';
import { hasInterval, type Ratio } from '../record/ratio.js';
import { type Bounds, isExact } from '../record/time.js';
import { formatCount, MISSING } from '../report/counts.js';
import type { DatasetRow } from '../report/grid.js';
import { LIST } from '../report/names.js';
import { formatRatio } from '../report/numbers.js';
import type { Claim } from './claims.js';
import { datasetsOf, measuredRatio, operationsOf, publishedRatio, rowsOf } from './evidence.js';
import { gapOf } from './native-gaps.js';
import { figureOf, formatBounds, NOT_MEASURED, rangeOf, statisticAt, statisticOf } from './statistics.js';

export type Verdict = 'holds' | 'does not hold' | 'too close to call' | 'not decided';

export interface Judgement {
  readonly claim: string;
  /** What the paper claims, what its own table gives on the datasets that we have, and what we measure on those. */
  readonly claimed: string;
  readonly published: string;
  readonly figure: string;
  /** How many of the claim's datasets those are. */
  readonly datasets: string;
  readonly verdict: Verdict;
  /** Why those figures give that verdict, in a sentence. */
  readonly reason: string;
}

type Finding = Pick<Judgement, 'verdict' | 'reason'>;

/** A claim about many datasets is not judged on a handful. */
const FEWEST_DATASETS = 5;
const MOST_ROWS_NAMED = 8;

const isInside = (range: Bounds, needed: Bounds): boolean => needed.low <= range.low && range.high <= needed.high;
const isOutside = (range: Bounds, needed: Bounds): boolean => range.high < needed.low || needed.high < range.low;
const undecided = (reason: string): Finding => ({ verdict: 'not decided', reason });

/** Our figure can say nothing against a claim that the paper's own table misses on the same datasets. */
function objectionOfTable(claim: Claim, present: readonly Dataset[]): Finding | undefined {
  const rangeOn = (datasets: readonly Dataset[]): Bounds =>
    rangeOf(
      claim,
      datasets.map((dataset) => publishedRatio(claim, dataset)),
    );
  const { needed, format } = statisticOf(claim);
  if (!isOutside(rangeOn(present), needed)) return undefined;
  const all = datasetsOf(claim);
  if (isOutside(rangeOn(all), needed))
    return undecided(
      `The paper's own table misses the claim even on all its rows, with ${formatBounds(rangeOn(all), format)}.`,
    );
  const lacking = all.filter((dataset) => !present.includes(dataset)).map(({ paperName }) => paperName!);
  const others = lacking.splice(MOST_ROWS_NAMED);
  const rows = LIST.format([...lacking, ...(others.length > 0 ? [`${others.length} more`] : [])]);
  return undecided(`The paper's own table misses the claim on these datasets. To judge it takes the rows of ${rows}.`);
}

/** A verdict must survive the noise. It is too close to call if no longer run could make one survive it. */
function findingOn(claim: Claim, ratios: readonly Ratio[], gap: number): Finding {
  const { name, needed, format } = statisticOf(claim);
  const range = rangeOf(claim, ratios);
  const unfinished = ratios.filter((ratio) => !isExact(ratio)).length;
  const allowances = [
    ...(claim.quantity === 'operations' ? [] : ['noise']),
    ...(unfinished > 0 ? [`${unfinished} unfinished`] : []),
  ];
  const start = allowances.length > 0 ? `Allowing for ${allowances.join(' and for ')}, the` : 'The';
  const shown = range.low === 0 && range.high < Infinity ? `0 to ${format(range.high)}` : formatBounds(range, format);
  // An interval stands beside the figure, and is not said again.
  const because = (relation: string): string =>
    ratios.every(hasInterval) ? `Its interval ${relation}.` : `${start} ${name} is ${shown}.`;
  if (isOutside(range, needed)) return { verdict: 'does not hold', reason: because('misses the claim') };
  if (!isInside(range, needed)) {
    const mayYetHold = statisticAt(claim, ratios, 'high', 'low') >= needed.low;
    const mayYetFail = statisticAt(claim, ratios, 'low', 'high') < needed.low;
    const reason = because(`includes the claimed ${format(needed.low)}`);
    return { verdict: unfinished > 0 && (mayYetHold || mayYetFail) ? 'not decided' : 'too close to call', reason };
  }
  const ifNative = ratios.map((ratio) => ({ ...ratio, low: ratio.low / gap }));
  if (isInside(rangeOf(claim, ifNative), needed)) return { verdict: 'holds', reason: because('meets the claim') };
  return {
    verdict: 'too close to call',
    reason: `It holds by less than the gap of up to ${formatRatio(gap)} between this record's ${claim.roles[1]} and the native program.`,
  };
}

/** What a bare ratio would leave unclear. */
function explained(
  claim: Claim,
  variant: Variant,
  figure: string,
  [first]: readonly (DatasetRow | undefined)[],
): string {
  if (claim.quantity !== 'operations' || figure === NOT_MEASURED) return figure;
  const [subject, rival] = rowsOf(claim, variant, first).map((row) => formatBounds(operationsOf(row)!, formatCount));
  return `${figure} (${rival} against ${subject})`;
}

function whyNotMeasured({ roles }: Claim, variant: Variant): Finding {
  const [subject, rival] = roles.map((role) => enginePlaying(role, variant)?.id);
  return undecided(
    rival
      ? `It takes ${subject} and ${rival}, on the paper's own data.`
      : `Our ${variant} ${roles[1]} is only a stand-in.`,
  );
}

export function judge(claim: Claim, variant: Variant, record: readonly DatasetRow[]): Judgement {
  const measuredOn = ({ id }: Dataset): DatasetRow | undefined =>
    record.find((dataset) => dataset.id === id && dataset.provenance === 'paper' && dataset.isAvailable);
  const all = datasetsOf(claim);
  const present = claim.over === 'each' ? all : all.filter(measuredOn);
  const datasets = present.map(measuredOn);
  const ratios = datasets.map((dataset) => measuredRatio(claim, variant, dataset));
  const figure = explained(claim, variant, figureOf(claim, ratios), datasets);
  const gap = gapOf(
    claim,
    datasets.map((dataset) => rowsOf(claim, variant, dataset)[1]),
  );
  const { needed, format } = statisticOf(claim);
  const finding = (): Finding => {
    if (figure === NOT_MEASURED) return whyNotMeasured(claim, variant);
    if (present.length < Math.min(FEWEST_DATASETS, all.length))
      return undecided(`It takes ${FEWEST_DATASETS} of its datasets to judge it.`);
    return objectionOfTable(claim, present) ?? findingOn(claim, ratios, gap);
  };
  return {
    claim: claim.text,
    claimed: claim.over === 'alike' ? formatBounds(needed, format) : format(needed.low),
    published: figureOf(
      claim,
      present.map((dataset) => publishedRatio(claim, dataset)),
    ).replace(NOT_MEASURED, MISSING),
    figure,
    datasets: `${datasets.filter(Boolean).length} of ${all.length}`,
    ...finding(),
  };
}
