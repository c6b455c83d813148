import { groupBy } from '../../rules/model/group-by.js';
import { REPLAYS } from '../record/replays.js';
import type { Replay } from '../record/schema.js';
import { type Phase, type Runs, timeOf } from '../record/time.js';
import { formatCount, MISSING } from './counts.js';
import { nameOf } from './names.js';
import { figureCell, formatAmount, MEMORY_LEGEND, marksIn, memoryCell, TIME_LEGEND } from './numbers.js';
import { busyNote, Ranking } from './ranking.js';
import { toTerminal, wrapped } from './render-terminal.js';
import { type Column, type Table, tableOf } from './table.js';

const DATA: Readonly<Record<Replay['provenance'], string>> = {
  paper: 'real',
  substitute: 'real',
  synthetic: 'synthetic',
  file: 'your file',
};
const DATA_IN_WORDS = { ...DATA, paper: 'real data', substitute: 'real data', synthetic: 'synthetic: generated data' };
const isOfBatches = ({ check }: Replay): boolean => check === 'reach';

function methodFor(rows: readonly Replay[]): string {
  const forBatches = 'for one batch, and "Loading us" is for one update of the loading';
  const units = rows.every(isOfBatches)
    ? forBatches
    : rows.some(isOfBatches)
      ? `for one update. With the check reach they are ${forBatches}`
      : 'for one update';
  return `Times are microseconds (us) ${units}. ${TIME_LEGEND} The loading is timed apart from the changes, on which engines are ranked.`;
}

const rankingOf = (rows: readonly Replay[]): Ranking<Replay> => new Ranking(REPLAYS, rows);

/** The seconds that a phase takes for each microsecond of one of its updates or batches. */
function unitOf({ updates, changes, batches }: Replay, phase: Phase): number {
  if (phase === 'loading') return (updates! - changes!) / 1e6;
  if (phase === 'changes') return (batches ?? changes!) / 1e6;
  return (batches === null ? (updates ?? 1) : batches + 1) / 1e6;
}

const microsCell = (row: Replay, phase: Phase, runs?: Runs): string =>
  figureCell(row, [], phase, runs, unitOf(row, phase));

function timeColumns(ranking: Ranking<Replay>): Column<Replay>[] {
  const { phase } = ranking;
  return [
    ['Time us', (row) => microsCell(row, phase)],
    ['Ratio', (row) => ranking.ratioCells(row)[0]],
    ['95%', (row) => ranking.ratioCells(row)[1]],
    ['99th pct us', (row) => formatAmount(phase === 'changes' ? row.changeP99Micros : row.p99Micros)],
    ['Loading us', (row) => (phase === 'changes' ? microsCell(row, 'loading') : MISSING)],
    ['First run us', (row) => microsCell(row, phase, 'first')],
    ['MiB', memoryCell],
  ];
}

function inWords(seconds: number, row: Replay, phase: Phase): string {
  const step = isOfBatches(row) ? 'a batch' : phase === 'changes' ? 'a change' : 'an update';
  return `${formatAmount(seconds / unitOf(row, phase))} us ${step}`;
}

const verdictOn = (ranking: Ranking<Replay>): string =>
  ranking.verdict({ time: (seconds, row) => inWords(seconds, row, ranking.phase) });

/** What to bear in mind about a trace, whatever the engine. */
function cautionsOn(rows: readonly Replay[]): string[] {
  const { check, loopingUpdates, tiedRoutes } = rows.find(({ status }) => status === 'ok') ?? {};
  const proved =
    'Every answer was "no", which an engine could give without doing any work, so this check has proved nothing. Use --check totals.';
  const tied = `${formatCount(tiedRoutes ?? 0)} of its routes met another with the same device, prefix and priority. Only the later one is followed, so a loop on another branch of a multipath route would be missed.`;
  return [...(check === 'loops' && loopingUpdates === 0 ? [proved] : []), ...(tiedRoutes ? [tied] : [])];
}

/** For the line that says that a cell has finished. */
export function replayOutcome(row: Replay): string {
  const phase = REPLAYS.rankedPhase([row]);
  if (row.status === 'ok') return inWords(timeOf(row, [], phase)!.low, row, phase);
  const done = row.updatesDone === null ? '' : `, after ${formatCount(row.updatesDone)} updates`;
  return `${row.status}: ${row.reason}${done}`;
}

function remarksOn(ranking: Ranking<Replay>): [engine: string, remark: string][] {
  const remarkOn = (row: Replay): string[] => (row.status === 'ok' ? ranking.remarksOn(row) : [replayOutcome(row)]);
  return ranking.rows.filter((row) => remarkOn(row).length > 0).map((row) => [row.engine, remarkOn(row).join('; ')]);
}

function agreement(rows: readonly Replay[]): string {
  if (rows.some(({ status }) => status === 'wrong')) return 'MISMATCH';
  if (rows.some(({ matchesReference }) => matchesReference)) return 'match';
  return rows.filter(({ status }) => status === 'ok').length > 1 ? 'engines agree' : 'unchecked';
}

const COUNTS = {
  updates: 'After updates',
  classes: 'Classes',
  loopingAddresses: 'Looping addresses',
  blackHoleAddresses: 'Black-holed addresses',
  reachablePairs: 'Reachable pairs',
  reachableAddresses: 'Reachable addresses',
} as const;
type Count = keyof typeof COUNTS;

/** The first three, and the others where some row has them. */
const countsIn = (rows: readonly Replay[]): Count[] =>
  (Object.keys(COUNTS) as Count[]).filter(
    (name, i) => i < 3 || rows.some(({ checkpoints }) => checkpoints[0]?.[name] !== undefined),
  );
const censusColumns = (counts: readonly Count[]): string[] => counts.map((name) => COUNTS[name]);

function censusRows(rows: readonly Replay[], counts: readonly Count[]): string[][] {
  const { checkpoints = [] } = rows.find(({ status }) => status === 'ok') ?? {};
  return checkpoints.map((checkpoint) =>
    counts.map((name) => (checkpoint[name] === undefined ? MISSING : formatCount(BigInt(checkpoint[name])))),
  );
}

function answersInWords(row: Replay | undefined): string {
  if (!row) return '';
  if (!isOfBatches(row)) return `. Changed packets loop after ${formatCount(row.loopingUpdates)} in all`;
  return `, in ${formatCount(row.batches)} ${row.batches === 1 ? 'batch' : 'batches'}. The reachable pairs after those add up to ${formatCount(row.reachablePairsSum)}`;
}

/** One trace's results for a terminal of this width: the counts, the times, the remarks, and what won. */
export function replayReport(rows: readonly Replay[], width: number): string {
  const [{ dataset, provenance, updates, changes, status, reason }] = rows as [Replay];
  if (status === 'unavailable') return wrapped(`${dataset}: unavailable: ${reason}`, width);
  const ranking = rankingOf(rows);
  const answers = answersInWords(rows.find((row) => row.status === 'ok'));
  const checked = agreement(rows).replace(/^match$/, 'match the references');
  const ran = ranking.rows.filter((row) => row.status !== 'unsupported');
  const columns: Column<Replay>[] = [['Engine', (row) => row.engine], ...timeColumns(ranking)];
  const tables = [
    { ...tableOf([], []), columns: censusColumns(countsIn(rows)), rows: censusRows(rows, countsIn(rows)) },
    tableOf(
      columns.filter(([, cell]) => ran.some((row) => cell(row) !== MISSING)),
      ran,
    ),
  ];
  const notes = [
    methodFor(rows),
    ...marksIn(tables[1]!.rows),
    ...remarksOn(ranking).map(([engine, remark]) => `${engine}: ${remark}`),
  ];
  return [
    wrapped(
      `${dataset} (${DATA_IN_WORDS[provenance]}): ${formatCount(updates)} updates, with ${formatCount(changes)} after the loading${answers}. Counts: ${checked}.`,
      width,
    ),
    ...tables.filter((table) => table.rows.length > 0).map((table) => toTerminal(table, width)),
    notes.map((line) => wrapped(line, width, 2, 4)).join(''),
    ...[...busyNote(rows), ...cautionsOn(rows), verdictOn(ranking)].map((text) => wrapped(text, width)),
  ].join('\n');
}

export function replayTables(replays: readonly Replay[]): Table[] {
  const traces = [...groupBy(replays, ({ dataset }) => dataset)];
  const rankings = traces.map(([trace, rows]) => [trace, rankingOf(rows)] as const);
  const times = rankings.map(([trace, ranking]) => {
    const columns: Column<Replay>[] = [
      ['Trace', () => trace],
      ['Data', (row) => DATA[row.provenance]],
      ['Engine', (row) => nameOf(row.engine)],
      ['Check', (row) => row.check],
      ...timeColumns(ranking),
    ];
    return tableOf(columns, ranking.rows);
  });
  const rows = times.flatMap((table) => table.rows);
  return [
    {
      id: 'replays',
      title: 'Replays',
      caption: [methodFor(replays), MEMORY_LEGEND, '"95%" is the interval of the ratio.', ...marksIn(rows)].join(' '),
      keyColumns: 3,
      columns: times[0]?.columns ?? [],
      rows,
    },
    {
      id: 'replay-verdicts',
      title: 'Who is ahead on each trace',
      caption: 'An engine has won only if it is ahead of every other beyond the noise.',
      columns: ['Trace', 'Verdict'],
      rows: rankings.map(([trace, ranking]) => [trace, [verdictOn(ranking), ...cautionsOn(ranking.rows)].join(' ')]),
    },
    {
      id: 'replay-remarks',
      title: 'Remarks on replays',
      caption: 'Why a row has no time or is not ranked, and what else to bear in mind about it.',
      columns: ['Trace', 'Engine', 'Remark'],
      rows: rankings.flatMap(([trace, ranking]) =>
        remarksOn(ranking).map(([engine, remark]) => [trace, nameOf(engine), remark]),
      ),
    },
    {
      id: 'checkpoints',
      title: 'Checkpoints of the replays',
      caption:
        'Engines are held against each other at every update or batch, and at each checkpoint against the reference, where there is one.',
      columns: ['Trace', 'Data', ...censusColumns(countsIn(replays)), 'Counts'],
      rows: traces.flatMap(([trace, onTrace]) =>
        censusRows(onTrace, countsIn(replays)).map((census) => [
          trace,
          DATA[onTrace[0]!.provenance],
          ...census,
          agreement(onTrace),
        ]),
      ),
    },
  ];
}
