// The paper's main table in its own shape, for pasting into an article.

import type { Phase } from '../../datasets/catalogue/published.js';
import type { Variant } from '../../engines/engine.js';
import { enginePlaying } from '../../engines/registry.js';
import { BUILDS, findsAtoms } from '../record/builds.js';
import type { Result } from '../record/schema.js';
import { doubtAbout } from '../report/doubts.js';
import type { DatasetRow } from '../report/grid.js';
import { ABOUT, formatCount, formatSeconds, markOf, memoryCell, ONE_RUN, shortTimeCell } from '../report/numbers.js';
import { secondsAs } from '../report/ratios.js';
import { type Column, type Table, tableOf } from '../report/table.js';
import { SCALED, SCALED_MEANING, scaledTimeCell } from './scaled-time.js';
import { COUNTS, MEMORIES, TIMES } from './tables.js';

const MAIN_ROWS = /^(reannz-.*|azure|berkeley|stanford-(ip|full)\/(soza|yoza|all)|diekmann\/[gjkpq])$/;
const DATA_MARKS: Partial<Record<Result['provenance'], string>> = { synthetic: '‡', substitute: '§' };
const IN_DOUBT = '?';
const STOPPED = 't/o';
const MEANINGS: readonly (readonly [mark: string, meaning: string])[] = [
  [ONE_RUN, 'a single run'],
  [SCALED, SCALED_MEANING],
  ['>', 'a timeout, and so a lower bound'],
  [ABOUT, 'a timeout, estimated from a random sample'],
  [STOPPED, 'a timeout in another phase'],
  [IN_DOUBT, 'a time that our checks put in doubt'],
  ['‡', 'generated data'],
  ['§', "real data that is not the paper's"],
];
const SPANS: Readonly<Record<Phase, string>> = {
  build: 'Construction (s)',
  emptiness: 'Emptiness check (s)',
  total: 'Total (s)',
};

export const isMainRow = ({ id, isPublishedRow }: DatasetRow): boolean => isPublishedRow && MAIN_ROWS.test(id);

/** First runs throughout, since long runs have no other kind, and a reader will divide one cell by another. */
function firstRunCell(dataset: DatasetRow, engine: string, phase: Phase): string {
  const row = dataset.of(engine);
  const scaled = scaledTimeCell(dataset, engine, phase);
  if (scaled) return scaled + (doubtAbout(BUILDS, row!) ? IN_DOUBT : '');
  const seconds = secondsAs(row, phase, 'first');
  if (seconds === null) return shortTimeCell(row, phase).replace('out-of-memory', 'memory').replace('timeout', STOPPED);
  const figure = seconds < 0.001 ? '<1ms' : formatSeconds(seconds < 0.1 ? Number(seconds.toPrecision(2)) : seconds);
  return figure + (doubtAbout(BUILDS, row!) ? IN_DOUBT : markOf(row!));
}

function columnsOf(variant: Variant, outside: readonly string[]): (readonly [span: string, Column<DatasetRow>])[] {
  const times = [
    ...TIMES.filter(([role]) => role !== 'HSA').map(
      ([role, phase, name = role]) => [name, enginePlaying(role, variant)!.id, phase] as const,
    ),
    ...outside.map((id) => [id, id, 'total'] as const),
  ];
  const memories = [
    ...MEMORIES.map(([role, name = role]) => [name, enginePlaying(role, variant)!.id] as const),
    ...outside.map((id) => [id, id] as const),
  ];
  const under = (span: string, ...column: Column<DatasetRow>): [string, Column<DatasetRow>] => [span, column];
  return [
    under('', 'Dataset', ({ name, provenance }) => name + (DATA_MARKS[provenance] ?? '')),
    under('', 'Insertions', (row) => formatCount(row.size('distinct'))),
    ...COUNTS.map(([name, key]) => under('', name, (row) => formatCount(row.count(key)))),
    ...times.map(([name, id, phase]) => under(SPANS[phase], name, (row) => firstRunCell(row, id, phase))),
    ...memories.map(([name, id]) => under('Memory (MiB)', name, (row) => memoryCell(row.of(id)))),
  ];
}

/** A run with none of the main table's rows has all its datasets in their place. */
export function mainTable(datasets: readonly DatasetRow[], variant: Variant, outside: readonly string[]): Table {
  const available = datasets.filter(({ isAvailable }) => isAvailable);
  const rows = available.some(isMainRow) ? available.filter(isMainRow) : available;
  const columns = columnsOf(variant, outside);
  const table = tableOf(
    columns.map(([, column]) => column),
    rows,
  );
  const cells = table.rows.flat().join('');
  const doesLess = (id: string): boolean =>
    rows.some((dataset) => dataset.of(id)?.status === 'ok' && !findsAtoms(dataset.of(id)!));
  return {
    ...table,
    id: 'paper-table',
    title: `Results of pec-bench, with its ${variant} engines`,
    spans: columns.map(([span]) => span),
    caption: [
      "Times are medians of first runs in fresh processes. #PEC's total is its construction plus its counting (Card.).",
      ...MEANINGS.filter(([mark]) => cells.includes(mark)).map(([mark, meaning]) => `${mark} marks ${meaning}.`),
      ...outside.filter(doesLess).map((id) => `${id} does not find the atomic predicates, and so does less than APV.`),
    ].join(' '),
  };
}
