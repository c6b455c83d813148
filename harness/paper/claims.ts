import { NO_FLAGS } from '../../datasets/catalogue/catalogue.js';
import type { Phase } from '../../datasets/catalogue/published.js';
import type { Result } from '../record/schema.js';
import type { DatasetRow } from '../report/grid.js';
import { formatCount, formatRatio, lowerBound, secondsIn } from '../report/numbers.js';

export interface Claim {
  readonly claim: string;
  readonly figure: string;
  readonly verdict: 'holds' | 'does not hold' | 'not decided';
}

/** A quantity that may be known only within bounds: a timeout is a bound, never a time. */
interface Bounds {
  readonly low: number;
  readonly high: number;
}

/** The paper leaves out datasets that take less than this. */
const WORTH_TIMING = 0.1;
/** A claim about many datasets is not judged on a handful. */
const FEWEST_DATASETS = 5;
const LARGE = ['azure', 'stanford-full/all'];
const UNKNOWN: Bounds = { low: 0, high: Infinity };

const exact = (value: number): Bounds => ({ low: value, high: value });

function time(row: Result | undefined, phase: Phase): Bounds {
  const seconds = secondsIn(row, phase);
  return seconds === null ? { low: lowerBound(row, phase) ?? 0, high: Infinity } : exact(seconds);
}

/** Above the idle process's, since a C++ program starts from next to nothing. */
function memory(row: Result | undefined): Bounds {
  return row?.status === 'ok' && row.peakMemoryMiB !== null
    ? exact(row.peakMemoryMiB - (row.idleMemoryMiB ?? 0))
    : UNKNOWN;
}

function operations(row: Result | undefined): Bounds {
  return row?.status === 'ok' && row.operations !== null
    ? exact(row.operations)
    : { low: row?.progress?.operations ?? 0, high: Infinity };
}

function ratio(a: Bounds, b: Bounds): Bounds {
  return { low: a.low === 0 ? 0 : a.low / b.high, high: b.low === 0 ? Infinity : a.high / b.low };
}

function mean(values: readonly Bounds[]): Bounds {
  const average = (side: keyof Bounds): number => values.reduce((sum, value) => sum + value[side], 0) / values.length;
  return values.length > 0 ? { low: average('low'), high: average('high') } : UNKNOWN;
}

function show({ low, high }: Bounds, format: (value: number) => string = formatRatio): string {
  if (low === high) return format(low);
  if (high === Infinity) return low === 0 ? 'not measured' : `at least ${format(low)}`;
  return low === 0 ? `at most ${format(high)}` : `${format(low)} to ${format(high)}`;
}

function atLeast(claim: string, value: Bounds, target: number, figure = show(value)): Claim {
  return {
    claim,
    figure,
    verdict: value.low >= target ? 'holds' : value.high < target ? 'does not hold' : 'not decided',
  };
}

function overDatasets(claim: Claim, datasets: number): Claim {
  if (datasets === 0) return { ...claim, figure: 'not measured', verdict: 'not decided' };
  const figure = `${claim.figure}, on ${datasets} dataset${datasets === 1 ? '' : 's'}`;
  return datasets < FEWEST_DATASETS
    ? { ...claim, figure: `${figure} (too few)`, verdict: 'not decided' }
    : { ...claim, figure };
}

/** Shares are rounded as the paper rounds them: its 95% is 37 of 39. */
function shareAtLeast(claim: string, ratios: readonly Bounds[], factor: number, percent: number): Claim {
  const share = (side: keyof Bounds): number =>
    Math.round((100 * ratios.filter((value) => value[side] >= factor).length) / ratios.length);
  const bounds = { low: share('low'), high: share('high') };
  return overDatasets(
    atLeast(
      claim,
      bounds,
      percent,
      show(bounds, (value) => `${value}%`),
    ),
    ratios.length,
  );
}

function meanAtLeast(claim: string, ratios: readonly Bounds[], factor: number): Claim {
  return overDatasets(atLeast(claim, mean(ratios), factor), ratios.length);
}

const ran = (row: Result | undefined): boolean =>
  row !== undefined && row.status !== 'unsupported' && row.status !== 'unavailable';

function speedUp(dataset: DatasetRow | undefined, rival: string, phase: Phase): Bounds {
  return ratio(time(dataset?.of(rival), phase), time(dataset?.of('sharp-pec'), phase));
}

function againstApv(datasets: readonly DatasetRow[]): Claim[] {
  const slow = datasets.filter(
    (row) => ran(row.of('apv')) && ['apv', 'sharp-pec'].some((id) => time(row.of(id), 'total').low > WORTH_TIMING),
  );
  const ratios = slow.map((row) => speedUp(row, 'apv', 'total'));
  const finished = slow.filter((row) => ['apv', 'sharp-pec'].every((id) => memory(row.of(id)) !== UNKNOWN));
  const [apv, sharp] = ['apv', 'sharp-pec'].map((id) => mean(finished.map((row) => memory(row.of(id)))).low) as [
    number,
    number,
  ];
  const alike = atLeast(
    'APV and #PEC use about the same memory on average (within 2x)',
    exact(Math.min(apv / sharp, sharp / apv)),
    0.5,
    `APV uses ${formatRatio(apv / sharp)} as much`,
  );
  return [
    shareAtLeast('#PEC is at least 10x faster than APV on 95% of datasets', ratios, 10, 95),
    shareAtLeast('#PEC is at least 100x faster than APV on 25% of datasets', ratios, 100, 25),
    meanAtLeast('#PEC is at least 80x faster than APV on average', ratios, 80),
    overDatasets(alike, finished.length),
  ];
}

function againstDdnf(datasets: readonly DatasetRow[], find: (id: string) => DatasetRow | undefined): Claim[] {
  const slow = datasets.filter(
    (row) => ran(row.of('ddnf')) && ['ddnf', 'sharp-pec'].some((id) => time(row.of(id), 'build').low > WORTH_TIMING),
  );
  const large = LARGE.map((id) => speedUp(find(id), 'ddnf', 'build'));
  const least = { low: Math.min(...large.map(({ low }) => low)), high: Math.min(...large.map(({ high }) => high)) };
  const [theirs, ours] = ['ddnf', 'sharp-pec'].map((id) => operations(find('stanford-full/all')?.of(id))) as [
    Bounds,
    Bounds,
  ];
  const counted = `${show(ratio(theirs, ours))} (${show(theirs, formatCount)} against ${show(ours, formatCount)})`;
  return [
    shareAtLeast(
      '#PEC builds faster than ddNF on every dataset',
      slow.map((row) => speedUp(row, 'ddnf', 'build')),
      1,
      100,
    ),
    atLeast(
      '#PEC builds over 10x faster than ddNF on Azure-DC and Stanford-Full/All',
      least,
      10,
      large.map((value) => show(value)).join(' and '),
    ),
    atLeast("#PEC builds about 30x faster than ddNF on Azure-DC (27x in the paper's table)", large[0]!, 27),
    atLeast('ddNF needs 20x as many operations on Stanford-Full/All', ratio(theirs, ours), 20, counted),
  ];
}

function againstChecks(datasets: readonly DatasetRow[], find: (id: string) => DatasetRow | undefined): Claim[] {
  const slow = datasets.filter((row) => time(row.of('sharp-pec'), 'total').low > WORTH_TIMING);
  const against = (rival: string, name: string, average: number): Claim[] => {
    const ratios = slow.filter((row) => ran(row.of(rival))).map((row) => speedUp(row, rival, 'emptiness'));
    return [
      shareAtLeast(`Counting is at least 10x faster than ${name} on 95% of datasets`, ratios, 10, 95),
      meanAtLeast(`Counting is at least ${average}x faster than ${name} on average`, ratios, average),
    ];
  };
  return [
    ...against('smt-emptiness', 'SAT', 500),
    ...against('bdd-emptiness', 'BDDs', 200),
    atLeast(
      'Counting is at least 127x faster than BDDs on Stanford-Full/All',
      speedUp(find('stanford-full/all'), 'bdd-emptiness', 'emptiness'),
      127,
    ),
  ];
}

function againstVeriflow(dataset: DatasetRow | undefined): Claim[] {
  const [time, space] = [
    speedUp(dataset, 'veriflow', 'total'),
    ratio(memory(dataset?.of('veriflow')), memory(dataset?.of('sharp-pec'))),
  ];
  return [
    atLeast('#PEC is faster than Veriflow', time, 1, `Veriflow's time over #PEC's: ${show(time)}`),
    atLeast('#PEC needs less memory than Veriflow', space, 1, `Veriflow's memory over #PEC's: ${show(space)}`),
  ];
}

/** The paper's performance claims, by its own method, on its own data only. */
export function judgeClaims(all: readonly DatasetRow[]): Claim[] {
  const onPaperData = all.filter((row) => row.provenance === 'paper' && ran(row.of('sharp-pec')));
  const find = (id: string): DatasetRow | undefined => onPaperData.find((row) => row.id === id);
  const published = onPaperData.filter(({ isPublishedRow }) => isPublishedRow);
  return [
    ...againstApv(published),
    ...againstDdnf(published, find),
    ...againstChecks(published, find),
    ...againstVeriflow(find(NO_FLAGS)),
  ];
}
