// The time that each cell has in the ranking. A run that was stopped must not count as the time at which it was stopped, or
// an engine would look faster for being given less time.

import { findDataset } from '../../../datasets/catalogue/catalogue.js';
import { groupBy } from '../../../rules/model/group-by.js';
import { BUILDS, findsAtoms, yieldsOf } from '../../record/builds.js';
import { paceOf } from '../../record/pace.js';
import { printable } from '../../record/printable.js';
import { rankedOn } from '../../record/replays.js';
import { hasSteadyTime, LONG_RUN_SECONDS } from '../../record/rows.js';
import type { Replay, Result, Row } from '../../record/schema.js';
import { commonRungOf } from '../bench-table.js';
import type { DatasetRow } from '../grid.js';
import { nameOf } from '../names.js';
import { estimatedSeconds, lowerBound } from '../numbers.js';
import { Ranking } from '../ranking.js';
import type { Runs, Score, Scoreboard, ScoredDataset } from './standings.js';

/** Below this, a first run is mostly the compiling of the engine's code. */
export const LARGE_PECS = 100_000;
/** An engine may report a time of 0, which nothing can be divided by. */
const SHORTEST_SECONDS = 1e-9;

function measured<R extends Row>(ranking: Ranking<R>, engine: string, runs: Runs): Score | null {
  const row = ranking.ranked.find((own) => own.engine === engine);
  if (!row || (runs === 'warm' && !hasSteadyTime(row))) return null;
  const seconds = ranking.seconds(row, runs === 'warm' ? 'median' : 'first');
  return { seconds: Math.max(SHORTEST_SECONDS, seconds), basis: 'measured' };
}

/** The time of the slowest engine that finished, times the ratio of the two on the common rung. That engine is the most like it. */
function byRung(dataset: DatasetRow, whole: Ranking<Result>, engine: string): number | null {
  const rung = new Ranking(BUILDS, commonRungOf(dataset)?.results ?? []);
  const onRung = (id: string): number | undefined => measured(rung, id, 'first')?.seconds;
  const reference = whole.ranked.findLast((row) => onRung(row.engine));
  if (!reference || !onRung(engine)) return null;
  return (whole.seconds(reference, 'first') * onRung(engine)!) / onRung(reference.engine)!;
}

function unfinished(dataset: DatasetRow, whole: Ranking<Result>, engine: string, runs: Runs): Score | null {
  const row = dataset.of(engine);
  const pace = paceOf(row, dataset.results)?.factor;
  if (row?.status !== 'timeout' || !pace) return null;
  const bound = pace * (lowerBound(row, 'total') ?? 0);
  const [estimate, scaled] = [estimatedSeconds(row, 'total'), byRung(dataset, whole, engine)];
  const least = row.skipped ? (row.timeoutSeconds ?? 0) : bound;
  let score: Score = { seconds: bound, basis: 'bound' };
  if (estimate !== null) score = { seconds: pace * estimate, basis: 'estimated' };
  else if (scaled !== null) score = { seconds: Math.max(scaled, least), basis: 'rung' };
  return score.seconds > (runs === 'warm' ? LONG_RUN_SECONDS : 0) ? score : null;
}

function scored(
  { dataset, provenance }: Pick<Row, 'dataset' | 'provenance'>,
  scoresOf: (runs: Runs) => (Score | null)[],
): Omit<ScoredDataset, 'isLarge'> {
  const isGenerated = provenance === 'synthetic';
  const family = provenance === 'file' ? 'your files' : (findDataset(dataset)?.family ?? dataset.split('/')[0]!);
  return {
    name: printable(dataset),
    family: printable(isGenerated ? `${family} (generated)` : family),
    isGenerated,
    first: scoresOf('first'),
    warm: scoresOf('warm'),
  };
}

const hasScores = ({ first }: ScoredDataset): boolean => first.some((score) => score && score.basis !== 'bound');

export function buildScores(datasets: readonly DatasetRow[]): Scoreboard {
  const rankings = datasets.map(({ results }) => new Ranking(BUILDS, results));
  const isStopped = (row: Result): boolean => row.status === 'timeout' && findsAtoms(row);
  const rows = rankings.flatMap(({ ranked, rows: all }) => [...ranked, ...all.filter(isStopped)]);
  const engines = Array.from(
    groupBy(rows, ({ engine }) => engine),
    ([id, [row]]) => ({
      id,
      name: nameOf(id),
      alsoYields: printable(
        yieldsOf(row!)
          .filter((kind) => kind !== 'atoms')
          .join(', ')
          .replace('pecs', 'PECs'),
      ),
    }),
  );
  const all = datasets.map((dataset, i) => ({
    ...scored({ dataset: dataset.id, provenance: dataset.provenance }, (runs) =>
      engines.map(({ id }) => measured(rankings[i]!, id, runs) ?? unfinished(dataset, rankings[i]!, id, runs)),
    ),
    isLarge: (dataset.count('pecs') ?? dataset.count('atoms') ?? 0) >= LARGE_PECS,
  }));
  return {
    job: 'the time to find the atoms',
    engines,
    datasets: all.filter(hasScores),
  };
}

export function replayScores(replays: readonly Replay[]): Scoreboard {
  const traces = groupBy(replays, ({ dataset }) => dataset);
  const rankings = Array.from(traces.values(), (rows) => new Ranking(rankedOn(rows).kind, rows));
  const ids = [...new Set(rankings.flatMap(({ ranked }) => ranked.map(({ engine }) => engine)))];
  const all = rankings.map((ranking) => ({
    ...scored(ranking.rows[0]!, (runs) => ids.map((id) => measured(ranking, id, runs))),
    isLarge: false,
  }));
  return {
    job: 'the time of a change',
    engines: ids.map((id) => ({ id, name: nameOf(id), alsoYields: '' })),
    datasets: all.filter(hasScores),
  };
}
