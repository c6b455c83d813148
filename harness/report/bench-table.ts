import { publishedPhases } from '../../datasets/catalogue/published.js';
import { builtInEngine } from '../../engines/registry.js';
import { BUILDS } from '../record/builds.js';
import { formatShare, isWarm, totalSeconds } from '../record/rows.js';
import type { Result } from '../record/schema.js';
import { remarksOn, verdictOn } from './build-remarks.js';
import { DatasetRow } from './grid.js';
import { formatCount, formatPublished, formatSeconds, MISSING, markOf, memoryCell, ONE_RUN } from './numbers.js';
import { Ranking } from './ranking.js';
import { secondsAs } from './ratios.js';
import { toTerminal, wrapped } from './render-terminal.js';
import { type Column, type Table, tableOf } from './table.js';

const DATA: Readonly<Record<Result['provenance'], string>> = {
  paper: "the paper's data",
  substitute: "substitute: real data, not the paper's",
  synthetic: 'synthetic: generated data',
  file: 'your file',
};

function paperSeconds({ paper }: DatasetRow, engine: string): string {
  return publishedPhases(paper, builtInEngine(engine)?.role).map(formatPublished).join('+') || MISSING;
}

function countsOf(dataset: DatasetRow): string {
  const ours = (
    [
      ['pecs', 'PECs'],
      ['emptyPecs', 'empty'],
      ['atoms', 'atoms'],
      ['edges', 'Hasse edges'],
    ] as const
  ).flatMap(([key, name]) => (dataset.count(key) === null ? [] : [`${formatCount(dataset.count(key))} ${name}`]));
  return ours.join(', ');
}

function countsSentence(dataset: DatasetRow): string {
  const { paper, provenance } = dataset;
  const found = countsOf(dataset) && `Found: ${countsOf(dataset)}.`;
  if (!paper || provenance === 'synthetic') return found;
  const insertions = paper.insertions ? `, ${formatPublished(paper.insertions)} insertions` : '';
  const verdict = provenance === 'paper' ? `counts: ${dataset.agreement}` : 'on other data, so not comparable';
  return `${found}\nThe paper: ${formatPublished(paper.pecs)} PECs, ${formatPublished(paper.emptyPecs)} empty${insertions} (${verdict}).`.trim();
}

const orMissing = (seconds: number | null): string => (seconds === null ? MISSING : formatSeconds(seconds));

/** The first runs of the engines on one input, with their ratios. */
export function firstRunColumns(ranking: Ranking<Result>): Column<Result>[] {
  return [
    ['Build s', (row) => orMissing(secondsAs(row, 'build', 'first')) + markOf(row)],
    [
      'Check s',
      (row) => orMissing(secondsAs(row, 'emptiness', 'first')) + (row.emptinessSeconds === null ? '' : markOf(row)),
    ],
    ['Ratio', (row) => ranking.ratioCells(row)[0]],
    ['95%', (row) => ranking.ratioCells(row)[1]],
  ];
}

export function warmColumns(ranking: Ranking<Result>): Column<Result>[] {
  return [
    ['Warm s', (row) => orMissing(isWarm(row) ? totalSeconds(row) : null)],
    ['Warm ratio', (row) => ranking.warmRatioCell(row)],
  ];
}

function timesTable(rows: readonly Result[], more: (ranking: Ranking<Result>) => Column<Result>[]): Table {
  const ranking = new Ranking(BUILDS, rows);
  const ran = ranking.rows.filter(({ status }) => status !== 'unsupported');
  const columns: Column<Result>[] = [['Engine', (row) => row.engine], ...firstRunColumns(ranking), ...more(ranking)];
  return tableOf(
    columns.filter(([, cell]) => ran.some((row) => cell(row) !== MISSING)),
    ran,
  );
}

/** The largest rung that every engine has finished. */
export function commonRungOf({ id, ladder, rungs }: DatasetRow): DatasetRow | undefined {
  const { commonShare } = ladder;
  const rows = rungs.filter(({ share }) => share === commonShare);
  return rows.length > 0 ? new DatasetRow(id, rows) : undefined;
}

function rungReport(rung: DatasetRow, width: number): string {
  const { results } = rung;
  const agreement = results.some(({ status }) => status === 'wrong')
    ? 'MISMATCH'
    : results.length > 1
      ? 'they agree'
      : 'unchecked';
  const size = `${formatShare(results[0]!.share!)} of the matches (${formatCount(rung.size('distinct'))})`;
  const heading = `On ${size}, every engine finishes: ${countsOf(rung)} (counts: ${agreement}).`;
  return `${wrapped(heading, width)}\n${toTerminal(
    timesTable(results, () => [['MiB', memoryCell]]),
    width,
  )}`;
}

/** One dataset's results for a terminal of this width: the counts, the times, the remarks, and who is ahead. */
export function benchReport(dataset: DatasetRow, width: number): string {
  const { results, provenance } = dataset;
  const size = `${formatCount(dataset.size('rules'))} rules, ${formatCount(dataset.size('distinct'))} distinct`;
  const heading = [`${dataset.id} (${DATA[provenance]}): ${size}`, ...countsSentence(dataset).split('\n')];
  const times = timesTable(results, (ranking) => [
    ...warmColumns(ranking),
    ['Wall s', (row) => orMissing(row.wallSeconds)],
    ['CPU s', (row) => orMissing(row.cpuSeconds)],
    ['MiB', memoryCell],
    ['Paper s', (row) => (provenance === 'synthetic' ? MISSING : paperSeconds(dataset, row.engine))],
  ]);
  const rung = commonRungOf(dataset);
  const isTunedOnly = ({ engine }: Result): boolean =>
    builtInEngine(`${engine}-plain`) !== undefined && !dataset.of(`${engine}-plain`);
  const notes = [
    `Times are medians of first runs in fresh processes, and ${ONE_RUN} marks one that rests on a single run.`,
    ...(results.some(isTunedOnly)
      ? ["These are the tuned engines. For the paper's own algorithms, use --engine plain."]
      : []),
    ...remarksOn(dataset).map(([engine, remark]) => `${engine}: ${remark}`),
  ];
  return [
    heading
      .filter(Boolean)
      .map((line) => wrapped(line, width))
      .join(''),
    times.rows.length > 0 && toTerminal(times, width),
    rung && rungReport(rung, width),
    notes.map((line) => wrapped(line, width, 2, 4)).join(''),
    wrapped(verdictOn(dataset), width),
  ]
    .filter(Boolean)
    .join('\n');
}
