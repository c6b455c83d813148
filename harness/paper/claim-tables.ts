import { MISSING } from '../report/counts.js';
import type { DatasetRow } from '../report/grid.js';
import { type Column, type Table, tableOf } from '../report/table.js';
import { CLAIMS, type Claim, HEADLINE_CLAIMS } from './claims.js';
import { type Judgement, judge } from './judge.js';
import { NOT_MEASURED } from './statistics.js';

const METHOD =
  "A ratio is the other engine's time or memory over #PEC's. A claim that names no dataset is about those on which the paper's table has over 100 ms. " +
  "Its table and our plain engines, which are our implementations and not the authors', are summed up alike on those that we have. " +
  'Brackets hold 95% intervals. The last column shows what remains of a claim once every engine has our speed-ups.';

type Pair = readonly [plain: Judgement, tuned: Judgement];

const isMeasured = ({ figure }: Judgement): boolean => figure !== NOT_MEASURED;

const FIGURES: Column<Pair>[] = [
  ['Claimed', ([{ claimed }]) => claimed],
  ["The paper's table", ([{ published }]) => published],
  ['Datasets', ([{ datasets }]) => datasets],
];

export function claimsTable(
  claims: readonly Claim[],
  datasets: readonly DatasetRow[],
): Omit<Table, 'id' | 'title' | 'caption'> {
  const pairs = claims.map((claim): Pair => [judge(claim, 'plain', datasets), judge(claim, 'tuned', datasets)]);
  const columns: Column<Pair>[] = [
    ['Claim', ([{ claim }]) => claim],
    ['Verdict', ([{ verdict }]) => verdict],
    ...FIGURES.toSpliced(-1, 0, ['Measured', ([{ figure }]) => figure]),
    // A plain verdict shows in the figures.
    ['Why', ([{ verdict, reason }]) => (verdict === 'holds' || verdict === 'does not hold' ? '' : reason)],
    ['After our tuning', ([, tuned]) => (isMeasured(tuned) ? `${tuned.verdict}: ${tuned.figure}` : MISSING)],
  ];
  const inCsv: Column<Pair>[] = [
    ['Claim', ([{ claim }]) => claim],
    ['Here', ([, { figure }]) => figure],
    ['Verdict', ([, { verdict }]) => verdict],
    ['Here (plain)', ([{ figure }]) => figure],
    ['Verdict (plain)', ([{ verdict }]) => verdict],
    ['Why', ([, { reason }]) => reason],
    ['Why (plain)', ([{ reason }]) => reason],
    ...FIGURES,
  ];
  return { ...tableOf(columns, pairs), csv: tableOf(inCsv, pairs) };
}

export function judgesHeadlineClaims(datasets: readonly DatasetRow[]): boolean {
  return HEADLINE_CLAIMS.some((claim) =>
    (['plain', 'tuned'] as const).some((variant) => judge(claim, variant, datasets).verdict !== 'not decided'),
  );
}

export function headlineClaimsTable(datasets: readonly DatasetRow[]): Table {
  return {
    ...claimsTable(HEADLINE_CLAIMS, datasets),
    id: 'headline-claims',
    title: "The paper's headline claims",
    caption: `Each is judged on the median dataset. ${METHOD}`,
  };
}

export function detailedClaimsTable(datasets: readonly DatasetRow[]): Table {
  return { ...claimsTable(CLAIMS, datasets), id: 'claims', title: "The paper's claims in detail", caption: METHOD };
}
