import type { Phase } from '../../datasets/catalogue/published.js';
import { publishedPhases } from '../../datasets/catalogue/published.js';
import { builtInEngine } from '../../engines/registry.js';
import { totalSeconds } from '../record/rows.js';
import type { Result } from '../record/schema.js';
import type { DatasetRow } from './grid.js';
import {
  formatCount,
  formatEstimate,
  formatPublished,
  formatRatio,
  formatSeconds,
  MISSING,
  memoryCell,
  secondsIn,
} from './numbers.js';
import type { Table } from './table.js';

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

/** Why a row has no time, or what to bear in mind about it. */
export function remark(row: Result): string {
  if (row.status === 'ok')
    return [row.note, (row.threads ?? 1) > 1 && `${row.threads} threads`, (row.spread ?? 0) > NOISY && 'noisy']
      .filter(Boolean)
      .join('; ');
  const { progress, estimate } = row;
  const done = progress?.total
    ? `, ${formatCount(progress.done)} of ${formatCount(progress.total)} ${progress.unit}`
    : '';
  const how = progress ? `after ${formatSeconds(progress.seconds)} s of ${progress.phase}${done}` : row.reason;
  return `${row.status}: ${how}${estimate ? `; ${formatEstimate(estimate)} s in all` : ''}`;
}

/** One dataset's results for the terminal, the fastest engine first. */
export function benchTable(dataset: DatasetRow): Table {
  const rows = dataset.results.toSorted(
    (a, b) => (totalSeconds(a) ?? Number.MAX_VALUE) - (totalSeconds(b) ?? Number.MAX_VALUE),
  );
  const fastest = totalSeconds(rows[0]);
  const time = (row: Result, phase: Phase): string => {
    const seconds = secondsIn(row, phase);
    return seconds === null ? MISSING : formatSeconds(seconds);
  };
  const columns: [string, (row: Result) => string][] = [
    ['Engine', (row) => row.engine],
    ['PECs', (row) => formatCount(row.pecs)],
    ['Empty', (row) => formatCount(row.emptyPecs)],
    ['Atoms', (row) => formatCount(row.atoms)],
    ['Classes', (row) => formatCount(row.classes)],
    ['Build s', (row) => time(row, 'build')],
    ['Check s', (row) => time(row, 'emptiness')],
    ['Spread', (row) => (row.spread === null ? MISSING : `${Math.round(100 * row.spread)}%`)],
    ['Ratio', (row) => (fastest && totalSeconds(row) !== null ? formatRatio(totalSeconds(row)! / fastest) : MISSING)],
    ['MiB', memoryCell],
    ['Paper s', (row) => (dataset.provenance === 'synthetic' ? MISSING : paperSeconds(dataset, row.engine))],
    ['Remarks', (row) => remark(row) || MISSING],
  ];
  const used = columns.filter(([, cell]) => rows.some((row) => cell(row) !== MISSING));
  const { paper, provenance } = dataset;
  const verdict = provenance === 'paper' ? `counts: ${dataset.agreement}` : 'on other data, so not comparable';
  return {
    id: 'bench',
    title: `${dataset.id} (${DATA[provenance]}): ${formatCount(dataset.size('rules'))} rules, ${formatCount(dataset.size('distinct'))} distinct`,
    caption:
      paper && provenance !== 'synthetic'
        ? `The paper: ${formatPublished(paper.pecs)} PECs, ${formatPublished(paper.emptyPecs)} empty${paper.insertions ? `, ${formatPublished(paper.insertions)} insertions` : ''} (${verdict})`
        : '',
    columns: used.map(([name]) => name),
    rows: rows.map((row) => used.map(([name, cell]) => (name === 'Remarks' ? remark(row) : cell(row)))),
  };
}
