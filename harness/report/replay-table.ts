import { groupBy } from '../../rules/model/group-by.js';
import { rankedOn } from '../record/replays.js';
import type { Replay } from '../record/schema.js';
import { nameOf } from './names.js';
import { formatCount, formatMicros, MISSING, markOf, memoryCell, ONE_RUN } from './numbers.js';
import { Ranking } from './ranking.js';
import { toTerminal, wrapped } from './render-terminal.js';
import { type Column, type Table, tableOf } from './table.js';

const DATA: Readonly<Record<Replay['provenance'], string>> = {
  paper: 'real',
  substitute: 'real',
  synthetic: 'synthetic',
  file: 'your file',
};
const DATA_IN_WORDS = { ...DATA, paper: 'real data', substitute: 'real data', synthetic: 'synthetic: generated data' };
const METHOD =
  'Times are microseconds (us). "Load" is the mean of the updates that load the tables, and "Change" that of the later ones. ' +
  'Ratios are of the changes, or of all updates where there are none. ' +
  `"First" is from first passes in fresh processes, and the others are medians of warm ones. ${ONE_RUN} marks a single process.`;

const rankingOf = (rows: readonly Replay[]): Ranking<Replay> => new Ranking(rankedOn(rows).kind, rows);

function timeColumns(ranking: Ranking<Replay>): Column<Replay>[] {
  const byChange = rankedOn(ranking.rows).phase === 'change';
  return [
    ['Load us', (row) => formatMicros(row.loadMeanMicros)],
    ['Change us', (row) => formatMicros(row.changeMeanMicros)],
    ['Change 99% us', (row) => formatMicros(row.changeP99Micros)],
    ['First us', (row) => formatMicros(byChange ? row.firstChangeMeanMicros : row.firstMeanMicros) + markOf(row)],
    ['Ratio', (row) => ranking.ratioCells(row)[0]],
    ['MiB', memoryCell],
  ];
}

const OVER_ALL_UPDATES: Column<Replay>[] = [
  ['Mean us', (row) => formatMicros(row.meanMicros)],
  ['Median us', (row) => formatMicros(row.medianMicros)],
  ['99% us', (row) => formatMicros(row.p99Micros)],
  ['Max us', (row) => formatMicros(row.maxMicros)],
];

const intervalColumns = (ranking: Ranking<Replay>): Column<Replay>[] => [
  ['95%', (row) => ranking.ratioCells(row)[1]],
  ['Warm ratio', (row) => ranking.warmRatioCell(row)],
];

function verdictOn(ranking: Ranking<Replay>): string {
  const byChange = rankedOn(ranking.rows).phase === 'change';
  const time = (seconds: number, { changes, updates }: Replay): string =>
    `${formatMicros((1e6 * seconds) / ((byChange ? changes : updates) ?? 1))} us ${byChange ? 'a change' : 'an update'}`;
  return ranking.verdict({ time });
}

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
  const time =
    row.changeMeanMicros === null
      ? `${formatMicros(row.meanMicros)} us an update`
      : `${formatMicros(row.changeMeanMicros)} us a change`;
  if (row.status === 'ok') return `${time}${row.warm ? ', warm' : ''}`;
  const done = row.updatesDone === null ? '' : `, after ${formatCount(row.updatesDone)} updates`;
  return `${row.status}: ${row.reason}${done}`;
}

function remarksOn(ranking: Ranking<Replay>): [engine: string, remark: string][] {
  const remarkOn = (row: Replay): string[] => {
    if (row.status !== 'ok') return [replayOutcome(row)];
    const lacksWarmPass = ranking.ranked.some(({ warm }) => warm) && !row.warm;
    return [...ranking.remarksOn(row), ...(lacksWarmPass ? ['it has no warm pass'] : [])];
  };
  return ranking.rows.filter((row) => remarkOn(row).length > 0).map((row) => [row.engine, remarkOn(row).join('; ')]);
}

function agreement(rows: readonly Replay[]): string {
  if (rows.some(({ status }) => status === 'wrong')) return 'MISMATCH';
  if (rows.some(({ matchesReference }) => matchesReference)) return 'match';
  return rows.filter(({ status }) => status === 'ok').length > 1 ? 'engines agree' : 'unchecked';
}

function censusRows(rows: readonly Replay[], withHoles: boolean): string[][] {
  const { checkpoints = [] } = rows.find(({ status }) => status === 'ok') ?? {};
  return checkpoints.map(({ updates, classes, loopingAddresses, blackHoleAddresses = null }) =>
    [updates, classes, loopingAddresses, ...(withHoles ? [blackHoleAddresses] : [])].map(formatCount),
  );
}

const hasTotals = (rows: readonly Replay[]): boolean => rows.some(({ check }) => check === 'totals');
const censusColumns = (withHoles: boolean): string[] => [
  'After updates',
  'Classes',
  'Looping addresses',
  ...(withHoles ? ['Black-holed addresses'] : []),
];

/** One trace's results for a terminal of this width: the counts, the times, the remarks, and what won. */
export function replayReport(rows: readonly Replay[], width: number): string {
  const [{ dataset, provenance, updates, changes, status, reason }] = rows as [Replay];
  if (status === 'unavailable') return wrapped(`${dataset}: unavailable: ${reason}`, width);
  const ranking = rankingOf(rows);
  const finished = rows.find((row) => row.status === 'ok');
  const loops = finished ? `. Changed packets loop after ${formatCount(finished.loopingUpdates)} in all` : '';
  const checked = agreement(rows).replace(/^match$/, 'match the references');
  const notes = [METHOD, ...remarksOn(ranking).map(([engine, remark]) => `${engine}: ${remark}`)];
  const ran = ranking.rows.filter((row) => row.status !== 'unsupported');
  const columns: Column<Replay>[] = [
    ['Engine', (row) => row.engine],
    ...timeColumns(ranking).toSpliced(-1, 0, ...intervalColumns(ranking)),
  ];
  const tables = [
    { ...tableOf([], []), columns: censusColumns(hasTotals(rows)), rows: censusRows(rows, hasTotals(rows)) },
    tableOf(
      columns.filter(([, cell]) => ran.some((row) => cell(row) !== MISSING)),
      ran,
    ),
  ];
  return [
    wrapped(
      `${dataset} (${DATA_IN_WORDS[provenance]}): ${formatCount(updates)} updates, with ${formatCount(changes)} after the loading${loops}. Counts: ${checked}.`,
      width,
    ),
    ...tables.filter((table) => table.rows.length > 0).map((table) => toTerminal(table, width)),
    notes.map((line) => wrapped(line, width, 2, 4)).join(''),
    ...[...cautionsOn(rows), verdictOn(ranking)].map((text) => wrapped(text, width)),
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
      ...OVER_ALL_UPDATES,
      ...timeColumns(ranking),
      ['Passes compared', () => 'first'],
      ...intervalColumns(ranking),
    ];
    return tableOf(columns, ranking.rows);
  });
  return [
    {
      id: 'replays',
      title: 'Replays',
      caption: `Each update is applied, and the engine decides whether the changed packets loop. ${METHOD} "Mean" to "Max" are over all updates, "95%" is the interval of the ratio, and memory is peak RSS.`,
      columns: times[0]?.columns ?? [],
      rows: times.flatMap(({ rows }) => rows),
    },
    {
      id: 'replay-verdicts',
      title: 'Who is ahead on each trace',
      caption: 'An engine has won only if it is clearly ahead both on first passes and on warm ones.',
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
        'Engines are held against each other at every update, and at each checkpoint against the reference, where there is one.',
      columns: ['Trace', 'Data', ...censusColumns(hasTotals(replays)), 'Counts'],
      rows: traces.flatMap(([trace, rows]) =>
        censusRows(rows, hasTotals(replays)).map((census) => [
          trace,
          DATA[rows[0]!.provenance],
          ...census,
          agreement(rows),
        ]),
      ),
    },
  ];
}
