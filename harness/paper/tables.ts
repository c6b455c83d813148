import type { PaperFigures, Published } from '../../datasets/catalogue/paper-figures.js';
import type { Phase } from '../../datasets/catalogue/published.js';
import { publishedMegabytes, publishedSeconds } from '../../datasets/catalogue/published.js';
import type { Role } from '../../engines/declaration.js';
import type { Variant } from '../../engines/engine.js';
import { formatCount, MISSING } from '../report/counts.js';
import { type DatasetRow, engineInColumn } from '../report/grid.js';
import { nameOf } from '../report/names.js';
import { formatPublished, MEMORY_LEGEND, marksIn, memoryCell, TIME_LEGEND, timeCell } from '../report/numbers.js';
import { isBlank, type Table, tableOf } from '../report/table.js';

type Cell = (row: DatasetRow) => string;
type Column = readonly [heading: string, cell: Cell];

/** One figure of ours, and the paper's if it has one. */
interface Measure {
  readonly ours: Column;
  readonly published?: Column;
}

const PHASES = "BDD, SAT, HSA and Card. (#PEC's counting) are the emptiness check alone.";

/** The paper's columns, in its order, with HSA beside them. Its counting has a heading of its own. */
export const TIMES: readonly (readonly [Role, Phase, heading?: string])[] = [
  ['ddNF', 'build'],
  ['#PEC', 'build'],
  ['BDD', 'emptiness'],
  ['SAT', 'emptiness'],
  ['HSA', 'emptiness'],
  ['#PEC', 'emptiness', 'Card.'],
  ['APV', 'total'],
];
export const MEMORIES: readonly (readonly [Role, heading?: string])[] = [['BDD'], ['SAT'], ['#PEC', 'Card.'], ['APV']];
export const COUNTS = [
  ['PECs', 'pecs'],
  ['Empty PECs', 'emptyPecs'],
  ['Atomic preds.', 'atoms'],
] as const;

const DATASET: Column = ['Dataset', (row) => row.name];
const DATA: Column = ['Data', (row) => (row.isAvailable ? row.provenance : MISSING)];
const AGREEMENT: Measure = { ours: ['Counts (vs paper)', (row) => row.agreement] };

export interface Section {
  readonly id: string;
  readonly title: string;
  readonly rows: readonly DatasetRow[];
  readonly without?: Role;
}

function published(heading: string, figure: (paper: PaperFigures | undefined) => Published | undefined): Column {
  return [heading, ({ paper }) => formatPublished(figure(paper))];
}

function time(name: string, engine: string, phase: Phase): Measure {
  return { ours: [`${name} (s)`, (row) => timeCell(row.of(engine), row.results, phase)] };
}

function memory(name: string, engine: string): Measure {
  return { ours: [`${name} (MiB)`, (row) => memoryCell(row.of(engine))] };
}

const INSERTIONS: Measure = {
  ours: ['Insertions', (row) => formatCount(row.size('distinct'))],
  published: published('Insertions (paper)', (paper) => paper?.insertions),
};

/** The counts, the times and the memories. */
function measuresOf(
  rows: readonly DatasetRow[],
  variant: Variant,
  others: readonly string[],
  without?: Role,
): Measure[][] {
  const counts = COUNTS.map(
    ([name, key]): Measure => ({
      ours: [name, (row) => formatCount(row.count(key))],
      published: published(`${name} (paper)`, (paper) => paper?.[key]),
    }),
  );
  const times = TIMES.filter(([role]) => role !== without).flatMap(([role, phase, name = role]): Measure[] => {
    const engine = engineInColumn(role, variant, rows);
    const theirs = published(`${name} (paper s)`, (paper) => publishedSeconds(paper, role, phase));
    return engine ? [{ ...time(name, engine.id, phase), published: theirs }] : [];
  });
  const memories = MEMORIES.map(([role, name = role]) => ({
    ...memory(name, engineInColumn(role, variant, rows)!.id),
    published: published(`${name} (paper MB)`, (paper) => publishedMegabytes(paper, role)),
  }));
  return [
    [AGREEMENT, INSERTIONS, ...counts],
    [...times, ...others.map((engine) => time(nameOf(engine), engine, 'total'))],
    [...memories, ...others.map((engine) => memory(nameOf(engine), engine))],
  ];
}

export function whichZ3(rows: readonly DatasetRow[], variant: Variant): string[] {
  const { id, isStandIn } = engineInColumn('SAT', variant, rows)!;
  return isStandIn && rows.some((row) => row.of(id))
    ? ['SAT ran as WebAssembly, which is many times as slow as a native Z3.']
    : [];
}

/** A panel for the counts, the times and the memories. Every panel says whose data a row is on. */
function inPanels(groups: readonly Column[][], rows: readonly DatasetRow[], variant: Variant): Table {
  const columns = [DATASET, DATA, ...groups.flat()];
  const panels = ['Counts', 'Time', 'Memory'].map((title, i) => ({
    title,
    columns: [DATA, ...groups[i]!].map((column) => columns.indexOf(column)),
  }));
  const table = tableOf(columns, rows);
  return {
    ...table,
    panels,
    caption: [TIME_LEGEND, MEMORY_LEGEND, PHASES, ...whichZ3(rows, variant), ...marksIn(table.rows)].join(' '),
  };
}

/** The engines of one variant, with the `others` beside them. The CSV of the plain ones has the published figures too. */
export function resultTable({ id, title, rows, without }: Section, variant: Variant, others: readonly string[]): Table {
  const groups = measuresOf(rows, variant, others, without);
  const inCsv = groups.flat().flatMap((measure): Column[] => {
    const { ours, published: theirs } = measure;
    return [ours, ...(theirs && (variant === 'plain' || measure === INSERTIONS) ? [theirs] : [])];
  });
  const operations = (['ddNF', '#PEC'] as const)
    .filter((role) => role !== without)
    .map((role): Column => [`${role} (operations)`, (row) => formatCount(row.playing(role, variant)?.operations)]);
  return {
    ...inPanels(
      groups.map((group) => group.map(({ ours }) => ours)),
      rows,
      variant,
    ),
    id,
    title: `${title}: ${variant} engines`,
    csv: tableOf([DATASET, DATA, ...inCsv, ...operations], rows),
  };
}

/** Only the paper's own data can be held against its figures. */
export function publishedTable(datasets: readonly DatasetRow[], variant: Variant): Table {
  const rows = datasets.filter((row) => row.isPublishedRow && row.provenance === 'paper' && row.isAvailable);
  const pairs = ({ ours, published: theirs }: Measure): Column[] =>
    theirs && [ours, theirs].every(([, cell]) => rows.some((row) => !isBlank(cell(row)))) ? [ours, theirs] : [];
  const table = inPanels(
    measuresOf(rows, variant, []).map((group) => group.flatMap(pairs)),
    rows,
    variant,
  );
  return {
    ...table,
    id: 'published',
    title: `Our ${variant} engines beside the published figures`,
    caption: `The paper ran C++ programs on another machine, so its times show only the order of magnitude. ${table.caption}`,
  };
}
