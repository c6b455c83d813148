// What a report holds, and in which order.

import { CATALOGUE, findDataset, NO_FLAGS } from '../../datasets/catalogue/catalogue.js';
import { builtInEngine } from '../../engines/registry.js';
import { BUILDS } from '../record/builds.js';
import { SINGLE_RUN_ALLOWANCE } from '../record/intervals.js';
import type { Replay, ResultFile } from '../record/schema.js';
import { buildTables } from '../report/build-tables.js';
import { featureTable } from '../report/features.js';
import { type DatasetRow, datasetRows } from '../report/grid.js';
import { leagueTable } from '../report/league.js';
import { isPlain, labelOf } from '../report/names.js';
import { MISSING } from '../report/numbers.js';
import { replayTables } from '../report/replay-table.js';
import type { Report, Table } from '../report/table.js';
import { judgeClaims } from './judge.js';
import { classesTable, resultTable, type Section, veriflowTable } from './tables.js';

const SUMMARY_ROWS = /^(reannz-.*|azure|berkeley|stanford-(ip|full)\/(soza|yoza|all)|diekmann\/[gjkpq])$/;

function reproduction(rows: readonly DatasetRow[]): string {
  const onPaperData = rows.filter(({ isPublishedRow, provenance }) => isPublishedRow && provenance === 'paper');
  const [matching, wrong] = ['match', 'MISMATCH'].map(
    (kind) => onPaperData.filter(({ agreement }) => agreement === kind).length,
  ) as [number, number];
  const published = CATALOGUE.filter(({ paperName }) => paperName !== undefined).length;
  if (matching + wrong === 0)
    return `None of the paper's ${published} rows was checked on the paper's own data in this run.`;
  const unchecked = published - matching - wrong;
  return [
    `${matching} of the ${matching + wrong} rows that were checked reproduce the paper's counts.`,
    wrong > 0 && `On ${wrong}, an engine gave a wrong count.`,
    unchecked > 0 && `The paper has ${unchecked} more, which this run did not check on the paper's own data.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function agreementOfReplays(replays: readonly Replay[]): string {
  const [right, wrong] = ['ok', 'wrong'].map((kind) => replays.filter(({ status }) => status === kind).length) as [
    number,
    number,
  ];
  return `${right + wrong} of ${replays.length} replays ran to the end, and ${wrong || 'none'} of them gave a wrong answer.`;
}

const TERMS =
  'The paper is Horn, Kheradmand and Prasad, "A Precise and Expressive Lattice-theoretical Framework for Efficient Network Verification" (ICNP 2019). ' +
  'Its method, #PEC, splits packets into classes (PECs) that every rule treats alike. The PECs that hold a packet are the atoms. ' +
  'Plain engines are the algorithms as the paper describes them, and tuned ones have our additions.';

function claimsTable(rows: readonly DatasetRow[]): Table {
  const [plain, tuned] = [judgeClaims(rows, 'plain'), judgeClaims(rows, 'tuned')];
  const pairs = plain.map((one, i) => [one, tuned[i]!] as const);
  return {
    id: 'claims',
    title: "The paper's claims",
    caption:
      'The plain engines judge the paper. The tuned ones show what remains of a claim after our additions. ' +
      "Both follow the paper's method on its own data: datasets on which an engine takes over 100 ms, and means of ratios. " +
      'A ratio is of two warm medians if both engines have them, and otherwise of two first runs. Timeouts enter as bounds. ' +
      `A claim is too close to call if its 95% interval includes the target. A ratio of single runs may be off by ${SINGLE_RUN_ALLOWANCE}x. These are our implementations, not the authors'.`,
    columns: ['Claim', 'Verdict (plain)', 'Measured (plain)', 'Verdict (tuned)', 'Measured (tuned)'],
    rows: pairs.map(([a, b]) => [a.claim, a.verdict, a.figure, b.verdict, b.figure]),
    csv: {
      columns: ['Claim', 'Here', 'Verdict', 'Here (plain)', 'Verdict (plain)'],
      rows: pairs.map(([a, b]) => [a.claim, b.figure, b.verdict, a.figure, a.verdict]),
    },
  };
}

function detailTables({ results, features, caseStudy }: ResultFile, rows: readonly DatasetRow[]): Table[] {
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
  const hasPlain = engines.some(isPlain);
  return [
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
      ? [
          featureTable(
            features.filter(({ engine }) => !isPlain(engine)),
            labelOf,
          ),
        ]
      : []),
  ];
}

/** Everything that the record has rows for. */
export function reportOf(record: ResultFile): Report {
  const { results, replays } = record;
  const rows = datasetRows(BUILDS.rowsIn(record));
  const filled = (tables: Table[]): Table[] => tables.filter((table) => table.rows.length > 0);
  if (results.length === 0 && replays.length > 0) {
    const [times, ...details] = replayTables(replays);
    return { headline: [agreementOfReplays(replays)], opening: [times!], details: filled(details) };
  }
  return {
    headline: [reproduction(rows), TERMS, ...(replays.length > 0 ? [agreementOfReplays(replays)] : [])],
    opening: filled([claimsTable(rows), leagueTable(rows)]),
    details: filled([...replayTables(replays), ...detailTables(record, rows), ...buildTables(rows)]),
  };
}
