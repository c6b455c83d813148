// What a report holds, and in which order.

import { CATALOGUE, findDataset, NO_FLAGS } from '../../datasets/catalogue/catalogue.js';
import type { Variant } from '../../engines/engine.js';
import { builtInEngine } from '../../engines/registry.js';
import { BUILDS } from '../record/builds.js';
import type { ResultFile, Row } from '../record/schema.js';
import { buildTables } from '../report/build-tables.js';
import { MISSING } from '../report/counts.js';
import { featureTable } from '../report/features.js';
import { type DatasetRow, datasetRows } from '../report/grid.js';
import { buildScores, replayScores } from '../report/league/scores.js';
import { leagueTable } from '../report/league/table.js';
import { isPlain, labelOf } from '../report/names.js';
import { replayTables } from '../report/replay-table.js';
import type { Report } from '../report/report.js';
import { type Table, withoutEmptyColumns } from '../report/table.js';
import { detailedClaimsTable, headlineClaimsTable, judgesHeadlineClaims } from './claim-tables.js';
import { classesTable, veriflowTable } from './class-tables.js';
import { isMainRow, mainTable } from './main-table.js';
import { publishedTable, resultTable, type Section } from './tables.js';

/** A longer table is folded away, even if the report would open on it. */
const MOST_OPENING_ROWS = 30;

const isIptables = ({ id }: DatasetRow): boolean => findDataset(id)?.family === 'diekmann';

export function reproduction(rows: readonly DatasetRow[]): string {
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

function inferredRows(rows: readonly DatasetRow[]): string[] {
  const { length } = rows.filter((row) => isIptables(row) && row.agreement === 'match');
  const which = length === 1 ? 'Diekmann row rests' : `${length} Diekmann rows rest`;
  return length === 0
    ? []
    : [
        `The ${which} on a reading of the firewalls that we inferred from the paper's same counts, which is no independent check.`,
      ];
}

function agreementOf(rows: readonly Row[], what: string): string {
  const [right, wrong] = ['ok', 'wrong'].map((kind) => rows.filter(({ status }) => status === kind).length) as [
    number,
    number,
  ];
  return `${right + wrong} of ${rows.length} ${what} ran to the end, and ${wrong || 'none'} of them gave a wrong answer.`;
}

const TERMS =
  'The paper is Horn, Kheradmand and Prasad, "A Precise and Expressive Lattice-theoretical Framework for Efficient Network Verification" (ICNP 2019). ' +
  'Its method, #PEC, splits packets into classes (PECs) that every rule treats alike. The PECs that hold a packet are the atoms. ' +
  'Plain engines are the algorithms as the paper describes them, and tuned ones have our additions. ' +
  "sweep is pec-bench's own engine, which finds the same atoms a header field at a time. sweep-full also works out all else that #PEC does.";
const REPLAY_TERMS =
  "A replay gives an engine one rule change after another, and times each. prefix-tree is pec-bench's own engine, and the other built-in ones are our implementations of published ones.";

/** The engines of a record, by their part in the paper's tables. */
function enginesOf({ results }: ResultFile): {
  variant: Variant;
  ours: string[];
  outside: string[];
  hasTuned: boolean;
} {
  const engines = [...new Set(results.map(({ engine }) => engine))];
  return {
    // In a record with no plain engine, the tuned ones fill the paper's tables.
    variant: engines.some(isPlain) ? 'plain' : 'tuned',
    ours: engines.filter((engine) => builtInEngine(engine)?.role === 'ours'),
    outside: engines.filter((engine) => !builtInEngine(engine)),
    hasTuned: engines.some((engine) => builtInEngine(engine)?.variant === 'tuned'),
  };
}

function resultTables(record: ResultFile, rows: readonly DatasetRow[]): Table[] {
  const { variant, ours, outside, hasTuned } = enginesOf(record);
  const published = rows.filter(({ isPublishedRow }) => isPublishedRow);
  const sections: Section[] = [
    { id: 'summary', title: 'Summary', rows: rows.filter(isMainRow) },
    { id: 'ternary', title: 'Ternary vectors', rows: published.filter((row) => !isIptables(row)) },
    { id: 'iptables', title: 'iptables rule sets', rows: published.filter(isIptables), without: 'ddNF' },
  ];
  const further = { id: 'further', title: 'Further datasets', rows: rows.filter((row) => !row.isPublishedRow) };
  const tuned = (section: Section): Table => resultTable(section, 'tuned', [...ours, ...outside]);
  if (variant === 'tuned') return [...sections, further].map(tuned);
  return [
    ...[...sections, { ...further, id: 'further-plain' }].map((section) => resultTable(section, 'plain', outside)),
    ...(hasTuned ? [...sections.map((section) => ({ ...section, id: `${section.id}-tuned` })), further] : []).map(
      tuned,
    ),
  ];
}

function paperTables(record: ResultFile, rows: readonly DatasetRow[]): Table[] {
  const { features, caseStudy } = record;
  const declared = features.filter(({ engine }) => !isPlain(engine));
  return [
    ...resultTables(record, rows),
    publishedTable(rows, enginesOf(record).variant),
    veriflowTable(rows.find(({ id }) => id === NO_FLAGS)),
    classesTable(rows),
    {
      id: 'case-study',
      title: 'Case study',
      caption: 'Each question, answered with and without knowledge of the empty PECs.',
      columns: ['Question', 'Data', '#PEC', 'ddNF'],
      rows: caseStudy.map(({ question, data, exact, ddnf }) => [question, data, exact ?? MISSING, ddnf ?? MISSING]),
    },
    ...(features.length > 0 ? [featureTable(declared, labelOf)] : []),
  ];
}

const filled = (tables: readonly Table[]): Table[] =>
  tables.filter(({ rows }) => rows.length > 0).map(withoutEmptyColumns);

function openingOn(ids: readonly string[], tables: readonly Table[]): Pick<Report, 'opening' | 'details'> {
  const all = filled(tables);
  const opening = all.filter(({ id, rows }) => ids.includes(id) && rows.length <= MOST_OPENING_ROWS);
  return { opening, details: all.filter((table) => !opening.includes(table)) };
}

function reportOfReplays({ replays }: ResultFile): Report {
  const scoreboard = replayScores(replays);
  return {
    headline: [agreementOf(replays, 'replays'), REPLAY_TERMS],
    claims: [],
    scoreboard,
    ...openingOn(['replays', 'replay-verdicts'], [...replayTables(replays), leagueTable(scoreboard)]),
    latexOnly: [],
  };
}

/** Everything that the record has rows for. It opens on the paper's claims only if it can judge them. */
export function reportOf(record: ResultFile): Report {
  const { results, replays, run } = record;
  if (results.length === 0 && replays.length > 0) return reportOfReplays(record);
  const rows = datasetRows(BUILDS.rowsIn(record));
  const scoreboard = buildScores(rows);
  const isOfPaper = run?.args?.[0] !== 'bench' && judgesHeadlineClaims(rows);
  const claims = [headlineClaimsTable(rows), detailedClaimsTable(rows)];
  const [ofPaper, ofRun] = [paperTables(record, rows), [...buildTables(rows), ...replayTables(replays)]];
  const hasPaperData = rows.some(({ provenance, isAvailable }) => provenance === 'paper' && isAvailable);
  const cells = results.filter(({ status }) => status !== 'unsupported' && status !== 'unavailable');
  const findings = [
    ...(isOfPaper ? [] : [agreementOf(cells, 'cells')]),
    ...(hasPaperData ? [reproduction(rows), ...inferredRows(rows)] : []),
    ...(replays.length > 0 ? [agreementOf(replays, 'replays')] : []),
  ];
  return {
    headline: [findings.join(' '), TERMS],
    claims: isOfPaper ? filled(claims) : [],
    scoreboard,
    ...(isOfPaper
      ? openingOn([], [leagueTable(scoreboard), ...ofPaper, ...ofRun])
      : openingOn(['verdicts', 'ratios'], [leagueTable(scoreboard), ...ofRun, ...ofPaper, ...claims])),
    latexOnly: filled([mainTable(rows, enginesOf(record).variant)]),
  };
}
