import { formatCount } from '../counts.js';
import { TIME_LEGEND } from '../numbers.js';
import type { Table } from '../table.js';
import { LARGE_PECS } from './scores.js';
import { type Scoreboard, type ScoredDataset, type Standing, standings } from './standings.js';

export const RANKING_METHOD =
  "A figure is an engine's time over that of the fastest engine on the same dataset, as a geometric mean. " +
  '> marks a lower bound, which includes runs that were stopped. ' +
  'An engine that did not finish every dataset is not placed, and comes after those that finished more.';

/** Generated data counts only where there is no other. */
export function defaultDatasets({ datasets }: Scoreboard): ScoredDataset[] {
  const real = datasets.filter(({ isGenerated }) => !isGenerated);
  return real.length > 0 ? real : [...datasets];
}

export function leagueTable(board: Scoreboard): Table {
  const datasets = defaultDatasets(board);
  const large = datasets.filter(({ isLarge }) => isLarge);
  const engines = [...board.engines.keys()];
  const [onLarge, first] = [standings(large, engines, 'steady'), standings(datasets, engines, 'first')];
  const of = (list: readonly Standing[], engine: number): Standing =>
    list.find((standing) => standing.engine === engine)!;
  return {
    id: 'ranking',
    title: `The ranking in figures: ${board.job}`,
    caption: `On ${datasets[0]?.isGenerated ? 'generated' : 'real'} data. ${TIME_LEGEND} ${RANKING_METHOD} Large datasets have at least ${formatCount(LARGE_PECS)} PECs.`,
    columns: [
      'Engine',
      `Large datasets (${large.length})`,
      `All datasets (${datasets.length})`,
      'Finished',
      'Also yields',
      'Id',
      'All datasets, first runs',
      'Rests on',
    ],
    rows: standings(datasets, engines, 'steady').map(({ engine, figure, finished, restsOn, isPlaced }) => {
      const { id, name, alsoYields } = board.engines[engine]!;
      return [
        name,
        of(onLarge, engine).figure,
        figure,
        formatCount(finished),
        alsoYields || 'nothing more',
        id,
        of(first, engine).figure,
        isPlaced ? restsOn : `not placed: ${restsOn}`,
      ];
    }),
  };
}
