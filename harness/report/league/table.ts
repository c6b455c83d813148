import { formatCount, MISSING } from '../numbers.js';
import type { Table } from '../table.js';
import { LARGE_PECS } from './scores.js';
import { type Scoreboard, type ScoredDataset, type Standing, standings } from './standings.js';

export const RANKING_METHOD =
  "A figure is an engine's time over that of the fastest engine on the same dataset, as a geometric mean. " +
  '≈ marks a mean that includes runs which were stopped. A stopped check counts as its estimate from a random sample. ' +
  'Any other is placed by a rung: the largest share of the rules that every engine finished. That tends to flatter it. ' +
  'An engine that lacks a time or has only a lower bound (>) on some dataset is not placed, and comes last.';

/** Generated data counts only where there is no other. */
export function defaultDatasets({ datasets }: Scoreboard): ScoredDataset[] {
  const real = datasets.filter(({ isGenerated }) => !isGenerated);
  return real.length > 0 ? real : [...datasets];
}

export function leagueTable(board: Scoreboard): Table {
  const datasets = defaultDatasets(board);
  const large = datasets.filter(({ isLarge }) => isLarge);
  const engines = [...board.engines.keys()];
  const [onLarge, warm] = [standings(large, engines, 'first'), standings(datasets, engines, 'warm')];
  const of = (list: readonly Standing[], engine: number): Standing => list.find((own) => own.engine === engine)!;
  return {
    id: 'ranking',
    title: `Ranking on first runs: ${board.job}`,
    caption: `On ${datasets[0]?.isGenerated ? 'generated' : 'real'} data. ${RANKING_METHOD} Large datasets have at least ${formatCount(LARGE_PECS)} PECs.`,
    columns: [
      'Engine',
      `Large datasets (${large.length})`,
      `All datasets (${datasets.length})`,
      'Finished',
      'Also yields',
      'Id',
      'All datasets, warm',
      'Rests on',
    ],
    rows: standings(datasets, engines, 'first').map(({ engine, figure, measured, restsOn, isPlaced }) => {
      const { id, name, alsoYields } = board.engines[engine]!;
      return [
        name,
        of(onLarge, engine).figure,
        figure,
        formatCount(measured),
        alsoYields || 'nothing more',
        id,
        of(warm, engine).restsOn === restsOn ? of(warm, engine).figure : MISSING,
        isPlaced ? restsOn : `not placed: ${restsOn}`,
      ];
    }),
  };
}
