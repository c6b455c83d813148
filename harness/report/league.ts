// One ranking over all datasets, of the engines that do the same job.

import { BUILDS, findsAtoms, yieldsOf } from '../record/builds.js';
import { isWarm, LONG_RUN_SECONDS } from '../record/rows.js';
import type { Result } from '../record/schema.js';
import { doubtAbout } from './doubts.js';
import type { DatasetRow } from './grid.js';
import { nameOf } from './names.js';
import { formatCount, formatRatio, lowerBound, MISSING } from './numbers.js';
import { secondsAs } from './ratios.js';
import type { Table } from './table.js';

/** Below this, a first run is mostly the compiling of the engine's code. */
const LARGE_PECS = 100_000;

interface Standing {
  /** Its time over the fastest engine's. */
  readonly ratio: number;
  readonly isBound: boolean;
}

const trustedSeconds = (row: Result | undefined): number | null =>
  row && !doubtAbout(BUILDS, row) ? secondsAs(row, 'total', 'first') : null;

function standingsOf(
  engine: string,
  engines: readonly string[],
  datasets: readonly DatasetRow[],
  secondsOf = trustedSeconds,
): Standing[] {
  return datasets.map((dataset) => {
    const best = Math.min(...engines.map((other) => secondsOf(dataset.of(other)) || Infinity));
    const seconds = secondsOf(dataset.of(engine));
    const known = seconds ?? lowerBound(dataset.of(engine), 'total') ?? 0;
    return { ratio: Math.max(1, known / best), isBound: seconds === null };
  });
}

/** A long first run stands for a warm one. */
function warmSeconds(row: Result | undefined): number | null {
  const first = trustedSeconds(row);
  return first !== null && (isWarm(row!) || first >= LONG_RUN_SECONDS) ? secondsAs(row, 'total', 'median') : null;
}

/** None unless the engine has warm runs wherever it has finished. */
function warmStandingsOf(engine: string, engines: readonly string[], datasets: readonly DatasetRow[]): Standing[] {
  const finished = datasets.filter((dataset) => trustedSeconds(dataset.of(engine)) !== null);
  if (finished.length === 0 || finished.some((dataset) => warmSeconds(dataset.of(engine)) === null)) return [];
  return standingsOf(engine, engines, datasets, warmSeconds);
}

const geometricMean = (standings: readonly Standing[]): number =>
  Math.exp(standings.reduce((sum, { ratio }) => sum + Math.log(ratio), 0) / standings.length);

function meanCell(standings: readonly Standing[]): string {
  if (standings.length === 0) return MISSING;
  return `${standings.some(({ isBound }) => isBound) ? '>' : ''}${formatRatio(geometricMean(standings))}`;
}

export function leagueTable(all: readonly DatasetRow[]): Table {
  const rows = all.flatMap(({ results }) => results).filter((row) => trustedSeconds(row) !== null && findsAtoms(row));
  const engines = [...new Set(rows.map(({ engine }) => engine))];
  const timed = all.filter((dataset) => engines.some((engine) => trustedSeconds(dataset.of(engine))));
  const real = timed.filter(({ provenance }) => provenance !== 'synthetic');
  const datasets = real.length > 0 ? real : timed;
  const large = datasets.filter((dataset) => (dataset.count('pecs') ?? dataset.count('atoms') ?? 0) >= LARGE_PECS);
  const entries = engines.map((engine) => {
    const [onAll, onLarge] = [datasets, large].map((some) => standingsOf(engine, engines, some)) as [
      Standing[],
      Standing[],
    ];
    const finished = onAll.filter(({ isBound }) => !isBound).length;
    // A bound says too little to place an engine above one that finished more often.
    return { engine, onAll, onLarge, finished, order: geometricMean(large.length > 0 ? onLarge : onAll) };
  });
  const more = (engine: string): string =>
    yieldsOf(rows.find((row) => row.engine === engine)!)
      .filter((kind) => kind !== 'atoms')
      .join(', ')
      .replace('pecs', 'PECs') || 'nothing more';
  return {
    id: 'ranking',
    title: 'Ranking on first runs: the time to find the atoms',
    caption:
      `Each engine's first run over that of the fastest engine on the same dataset, as a geometric mean, on ${real.length > 0 ? 'real' : 'generated'} data. ` +
      `Large datasets have at least ${formatCount(LARGE_PECS)} PECs. A run that did not finish counts as the time at which it was stopped, ` +
      'so ">" marks a lower bound, and engines are listed first by how many datasets they finished. Some engines yield more than the atoms. ' +
      'The last column is the same for warm runs, which the tables below show. An engine that is in doubt on every dataset is left out.',
    columns: [
      'Engine',
      `Large datasets (${large.length})`,
      `All datasets (${datasets.length})`,
      'Finished',
      'Also yields',
      'Id',
      'All datasets, warm',
    ],
    rows: entries
      .sort((a, b) => b.finished - a.finished || a.order - b.order)
      .map(({ engine, onAll, onLarge, finished }) => [
        nameOf(engine),
        meanCell(onLarge),
        meanCell(onAll),
        formatCount(finished),
        more(engine),
        engine,
        meanCell(warmStandingsOf(engine, engines, datasets)),
      ]),
  };
}
