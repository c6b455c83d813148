import { findDataset, NO_FLAGS } from '../../datasets/catalogue/catalogue.js';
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
import { BUILT_IN, builtInEngine, enginePlaying } from '../../engines/registry.js';
import type { ResultFile } from '../record/schema.js';
import { featureTable } from '../report/features.js';
import { type DatasetRow, datasetRows } from '../report/grid.js';
import { formatCount, formatPublished, MISSING, memoryCell, timeCell } from '../report/numbers.js';
import { TIME_NOISE } from '../report/ranking.js';
import type { Table } from '../report/table.js';
import { judgeClaims } from './judge.js';

type Column = readonly [heading: string, cell: (row: DatasetRow) => string];

const SUMMARY_ROWS = /^(reannz-.*|azure|berkeley|stanford-(ip|full)\/(soza|yoza|all)|diekmann\/[gjkpq])$/;
const LEGEND =
  'Times are in seconds: the median of warm runs, or the first run if that took over 2 s. Memory is peak RSS in MiB. ' +
  'BDD, SAT, HSA and Card. are the emptiness check alone. A timeout is a lower bound; "est." is an estimate from a random ' +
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

interface Section {
  readonly id: string;
  readonly title: string;
  readonly rows: readonly DatasetRow[];
  readonly without?: Role;
}

/** The plain engines have the published figure beside each of ours. The tuned ones have the `others` beside them. */
function resultTable({ id, title, rows, without }: Section, variant: Variant, others: readonly string[]): Table {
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
  const columns: Column[] = [
    ['Dataset', (row) => row.name],
    ['Data', (row) => (row.isAvailable ? row.provenance : MISSING)],
    ['Counts (vs paper)', (row) => row.agreement],
    ['Insertions', (row) => formatCount(row.size('distinct'))],
    ['Insertions (paper)', (row) => formatPublished(row.paper?.insertions)],
    ...COUNTS.flatMap(([name, key]): Column[] => [
      [name, (row) => formatCount(row.count(key))],
      ...beside(`${name} (paper)`, ({ paper }) => paper?.[key]),
    ]),
    ...times,
    ...further.map((engine): Column => [`${engine} (s)`, (row) => timeCell(row.of(engine), 'total')]),
    ...memories,
    ...further.map((engine): Column => [`${engine} (MiB)`, (row) => memoryCell(row.of(engine))]),
  ];
  return {
    id,
    title: `${title}: ${variant} engines`,
    caption: LEGEND,
    columns: columns.map(([heading]) => heading),
    rows: rows.map((row) => columns.map(([, cell]) => cell(row))),
  };
}

function classesTable(rows: readonly DatasetRow[]): Table {
  const engines = BUILT_IN.filter(({ yields }) => yields.includes('classes'));
  return {
    id: 'interval-engines',
    title: engines.map(({ label }) => label).join(' and '),
    caption: 'Their classes are not minimal, so they are not the same result as the atoms.',
    columns: [
      'Dataset',
      'Data',
      'Atoms',
      ...engines.flatMap(({ id }) => [`${id} (classes)`, `${id} (s)`, `${id} (MiB)`]),
    ],
    rows: rows
      .filter((row) =>
        engines.some(({ id }) => !['unsupported', 'unavailable', undefined].includes(row.of(id)?.status)),
      )
      .map((row) => [
        row.name,
        row.provenance,
        formatCount(row.count('atoms')),
        ...engines
          .map(({ id }) => row.of(id))
          .flatMap((result) => [formatCount(result?.classes), timeCell(result, 'total'), memoryCell(result)]),
      ]),
  };
}

function veriflowTable(dataset: DatasetRow | undefined): Table {
  const paper = VERIFLOW_COMPARISON;
  const engines = (['Veriflow', '#PEC', 'ours'] as const).flatMap((role) =>
    BUILT_IN.filter((engine) => engine.role === role),
  );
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
}

export function claimsTable(rows: readonly DatasetRow[]): Table {
  const plain = judgeClaims(rows, 'plain');
  return {
    id: 'claims',
    title: "The paper's claims",
    caption:
      'The plain columns judge the algorithms as the paper describes them, and the first two our tuned ones. ' +
      "Both follow the paper's method on its own data: datasets on which an engine takes over 100 ms, and means of ratios. " +
      'A ratio is of two warm medians if both engines have them, and otherwise of two first runs. Timeouts enter as bounds. ' +
      `A time ratio within ${TIME_NOISE}x of its target is too close to call. These are our implementations, not the authors'.`,
    columns: ['Claim', 'Here', 'Verdict', 'Here (plain)', 'Verdict (plain)'],
    rows: judgeClaims(rows, 'tuned').map(({ claim, figure, verdict }, i) => [
      claim,
      figure,
      verdict,
      plain[i]!.figure,
      plain[i]!.verdict,
    ]),
  };
}

/** Every table that the record has rows for. */
export function reportTables({ results, features, caseStudy }: ResultFile): Table[] {
  const rows = datasetRows(results);
  const published = rows.filter(({ isPublishedRow }) => isPublishedRow);
  const engines = [...new Set(results.map(({ engine }) => engine))];
  const others = engines.filter((engine) => (builtInEngine(engine)?.role ?? 'ours') === 'ours');
  const isIptables = ({ id }: DatasetRow): boolean => findDataset(id)?.family === 'diekmann';
  const sections: Section[] = [
    { id: 'summary', title: 'Summary', rows: published.filter(({ id }) => SUMMARY_ROWS.test(id)) },
    { id: 'ternary', title: 'Ternary vectors', rows: published.filter((row) => !isIptables(row)) },
    { id: 'iptables', title: 'iptables rule sets', rows: published.filter(isIptables), without: 'ddNF' },
  ];
  const further = {
    id: 'further',
    title: 'Further datasets',
    rows: rows.filter(({ isPublishedRow }) => !isPublishedRow),
  };
  // In a record with no plain engine, the tuned ones fill the paper's tables.
  const hasPlain = engines.some((engine) => builtInEngine(engine)?.variant === 'plain');
  const tables: Table[] = [
    claimsTable(rows),
    ...(hasPlain ? sections.map((section) => resultTable(section, 'plain', others)) : []),
    veriflowTable(rows.find(({ id }) => id === NO_FLAGS)),
    ...sections.map((section) =>
      resultTable({ ...section, id: hasPlain ? `${section.id}-tuned` : section.id }, 'tuned', others),
    ),
    resultTable(further, 'tuned', others),
    ...(hasPlain ? [resultTable({ ...further, id: 'further-plain' }, 'plain', others)] : []),
    classesTable(rows),
    {
      id: 'case-study',
      title: 'Case study',
      caption: 'Each question, answered with and without knowledge of the empty PECs.',
      columns: ['Question', 'Data', '#PEC', 'ddNF'],
      rows: caseStudy.map(({ question, data, exact, ddnf }) => [question, data, exact ?? MISSING, ddnf ?? MISSING]),
    },
    ...(features.length > 0
      ? [featureTable(features.filter(({ engine }) => builtInEngine(engine)?.variant !== 'plain'))]
      : []),
  ];
  return tables.filter((table) => table.rows.length > 0);
}
