import type { Published } from '../../datasets/catalogue/paper-figures.js';
import { VERIFLOW_COMPARISON } from '../../datasets/catalogue/paper-figures.js';
import type { Phase } from '../../datasets/catalogue/published.js';
import {
  publishedClasses,
  publishedMegabytes,
  publishedPhases,
  publishedSeconds,
} from '../../datasets/catalogue/published.js';
import type { Role } from '../../engines/declaration.js';
import type { Variant } from '../../engines/engine.js';
import { BUILT_IN, enginePlaying } from '../../engines/registry.js';
import type { DatasetRow } from '../report/grid.js';
import { nameOf } from '../report/names.js';
import { COLD, formatCount, formatPublished, MISSING, memoryCell, ONE_RUN, timeCell } from '../report/numbers.js';
import type { Table } from '../report/table.js';

type Column = readonly [heading: string, cell: (row: DatasetRow) => string];

const LEGEND =
  'Times are in seconds: the median of warm runs, or the first run if that took over 2 s. Memory is peak RSS in MiB. ' +
  `${ONE_RUN} marks a single run, and ${COLD} a short time with no warm runs, which must not be held against a warm one. ` +
  "BDD, SAT, HSA and Card. (#PEC's counting) are the emptiness check alone. " +
  'A timeout is a lower bound; "est." is an estimate from a random ' +
  'sample, with its 95% interval. Only rows whose data is "paper" can be held against the published figures.';

/** The paper's columns, in its order. Its counting has a heading of its own. */
const TIMES: readonly (readonly [Role, Phase, heading?: string])[] = [
  ['ddNF', 'build'],
  ['#PEC', 'build'],
  ['BDD', 'emptiness'],
  ['SAT', 'emptiness'],
  ['HSA', 'emptiness'],
  ['#PEC', 'emptiness', 'Card.'],
  ['APV', 'total'],
];
const MEMORIES: readonly (readonly [Role, heading?: string])[] = [['BDD'], ['SAT'], ['#PEC', 'Card.'], ['APV']];
const COUNTS = [
  ['PECs', 'pecs'],
  ['Empty PECs', 'emptyPecs'],
  ['Atomic preds.', 'atoms'],
] as const;

export interface Section {
  readonly id: string;
  readonly title: string;
  readonly rows: readonly DatasetRow[];
  readonly without?: Role;
}

/** The plain engines have the published figure beside each of ours. The tuned ones have the `others` beside them. */
export function resultTable({ id, title, rows, without }: Section, variant: Variant, others: readonly string[]): Table {
  const beside = (heading: string, figure: (row: DatasetRow) => Published | undefined): Column[] =>
    variant === 'plain' ? [[heading, (row) => formatPublished(figure(row))]] : [];
  const times = TIMES.flatMap(([role, phase, heading]): Column[] => {
    const engine = role === without ? undefined : enginePlaying(role, variant);
    const name = heading ?? engine?.label;
    return engine
      ? [
          [`${name} (s)`, (row) => timeCell(row.of(engine.id), phase)],
          ...beside(`${name} (paper s)`, ({ paper }) => publishedSeconds(paper, role, phase)),
        ]
      : [];
  });
  const memories = MEMORIES.flatMap(([role, heading = enginePlaying(role, variant)!.label]): Column[] => [
    [`${heading} (MiB)`, (row) => memoryCell(row.playing(role, variant))],
    ...beside(`${heading} (paper MB)`, ({ paper }) => publishedMegabytes(paper, role)),
  ]);
  const further = variant === 'tuned' ? others : [];
  const counts: Column[] = [
    ['Data', (row) => (row.isAvailable ? row.provenance : MISSING)],
    ['Counts (vs paper)', (row) => row.agreement],
    ['Insertions', (row) => formatCount(row.size('distinct'))],
    ['Insertions (paper)', (row) => formatPublished(row.paper?.insertions)],
    ...COUNTS.flatMap(([name, key]): Column[] => [
      [name, (row) => formatCount(row.count(key))],
      ...beside(`${name} (paper)`, ({ paper }) => paper?.[key]),
    ]),
  ];
  times.push(...further.map((engine): Column => [`${nameOf(engine)} (s)`, (row) => timeCell(row.of(engine), 'total')]));
  memories.push(...further.map((engine): Column => [`${nameOf(engine)} (MiB)`, (row) => memoryCell(row.of(engine))]));
  const columns: Column[] = [['Dataset', (row) => row.name], ...counts, ...times, ...memories];
  // Every panel says whose data a row is on.
  const panel = (name: string, own: readonly Column[]): NonNullable<Table['panels']>[number] => ({
    title: name,
    columns: [...new Set([counts[0]!, ...own])].map((column) => columns.indexOf(column)),
  });
  return {
    id,
    panels: [panel('Counts', counts), panel('Time', times), panel('Memory', memories)],
    title: `${title}: ${variant} engines`,
    caption: LEGEND,
    columns: columns.map(([heading]) => heading),
    rows: rows.map((row) => columns.map(([, cell]) => cell(row))),
  };
}

export function classesTable(datasets: readonly DatasetRow[]): Table {
  const engines = BUILT_IN.filter(({ yields }) => yields.includes('classes'));
  const headings = (key: 'id' | 'label'): string[] => [
    'Dataset',
    'Data',
    'Atoms',
    ...engines.flatMap((engine) => ['classes', 's', 'MiB'].map((unit) => `${engine[key]} (${unit})`)),
  ];
  const rows = datasets
    .filter((row) => engines.some(({ id }) => !['unsupported', 'unavailable', undefined].includes(row.of(id)?.status)))
    .map((row) => [
      row.name,
      row.provenance,
      formatCount(row.count('atoms')),
      ...engines
        .map(({ id }) => row.of(id))
        .flatMap((result) => [formatCount(result?.classes), timeCell(result, 'total'), memoryCell(result)]),
    ]);
  return {
    id: 'interval-engines',
    title: engines.map(({ label }) => label).join(' and '),
    caption: 'Their classes are not minimal, so they are not the same result as the atoms.',
    columns: headings('label'),
    rows,
    csv: { columns: headings('id'), rows },
  };
}

export function veriflowTable(dataset: DatasetRow | undefined): Table {
  const paper = VERIFLOW_COMPARISON;
  const engines = (['Veriflow', '#PEC', 'ours'] as const).flatMap((role) =>
    BUILT_IN.filter((engine) => engine.role === role),
  );
  const csv = {
    columns: [
      'Engine',
      'Data',
      'Counts (vs paper)',
      'Classes',
      'Empty',
      'Time (s)',
      'Memory (MiB)',
      'Paper (classes)',
      'Paper (s)',
      'Paper (MB)',
    ],
    rows: engines.flatMap(({ id, role }) => {
      const row = dataset?.of(id);
      if (!row) return [];
      const agreement = row.matchesPaper === null ? 'n/a' : row.matchesPaper ? 'match' : 'MISMATCH';
      const ours = [
        formatCount(row.classes ?? row.pecs),
        formatCount(row.emptyPecs),
        timeCell(row, 'total'),
        memoryCell(row),
      ];
      const seconds = publishedPhases(paper, role).reduce<number>((sum, phase) => sum + Number(phase), 0);
      const published = [publishedClasses(paper, role) ?? paper.pecs, seconds || null, publishedMegabytes(paper, role)];
      return [[id, row.provenance, agreement, ...ours, ...published.map(formatPublished)]];
    }),
  };
  return {
    id: 'veriflow',
    title: 'The comparison with Veriflow',
    caption: 'Stanford-Full/All with the TCP flags made wildcards.',
    columns: csv.columns,
    rows: csv.rows.map((row) => row.with(0, nameOf(row[0]!))),
    csv,
  };
}
