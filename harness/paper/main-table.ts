// The paper's main table in its own shape, for pasting into an article.

import type { Phase } from '../../datasets/catalogue/published.js';
import type { Variant } from '../../engines/engine.js';
import { findsAtoms } from '../record/builds.js';
import type { Result } from '../record/schema.js';
import { formatCount } from '../report/counts.js';
import { type DatasetRow, engineInColumn } from '../report/grid.js';
import { MEMORY_LEGEND, marksIn, memoryCell, TIME_LEGEND, timeCell } from '../report/numbers.js';
import { type Column, type Table, tableOf } from '../report/table.js';
import { COUNTS, MEMORIES, TIMES, whichZ3 } from './tables.js';

const MAIN_ROWS = /^(reannz-.*|azure|berkeley|stanford-(ip|full)\/(soza|yoza|all)|diekmann\/[gjkpq])$/;
const DATA_MARKS: Partial<Record<Result['provenance'], string>> = { synthetic: '‡', substitute: '§' };
const IN_DOUBT = '?';
const STOPPED = 't/o';
const MEANINGS: readonly (readonly [mark: string, meaning: string])[] = [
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

function shortTimeCell(dataset: DatasetRow, engine: string, phase: Phase): string {
  const row = dataset.of(engine);
  const cell = timeCell(row, dataset.results, phase).replace('out-of-memory', 'memory').replace('timeout', STOPPED);
  return cell + (row?.doubt ? IN_DOUBT : '');
}

function columnsOf(
  rows: readonly DatasetRow[],
  variant: Variant,
  outside: readonly string[],
): (readonly [span: string, Column<DatasetRow>])[] {
  const times = [
    ...TIMES.filter(([role]) => role !== 'HSA').map(
      ([role, phase, name = role]) => [name, engineInColumn(role, variant, rows)!.id, phase] as const,
    ),
    ...outside.map((id) => [id, id, 'total'] as const),
  ];
  const memories = [
    ...MEMORIES.map(([role, name = role]) => [name, engineInColumn(role, variant, rows)!.id] as const),
    ...outside.map((id) => [id, id] as const),
  ];
  const under = (span: string, ...column: Column<DatasetRow>): [string, Column<DatasetRow>] => [span, column];
  return [
    under('', 'Dataset', ({ name, provenance }) => name + (DATA_MARKS[provenance] ?? '')),
    under('', 'Insertions', (row) => formatCount(row.size('distinct'))),
    ...COUNTS.map(([name, key]) => under('', name, (row) => formatCount(row.count(key)))),
    ...times.map(([name, id, phase]) => under(SPANS[phase], name, (row) => shortTimeCell(row, id, phase))),
    ...memories.map(([name, id]) => under('Memory (MiB)', name, (row) => memoryCell(row.of(id)))),
  ];
}

/** A run with none of the main table's rows has all its datasets in their place. */
export function mainTable(datasets: readonly DatasetRow[], variant: Variant, outside: readonly string[]): Table {
  const available = datasets.filter(({ isAvailable }) => isAvailable);
  const rows = available.some(isMainRow) ? available.filter(isMainRow) : available;
  const columns = columnsOf(rows, variant, outside);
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
      `${TIME_LEGEND} ${MEMORY_LEGEND} #PEC's total is its construction plus its counting (Card.).`,
      ...whichZ3(rows, variant),
      ...marksIn(table.rows),
      ...MEANINGS.filter(([mark]) => cells.includes(mark)).map(([mark, meaning]) => `${mark} marks ${meaning}.`),
      ...outside.filter(doesLess).map((id) => `${id} does not find the atomic predicates, and so does less than APV.`),
    ].join(' '),
  };
}
