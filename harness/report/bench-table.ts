import { publishedPhases } from '../../datasets/catalogue/published.js';
import { builtInEngine } from '../../engines/registry.js';
import { totalSeconds } from '../record/rows.js';
import type { Result } from '../record/schema.js';
import type { DatasetRow } from './grid.js';
import {
  formatCount,
  formatEstimate,
  formatProjection,
  formatPublished,
  formatRatio,
  formatSeconds,
  MISSING,
  memoryCell,
} from './numbers.js';
import { Ranking } from './ranking.js';
import { findsAtoms, hasTimeGap, yieldsOf } from './ratios.js';
import { toTerminal, wrapped } from './render-terminal.js';
import type { Table } from './table.js';

type Column = readonly [heading: string, cell: (row: Result) => string];

const NOISY = 0.25;
const DATA: Readonly<Record<Result['provenance'], string>> = {
  paper: "the paper's data",
  substitute: "substitute: real data, not the paper's",
  synthetic: 'synthetic: generated data',
  file: 'your file',
};

function paperSeconds({ paper }: DatasetRow, engine: string): string {
  return publishedPhases(paper, builtInEngine(engine)?.role).map(formatPublished).join('+') || MISSING;
}

function remarksOnFinished(row: Result): (string | false | null)[] {
  const { note, threads, spread, buildFrom, wallSeconds, firstRunSeconds } = row;
  return [
    note,
    (threads ?? 1) > 1 && `${threads} threads`,
    (spread ?? 0) > NOISY && 'noisy',
    buildFrom && `the build is that of ${buildFrom}`,
    hasTimeGap(row) &&
      `it reports ${formatSeconds(firstRunSeconds!)} s, but its process took ${formatSeconds(wallSeconds!)} s by our clock: a large gap`,
  ];
}

/** Why a row has no time, or what to bear in mind about it. */
function remark(row: Result): string {
  if (row.status === 'ok') return remarksOnFinished(row).filter(Boolean).join('; ');
  const { progress, estimate, projectedSeconds, buildFrom } = row;
  const done = progress?.total
    ? `, ${formatCount(progress.done)} of ${formatCount(progress.total)} ${progress.unit}`
    : '';
  const how = progress ? `after ${formatSeconds(progress.seconds)} s of ${progress.phase}${done}` : row.reason;
  return [
    `${row.status}: ${how}`,
    estimate && `${formatEstimate(estimate)} s in all`,
    projectedSeconds && `${formatProjection(projectedSeconds)} s at that pace`,
    buildFrom && `the build is that of ${buildFrom}`,
  ]
    .filter(Boolean)
    .join('; ');
}

/** For the line that says that a cell has finished. */
export function outcomeOf(row: Result): string {
  if (row.status !== 'ok') return remark(row);
  const warm = row.warm ? `, then ${formatSeconds(totalSeconds(row)!)} s warm` : '';
  return `${formatSeconds(row.firstRunSeconds!)} s${warm}`;
}

/** What an engine that is not ranked has found instead of the atoms. */
function lesserYield(row: Result): string {
  if (row.status !== 'ok' || findsAtoms(row)) return '';
  if (row.classes !== null) return `not ranked, since its ${formatCount(row.classes)} classes need not be the fewest`;
  return yieldsOf(row).length === 0
    ? 'not ranked, since it counts the PECs without listing them'
    : 'not ranked, since it does not find the empty PECs';
}

function countsSentence(dataset: DatasetRow): string {
  const { paper, provenance } = dataset;
  const ours = (
    [
      ['pecs', 'PECs'],
      ['emptyPecs', 'empty'],
      ['atoms', 'atoms'],
      ['edges', 'Hasse edges'],
    ] as const
  ).flatMap(([key, name]) => (dataset.count(key) === null ? [] : [`${formatCount(dataset.count(key))} ${name}`]));
  const found = ours.length > 0 ? `Found: ${ours.join(', ')}.` : '';
  if (!paper || provenance === 'synthetic') return found;
  const insertions = paper.insertions ? `, ${formatPublished(paper.insertions)} insertions` : '';
  const verdict = provenance === 'paper' ? `counts: ${dataset.agreement}` : 'on other data, so not comparable';
  return `${found}\nThe paper: ${formatPublished(paper.pecs)} PECs, ${formatPublished(paper.emptyPecs)} empty${insertions} (${verdict}).`.trim();
}

function timesTable(dataset: DatasetRow, ranking: Ranking, rows: readonly Result[]): Table {
  const orMissing = (seconds: number | null): string => (seconds === null ? MISSING : formatSeconds(seconds));
  const ratio = (row: Result): string => {
    const times = ranking.ratio(row);
    return times !== null ? formatRatio(times) : row.status === 'ok' ? 'unranked' : row.status;
  };
  const otherKind: Column =
    ranking.kind === 'median'
      ? ['First run s', (row) => orMissing(row.firstRunSeconds)]
      : ['Warm s', (row) => orMissing(row.warm ? totalSeconds(row) : null)];
  const columns: Column[] = [
    ['Engine', (row) => row.engine],
    ['Build s', (row) => orMissing(ranking.seconds(row, 'build'))],
    ['Check s', (row) => orMissing(ranking.seconds(row, 'emptiness'))],
    ['Ratio', ratio],
    otherKind,
    ['Wall s', (row) => orMissing(row.wallSeconds)],
    ['CPU s', (row) => orMissing(row.cpuSeconds)],
    ['MiB', memoryCell],
    ['Paper s', (row) => (dataset.provenance === 'synthetic' ? MISSING : paperSeconds(dataset, row.engine))],
  ];
  const used = columns.filter(([, cell]) => rows.some((row) => cell(row) !== MISSING));
  return {
    id: 'bench',
    title: '',
    caption: '',
    columns: used.map(([name]) => name),
    rows: rows.map((row) => used.map(([, cell]) => cell(row))),
  };
}

/** One dataset's results for a terminal of this width: the counts, the times, the remarks, and what won. */
export function benchReport(dataset: DatasetRow, width: number): string {
  const ranking = new Ranking(dataset.results);
  const others = dataset.results.filter((row) => !ranking.ranked.includes(row));
  const rows = [
    ...ranking.ranked,
    ...others.filter(({ status }) => status === 'ok'),
    ...others.filter(({ status }) => status !== 'ok'),
  ];
  const size = `${formatCount(dataset.size('rules'))} rules, ${formatCount(dataset.size('distinct'))} distinct`;
  const heading = [`${dataset.id} (${DATA[dataset.provenance]}): ${size}`, ...countsSentence(dataset).split('\n')];
  const remarks = rows.flatMap((row) => {
    const text = [lesserYield(row), remark(row)].filter(Boolean).join('; ');
    return text ? [`${row.engine}: ${text}`] : [];
  });
  const kind =
    ranking.kind === 'first'
      ? 'Build, check, CPU time and memory are those of the first run.'
      : "Build and check are warm medians. CPU time and memory are the first run's.";
  const ran = rows.filter(({ status }) => status !== 'unsupported');
  return [
    heading
      .filter(Boolean)
      .map((line) => wrapped(line, width))
      .join(''),
    ran.length > 0 && toTerminal(timesTable(dataset, ranking, ran), width),
    [kind, ...remarks].map((line) => wrapped(line, width, 2, 4)).join(''),
    wrapped(ranking.sentence, width),
  ]
    .filter(Boolean)
    .join('\n');
}
