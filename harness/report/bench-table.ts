import { publishedTotal } from '../../datasets/catalogue/published.js';
import { builtInEngine } from '../../engines/registry.js';
import { BUILDS } from '../record/builds.js';
import { formatShare } from '../record/rows.js';
import type { Result } from '../record/schema.js';
import { remarksOn, verdictOn } from './build-remarks.js';
import { formatCount, MISSING } from './counts.js';
import type { DatasetRow } from './grid.js';
import { LIST } from './names.js';
import { figureCell, formatPublished, marksIn, memoryCell, TIME_LEGEND } from './numbers.js';
import { busyNote, Ranking } from './ranking.js';
import { toTerminal, wrapped } from './render-terminal.js';
import { type Column, type Table, tableOf } from './table.js';

const DATA: Readonly<Record<Result['provenance'], string>> = {
  paper: "the paper's data",
  substitute: "substitute: real data, not the paper's",
  synthetic: 'synthetic: generated data',
  file: 'your file',
};

/** Enough for every engine but SAT on the largest of the paper's datasets. */
const AMPLE_SECONDS = 3600;

function countsOf(dataset: DatasetRow): string {
  const names = [
    ['pecs', 'PECs'],
    ['emptyPecs', 'empty'],
    ['atoms', 'atoms'],
  ] as const;
  return names
    .flatMap(([key, name]) => (dataset.count(key) === null ? [] : `${formatCount(dataset.count(key))} ${name}`))
    .join(', ');
}

function headingOf(dataset: DatasetRow): string[] {
  const { id, paper, provenance } = dataset;
  const verdict = provenance === 'paper' ? `counts: ${dataset.agreement}` : 'on other data, so not comparable';
  return [
    `${id} (${DATA[provenance]}): ${formatCount(dataset.size('rules'))} rules, ${formatCount(dataset.size('distinct'))} distinct`,
    ...(countsOf(dataset) ? [`Found: ${countsOf(dataset)}.`] : []),
    ...(paper && provenance !== 'synthetic'
      ? [`The paper: ${formatPublished(paper.pecs)} PECs, ${formatPublished(paper.emptyPecs)} empty (${verdict}).`]
      : []),
  ];
}

/** Each engine's time, with its ratio to the fastest. A subsample has only first runs. */
export function timeColumns({ results }: DatasetRow, ranking: Ranking<Result>): Column<Result>[] {
  const isSubsample = results[0]!.share !== undefined;
  return [
    [
      isSubsample ? 'First run s' : 'Time s',
      (row) => figureCell(row, results, 'total', isSubsample ? 'first' : 'steady'),
    ],
    [isSubsample ? 'Ratio of first runs' : 'Ratio', (row) => ranking.ratioCells(row)[0]],
    ['95%', (row) => ranking.ratioCells(row)[1]],
  ];
}

export const firstRunCell = (row: Result, { results }: DatasetRow): string =>
  row.status === 'ok' ? figureCell(row, results, 'total', 'first') : MISSING;

function timesTable(dataset: DatasetRow, more: readonly Column<Result>[]): Table {
  const ranking = new Ranking(BUILDS, dataset.results);
  const ran = ranking.rows.filter(({ status }) => status !== 'unsupported');
  const columns: Column<Result>[] = [['Engine', (row) => row.engine], ...timeColumns(dataset, ranking), ...more];
  return tableOf(
    columns.filter(([, cell]) => ran.some((row) => cell(row) !== MISSING)),
    ran,
  );
}

function subsampleReport(subsample: DatasetRow, width: number): string {
  const { results } = subsample;
  const isWrong = results.some(({ status }) => status === 'wrong');
  const agreement = isWrong ? 'MISMATCH' : results.length > 1 ? 'they agree' : 'unchecked';
  const size = `${formatShare(results[0]!.share!)} of the rules`;
  const heading = `Every engine finishes on ${size}: ${countsOf(subsample)} (counts: ${agreement}).`;
  return `${wrapped(heading, width)}\n${toTerminal(timesTable(subsample, []), width)}`;
}

function howToGetMore({ results }: DatasetRow): string[] {
  const stopped = results.filter(({ status }) => status === 'timeout');
  const skipped = stopped.filter((row) => row.skipped).map(({ engine }) => engine);
  if (stopped.length === 0) return [];
  const limit = stopped[0]!.timeoutSeconds ?? 0;
  const why = `Skipped, as likely to take over ${limit} s: ${LIST.format(skipped)}. `;
  return [
    `${skipped.length > 0 ? why : ''}For the missing times, run this again with a higher limit, such as --timeout ${Math.max(AMPLE_SECONDS, 10 * limit)}.`,
  ];
}

/** One dataset's results for a terminal of this width: the counts, the times, the remarks, and who is ahead. */
export function benchReport(dataset: DatasetRow, width: number, willFinish = false): string {
  const { results, subsamples, provenance, paper, commonSubsample } = dataset;
  const paperSeconds = ({ engine }: Result): string =>
    provenance === 'synthetic' ? MISSING : formatPublished(publishedTotal(paper, builtInEngine(engine)?.role));
  const times = timesTable(dataset, [
    ['First run s', (row) => (results.some(({ warm }) => warm) ? firstRunCell(row, dataset) : MISSING)],
    ['MiB', memoryCell],
    ["Paper's s", paperSeconds],
  ]);
  const notes = [
    TIME_LEGEND,
    ...marksIn(times.rows),
    ...remarksOn(dataset).flatMap(([row, remark]) => (row.skipped ? [] : `${row.engine}: ${remark}`)),
  ];
  const paragraph = (lines: readonly string[]): string => lines.map((line) => wrapped(line, width)).join('');
  return [
    paragraph(headingOf(dataset)),
    times.rows.length > 0 && toTerminal(times, width),
    notes.map((line) => wrapped(line, width, 2, 4)).join(''),
    commonSubsample && subsampleReport(commonSubsample, width),
    paragraph([
      ...busyNote([...results, ...subsamples]),
      verdictOn(dataset),
      ...(willFinish ? [] : howToGetMore(dataset)),
    ]),
  ]
    .filter(Boolean)
    .join('\n');
}
