// One ranking over all datasets, of the engines that do the same job.

import type { Result } from '../record/schema.js';
import type { DatasetRow } from './grid.js';
import { nameOf } from './names.js';
import { formatCount, formatRatio, lowerBound, MISSING } from './numbers.js';
import { findsAtoms, hasTimeGap, secondsAs, yieldsOf } from './ratios.js';
import type { Table } from './table.js';

/** Below this, a first run is mostly the compiling of the engine's code. */
const LARGE_PECS = 100_000;

interface Standing {
  /** Its time over the fastest engine's. */
  readonly ratio: number;
  readonly isBound: boolean;
}

const trustedSeconds = (row: Result | undefined): number | null =>
  row && !hasTimeGap(row) ? secondsAs(row, 'total', 'first') : null;

function standingsOf(engine: string, engines: readonly string[], datasets: readonly DatasetRow[]): Standing[] {
  return datasets.map((dataset) => {
    const best = Math.min(...engines.map((other) => trustedSeconds(dataset.of(other)) || Infinity));
    const seconds = trustedSeconds(dataset.of(engine));
    const known = seconds ?? lowerBound(dataset.of(engine), 'total') ?? 0;
    return { ratio: Math.max(1, known / best), isBound: seconds === null };
  });
}

const geometricMean = (standings: readonly Standing[]): number =>
  Math.exp(standings.reduce((sum, { ratio }) => sum + Math.log(ratio), 0) / standings.length);

function meanCell(standings: readonly Standing[]): string {
  if (standings.length === 0) return MISSING;
  return `${standings.some(({ isBound }) => isBound) ? '>' : ''}${formatRatio(geometricMean(standings))}`;
}

export function leagueTable(all: readonly DatasetRow[]): Table {
  const rows = all.flatMap(({ results }) => results).filter((row) => row.status === 'ok' && findsAtoms(row));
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
    title: 'Ranking: the time to find the atoms',
    caption:
      `Each engine's first run over that of the fastest engine on the same dataset, as a geometric mean, on ${real.length > 0 ? 'real' : 'generated'} data. ` +
      `Large datasets have at least ${formatCount(LARGE_PECS)} PECs. A run that did not finish counts as the time at which it was stopped, ` +
      'so ">" marks a lower bound, and engines are listed first by how many datasets they finished. Some engines yield more than the atoms.',
    columns: [
      'Engine',
      `Large datasets (${large.length})`,
      `All datasets (${datasets.length})`,
      'Finished',
      'Also yields',
      'Id',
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
      ]),
  };
}
