import { findRealTrace } from '../../datasets/catalogue/traces.js';
import { groupBy } from '../../rules/model/group-by.js';
import type { Replay } from '../record/schema.js';
import { nameOf } from './names.js';
import { formatCount, formatMicros, formatRatio, formatSeconds, memoryCell } from './numbers.js';
import { verdictSentence } from './ranking.js';
import { hasTimeGap } from './ratios.js';
import { toTerminal, wrapped } from './render-terminal.js';
import type { Table } from './table.js';

const DATA: Readonly<Record<Replay['provenance'], string>> = {
  paper: 'real',
  substitute: 'real',
  synthetic: 'synthetic',
  file: 'your file',
};
const TIME_COLUMNS = ['Mean us', 'Median us', '99% us', 'Max us', 'First mean us', 'Ratio', 'MiB'];

/** An executable must also read and parse each update, which its own clock rightly leaves out. */
const READING_MICROS = 20;

function isDoubted({ wallSeconds, firstMeanMicros, updates }: Replay): boolean {
  return hasTimeGap({
    wallSeconds,
    firstRunSeconds: (((firstMeanMicros ?? 0) + READING_MICROS) * (updates ?? 0)) / 1e6,
  });
}

/** The engines that finished one trace, the fastest first, with all means of one kind. */
class ReplayRanking {
  readonly isWarm: boolean;
  readonly ranked: readonly Replay[];
  /** The ranked ones, and then the others. */
  readonly rows: readonly Replay[];

  constructor(rows: readonly Replay[]) {
    const finished = rows.filter((row) => row.status === 'ok' && !isDoubted(row));
    this.isWarm = finished.every(({ warm }) => warm);
    this.ranked = finished.toSorted((a, b) => this.mean(a) - this.mean(b));
    this.rows = [...this.ranked, ...rows.filter((row) => !finished.includes(row))];
  }

  get kind(): string {
    return this.isWarm ? 'warm pass against warm pass' : 'first pass against first pass';
  }

  mean({ meanMicros, firstMeanMicros }: Replay): number {
    return (this.isWarm ? meanMicros : (firstMeanMicros ?? meanMicros)) ?? 0;
  }

  ratio(row: Replay): number | null {
    const best = this.ranked.includes(row) && this.mean(this.ranked[0]!);
    return best ? this.mean(row) / best : null;
  }

  times(row: Replay): string[] {
    const ratio = this.ratio(row);
    return [
      ...[row.meanMicros, row.medianMicros, row.p99Micros, row.maxMicros, row.firstMeanMicros].map(formatMicros),
      ratio === null ? (row.status === 'ok' ? 'unranked' : row.status) : formatRatio(ratio),
      memoryCell(row),
    ];
  }

  get sentence(): string {
    const [winner, second] = this.ranked;
    if (!winner) return 'No engine can be ranked: none finished with the right answers, in a time that we can trust.';
    const took = `${formatMicros(this.mean(winner))} us an update`;
    const ratio = second && this.ratio(second);
    if (!ratio) return `${winner.engine} took ${took}, on ${this.isWarm ? 'a warm' : 'its first'} pass.`;
    return verdictSentence(winner.engine, took, ratio, `${second.engine}, ${this.kind}`);
  }
}

/** For the line that says that a cell has finished. */
export function replayOutcome(row: Replay): string {
  if (row.status === 'ok') return `${formatMicros(row.meanMicros)} us an update${row.warm ? ', warm' : ''}`;
  const done = row.updatesDone === null ? '' : `, after ${formatCount(row.updatesDone)} updates`;
  return `${row.status}: ${row.reason}${done}`;
}

function remarks(ranking: ReplayRanking): string[] {
  const { dataset, provenance } = ranking.rows[0]!;
  const java = findRealTrace(dataset, provenance)?.javaMicros;
  return [
    'Times are microseconds an update, in the pass with the median time.',
    ...ranking.rows.flatMap((row) => {
      if (row.status !== 'ok') return `${row.engine}: ${replayOutcome(row)}`;
      if (isDoubted(row))
        return `${row.engine}: not ranked, since its process took ${formatSeconds(row.wallSeconds!)} s by our clock, far more than it reports`;
      return ranking.ranked.some(({ warm }) => warm) && !row.warm ? `${row.engine}: it has no warm pass` : [];
    }),
    ...(java
      ? [`APKeep's own Java, warm and on another machine: mean ${java.mean}, median ${java.median}, 99% ${java.p99}.`]
      : []),
  ];
}

function agreement(rows: readonly Replay[]): string {
  if (rows.some(({ status }) => status === 'wrong')) return 'MISMATCH';
  if (rows.some(({ matchesReference }) => matchesReference)) return 'match';
  return rows.filter(({ status }) => status === 'ok').length > 1 ? 'engines agree' : 'unchecked';
}

function censusRows(rows: readonly Replay[]): string[][] {
  const { checkpoints = [] } = rows.find(({ status }) => status === 'ok') ?? {};
  return checkpoints.map(({ updates, classes, loopingAddresses }) =>
    [updates, classes, loopingAddresses].map(formatCount),
  );
}

const CENSUS_COLUMNS = ['After updates', 'Classes', 'Looping addresses'];

/** One trace's results for a terminal of this width: the counts, the times, the remarks, and what won. */
export function replayReport(rows: readonly Replay[], width: number): string {
  const [{ dataset, provenance, updates, status, reason }] = rows as [Replay];
  if (status === 'unavailable') return wrapped(`${dataset}: unavailable: ${reason}`, width);
  const ranking = new ReplayRanking(rows);
  const finished = rows.find((row) => row.status === 'ok');
  const loops = finished ? `. After ${formatCount(finished.loopingUpdates)} of them, changed packets loop` : '';
  const checked = agreement(rows).replace(/^match$/, 'match the references');
  const grid = (columns: string[], cells: string[][]): string =>
    cells.length > 0 ? toTerminal({ id: 'replay', title: '', caption: '', columns, rows: cells }, width) : '';
  const ran = ranking.rows.filter((row) => row.status !== 'unsupported');
  const data = provenance === 'synthetic' ? 'synthetic: generated data' : DATA[provenance].replace('real', 'real data');
  return [
    wrapped(`${dataset} (${data}): ${formatCount(updates)} updates${loops}. Counts: ${checked}.`, width),
    grid(CENSUS_COLUMNS, censusRows(rows)),
    grid(
      ['Engine', ...TIME_COLUMNS],
      ran.map((row) => [row.engine, ...ranking.times(row)]),
    ),
    remarks(ranking)
      .map((line) => wrapped(line, width, 2, 4))
      .join(''),
    wrapped(ranking.sentence, width),
  ]
    .filter(Boolean)
    .join('\n');
}

export function replayTables(replays: readonly Replay[]): Table[] {
  const traces = [...groupBy(replays, ({ dataset }) => dataset)];
  return [
    {
      id: 'replays',
      title: 'Replays',
      caption:
        'Microseconds (us) to apply one update and decide whether the changed packets loop, in the pass with the median time. ' +
        'A ratio is of means on one trace: of warm passes if every engine has them, and otherwise of first passes. Memory is peak RSS.',
      columns: ['Trace', 'Data', 'Engine', ...TIME_COLUMNS, 'Passes compared'],
      rows: traces.flatMap(([trace, rows]) => {
        const ranking = new ReplayRanking(rows);
        return ranking.rows.map((row) => [
          trace,
          DATA[row.provenance],
          nameOf(row.engine),
          ...ranking.times(row),
          ranking.isWarm ? 'warm' : 'first',
        ]);
      }),
    },
    {
      id: 'checkpoints',
      title: 'Checkpoints of the replays',
      caption:
        'Engines are held against each other at every update, and at each checkpoint against the reference, where there is one.',
      columns: ['Trace', 'Data', ...CENSUS_COLUMNS, 'Counts'],
      rows: traces.flatMap(([trace, rows]) =>
        censusRows(rows).map((census) => [trace, DATA[rows[0]!.provenance], ...census, agreement(rows)]),
      ),
    },
  ];
}
