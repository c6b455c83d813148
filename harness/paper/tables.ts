import { NO_FLAGS } from '../../datasets/catalogue/catalogue.js';
import { VERIFLOW_COMPARISON } from '../../datasets/catalogue/paper-figures.js';
import type { Phase } from '../../datasets/catalogue/published.js';
import { ENGINE_IDS } from '../../engines/registry.js';
import type { ResultFile } from '../record/schema.js';
import { featureTable } from '../report/features.js';
import { type DatasetRow, datasetRows } from '../report/grid.js';
import { formatCount, formatPublished, MISSING, memoryCell, timeCell } from '../report/numbers.js';
import type { Table } from '../report/table.js';
import { judgeClaims } from './claims.js';

type Column = readonly [heading: string, cell: (row: DatasetRow) => string];

const SUMMARY_ROWS = /^(reannz-.*|azure|berkeley|stanford-(ip|full)\/(soza|yoza|all)|diekmann\/[gjkpq])$/;
const LEGEND =
  'Times are medians in seconds; memory is peak RSS in MiB. BDD, SAT, HSA and Card. are the emptiness check alone; ' +
  'sweep is construction and emptiness together. A timeout is a lower bound; "est." is an estimate from a random ' +
  'sample, with its 95% interval. Only rows whose data is "paper" can be held against the published counts.';

const timeOf = (heading: string, engine: string, phase: Phase): Column => [
  `${heading} (s)`,
  (row) => timeCell(row.of(engine), phase),
];
const memoryOf = (heading: string, engine: string): Column => [`${heading} (MiB)`, (row) => memoryCell(row.of(engine))];

function resultTable(id: string, title: string, rows: readonly DatasetRow[], further: readonly string[]): Table {
  const columns: Column[] = [
    ['Dataset', (row) => row.name],
    ['Data', (row) => (row.isAvailable ? row.provenance : MISSING)],
    ['Counts (vs paper)', (row) => row.agreement],
    ['Insertions', (row) => formatCount(row.size('distinct'))],
    ['Insertions (paper)', (row) => formatPublished(row.paper?.insertions)],
    ['PECs', (row) => formatCount(row.count('pecs'))],
    ['Empty PECs', (row) => formatCount(row.count('emptyPecs'))],
    ['Atomic preds.', (row) => formatCount(row.count('atoms'))],
    ...(id === 'iptables' ? [] : [timeOf('ddNF', 'ddnf', 'build')]),
    timeOf('#PEC', 'sharp-pec', 'build'),
    timeOf('BDD', 'bdd-emptiness', 'emptiness'),
    timeOf('SAT', 'smt-emptiness', 'emptiness'),
    timeOf('HSA', 'hsa-emptiness', 'emptiness'),
    timeOf('Card.', 'sharp-pec', 'emptiness'),
    timeOf('APV', 'apv', 'total'),
    ...['sweep', ...further].map((engine) => timeOf(engine, engine, 'total')),
    memoryOf('BDD', 'bdd-emptiness'),
    memoryOf('SAT', 'smt-emptiness'),
    memoryOf('Card.', 'sharp-pec'),
    memoryOf('APV', 'apv'),
    ...['sweep', ...further].map((engine) => memoryOf(engine, engine)),
  ];
  return {
    id,
    title,
    caption: LEGEND,
    columns: columns.map(([heading]) => heading),
    rows: rows.map((row) => columns.map(([, cell]) => cell(row))),
  };
}

function classesTable(rows: readonly DatasetRow[]): Table {
  const engines = ['veriflow', 'delta-net'];
  return {
    id: 'interval-engines',
    title: 'Veriflow and Delta-net',
    caption: 'Their classes are not minimal, so they are not the same result as the atoms.',
    columns: ['Dataset', 'Data', 'Atoms', ...engines.flatMap((id) => [`${id} (classes)`, `${id} (s)`, `${id} (MiB)`])],
    rows: rows
      .filter((row) => engines.some((id) => !['unsupported', 'unavailable', undefined].includes(row.of(id)?.status)))
      .map((row) => [
        row.name,
        row.provenance,
        formatCount(row.count('atoms')),
        ...engines
          .map((id) => row.of(id))
          .flatMap((result) => [formatCount(result?.classes), timeCell(result, 'total'), memoryCell(result)]),
      ]),
  };
}

function veriflowTable(dataset: DatasetRow | undefined): Table {
  const {
    veriflowClasses: classes,
    veriflowSeconds: seconds,
    veriflowMB: megabytes,
    ...sharpPec
  } = VERIFLOW_COMPARISON;
  const published: Record<string, unknown[]> = {
    veriflow: [classes, seconds, megabytes],
    'sharp-pec': [sharpPec.pecs, Number(sharpPec.buildSeconds) + Number(sharpPec.countingSeconds), sharpPec.countingMB],
    sweep: [sharpPec.pecs, null, null],
  };
  return {
    id: 'veriflow',
    title: 'The comparison with Veriflow',
    caption: 'Stanford-Full/All with the TCP flags made wildcards.',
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
    rows: Object.entries(published).flatMap(([engine, figures]) => {
      const row = dataset?.of(engine);
      if (!row) return [];
      const agreement = row.matchesPaper === null ? 'n/a' : row.matchesPaper ? 'match' : 'MISMATCH';
      const ours = [
        formatCount(row.classes ?? row.pecs),
        formatCount(row.emptyPecs),
        timeCell(row, 'total'),
        memoryCell(row),
      ];
      return [
        [engine, row.provenance, agreement, ...ours, ...figures.map((figure) => formatCount(figure as number | null))],
      ];
    }),
  };
}

export function claimsTable(rows: readonly DatasetRow[]): Table {
  return {
    id: 'claims',
    title: "The paper's claims",
    caption:
      "Recomputed by the paper's method on its own data: datasets on which an engine takes over 100 ms, and means of ratios. " +
      "Timeouts enter as bounds, and estimates not at all. These are our implementations, not the authors'.",
    columns: ['Claim', 'Here', 'Verdict'],
    rows: judgeClaims(rows).map(({ claim, figure, verdict }) => [claim, figure, verdict]),
  };
}

/** Every table that the record has rows for. */
export function reportTables({ results, features, caseStudy }: ResultFile): Table[] {
  const rows = datasetRows(results);
  const published = rows.filter(({ isPublishedRow }) => isPublishedRow);
  const further = [...new Set(results.map(({ engine }) => engine))].filter((engine) => !ENGINE_IDS.includes(engine));
  const tables: Table[] = [
    claimsTable(rows),
    resultTable(
      'summary',
      'Summary',
      published.filter(({ id }) => SUMMARY_ROWS.test(id)),
      further,
    ),
    resultTable(
      'ternary',
      'Ternary vectors',
      published.filter(({ id }) => !id.startsWith('diekmann')),
      further,
    ),
    resultTable(
      'iptables',
      'iptables rule sets',
      published.filter(({ id }) => id.startsWith('diekmann')),
      further,
    ),
    veriflowTable(rows.find(({ id }) => id === NO_FLAGS)),
    resultTable(
      'further',
      'Further datasets',
      rows.filter(({ isPublishedRow }) => !isPublishedRow),
      further,
    ),
    classesTable(rows),
    {
      id: 'case-study',
      title: 'Case study',
      caption: 'Each question, answered with and without knowledge of the empty PECs.',
      columns: ['Question', 'Data', '#PEC', 'ddNF'],
      rows: caseStudy.map(({ question, data, exact, ddnf }) => [question, data, exact ?? MISSING, ddnf ?? MISSING]),
    },
    ...(features.length > 0 ? [featureTable(features)] : []),
  ];
  return tables.filter((table) => table.rows.length > 0);
}
