// The paper's main table in its own shape, for pasting into an article.

import { CATALOGUE } from '../../datasets/catalogue/catalogue.js';
import type { Phase } from '../../datasets/catalogue/published.js';
import type { Variant } from '../../engines/engine.js';
import { builtInEngine, enginePlaying } from '../../engines/registry.js';
import { findsAtoms } from '../record/builds.js';
import type { Result } from '../record/schema.js';
import { formatCount } from '../report/counts.js';
import { type DatasetRow, engineInColumn } from '../report/grid.js';
import { LIST } from '../report/names.js';
import { MEMORY_LEGEND, marksIn, memoryCell, TIME_LEGEND, timeCell } from '../report/numbers.js';
import { type Column, type Table, tableOf } from '../report/table.js';
import { COUNTS, MEMORIES, TIMES, whichZ3 } from './tables.js';

const MAIN_ROWS = /^(reannz-.*|azure|berkeley|stanford-(ip|full)\/(soza|yoza|all)|diekmann\/[gjkpq])$/;
const MAIN_ROW_COUNT = CATALOGUE.filter(({ id }) => MAIN_ROWS.test(id)).length;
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

const PAPERS_TIMES = TIMES.filter(([role]) => role !== 'HSA');

/** The engines that get a column beside the paper's. In a run of the whole matrix those are the user's, and our own as their rival. */
function furtherEngines(rows: readonly DatasetRow[], variant: Variant): string[] {
  const ran = [...new Set(rows.flatMap(({ results }) => results.map(({ engine }) => engine)))];
  const inColumns = PAPERS_TIMES.map(([role]) => engineInColumn(role, variant, rows)!.id);
  // Which of the SAT engines run depends on the plan.
  const isWholeMatrix = PAPERS_TIMES.every(
    ([role]) =>
      role === 'SAT' || (['plain', 'tuned'] as const).every((own) => ran.includes(enginePlaying(role, own)!.id)),
  );
  if (!isWholeMatrix) return ran.filter((id) => !inColumns.includes(id));
  const outside = ran.filter((id) => !builtInEngine(id));
  return outside.length === 0 ? [] : [...ran.filter((id) => id === enginePlaying('ours', 'tuned')!.id), ...outside];
}

function columnsOf(
  rows: readonly DatasetRow[],
  variant: Variant,
  further: readonly string[],
): (readonly [span: string, Column<DatasetRow>])[] {
  const times = [
    ...PAPERS_TIMES.map(
      ([role, phase, name = role]) => [name, engineInColumn(role, variant, rows)!.id, phase] as const,
    ),
    ...further.map((id) => [id, id, 'total'] as const),
  ];
  const memories = [
    ...MEMORIES.map(([role, name = role]) => [name, engineInColumn(role, variant, rows)!.id] as const),
    ...further.map((id) => [id, id] as const),
  ];
  const under = (span: string, ...column: Column<DatasetRow>): [string, Column<DatasetRow>] => [span, column];
  return [
    under('', 'Dataset', ({ name, provenance, isAvailable }) => name + ((isAvailable && DATA_MARKS[provenance]) || '')),
    under('', 'Insertions', (row) => formatCount(row.size('distinct'))),
    ...COUNTS.map(([name, key]) => under('', name, (row) => formatCount(row.count(key)))),
    ...times.map(([name, id, phase]) => under(SPANS[phase], name, (row) => shortTimeCell(row, id, phase))),
    ...memories.map(([name, id]) => under('Memory (MiB)', name, (row) => memoryCell(row.of(id)))),
  ];
}

function whyBlank(rows: readonly DatasetRow[]): string[] {
  const names = rows.filter(({ isAvailable }) => !isAvailable).map(({ name }) => name);
  return names.length === 0 ? [] : [`The data of ${LIST.format(names)} was not at hand.`];
}

/** It has the paper's rows if the run has them all, and otherwise the run's own. */
export function mainTable(datasets: readonly DatasetRow[], variant: Variant): Table {
  const hasPapersRows = datasets.filter(isMainRow).length === MAIN_ROW_COUNT;
  const rows = hasPapersRows ? datasets.filter(isMainRow) : datasets;
  const further = furtherEngines(rows, variant);
  const columns = columnsOf(rows, variant, further);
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
    title: `Results of pec-bench${hasPapersRows ? ` on the paper's ${MAIN_ROW_COUNT} main rows` : ''}, with the ${variant} engines under the paper's names`,
    spans: columns.map(([span]) => span),
    caption: [
      `${TIME_LEGEND} ${MEMORY_LEGEND} #PEC's total is its construction plus its counting (Card.).`,
      ...whyBlank(rows),
      ...whichZ3(rows, variant),
      ...marksIn(table.rows),
      ...MEANINGS.filter(([mark]) => cells.includes(mark)).map(([mark, meaning]) => `${mark} marks ${meaning}.`),
      ...further.filter(doesLess).map((id) => `${id} does not find the atomic predicates, and so does less than APV.`),
    ].join(' '),
  };
}
