// The report's tables of what the terminal says about each dataset.

import { BUILDS } from '../record/builds.js';
import { formatShare } from '../record/rows.js';
import type { Result } from '../record/schema.js';
import { commonRungOf, firstRunColumns, warmColumns } from './bench-table.js';
import { remarksOn, verdictOn } from './build-remarks.js';
import type { DatasetRow } from './grid.js';
import { nameOf } from './names.js';
import { formatCount, MISSING, ONE_RUN } from './numbers.js';
import { Ranking } from './ranking.js';
import { type Column, type Table, tableOf } from './table.js';

const METHOD = `Times are medians of first runs, one in each fork, and ${ONE_RUN} marks a single run. "95%" is the interval of the ratio.`;

function timesOn(
  datasets: readonly DatasetRow[],
  more: (ranking: Ranking<Result>, dataset: DatasetRow) => Column<Result>[],
): Pick<Table, 'columns' | 'rows'> {
  const tables = datasets.map((dataset) => {
    const ranking = new Ranking(BUILDS, dataset.results);
    const columns: Column<Result>[] = [
      ['Dataset', () => dataset.name],
      ['Data', (row) => row.provenance],
      ['Engine', (row) => nameOf(row.engine)],
      ['Forks', (row) => formatCount(row.forks ?? 1)],
      ...firstRunColumns(ranking),
      ...more(ranking, dataset),
    ];
    return tableOf(
      columns,
      ranking.rows.filter(({ status }) => status === 'ok'),
    );
  });
  return { columns: tables[0]?.columns ?? [], rows: tables.flatMap(({ rows }) => rows) };
}

function ladderTable(datasets: readonly DatasetRow[]): Table {
  const growthOf = ({ dataset, engine }: Result): string =>
    datasets
      .find(({ id }) => id === dataset)!
      .ladder.growthOf(engine)
      ?.exponent.toFixed(2) ?? MISSING;
  return {
    id: 'ladders',
    title: 'The largest share of the matches that every engine finishes',
    caption: `${METHOD} "Growth" is the power of the number of PECs by which the time grows, on the engine's two largest rungs.`,
    ...timesOn(
      datasets.flatMap((dataset) => commonRungOf(dataset) ?? []),
      (_, rung) => [
        ['Share', (row) => formatShare(row.share!)],
        ['PECs', () => formatCount(rung.count('pecs'))],
        ['Growth', growthOf],
      ],
    ),
  };
}

export function buildTables(all: readonly DatasetRow[]): Table[] {
  const datasets = all.filter(({ isAvailable }) => isAvailable);
  return [
    {
      id: 'verdicts',
      title: 'Who is ahead on each dataset',
      caption:
        'An engine has won only if it is clearly ahead both on first runs and on warm runs. Brackets hold 95% intervals.',
      columns: ['Dataset', 'Data', 'Verdict'],
      rows: datasets.map((dataset) => [dataset.name, dataset.provenance, verdictOn(dataset)]),
    },
    { id: 'ratios', title: 'Times and ratios on each dataset', caption: METHOD, ...timesOn(datasets, warmColumns) },
    ladderTable(datasets),
    {
      id: 'remarks',
      title: 'Remarks on builds',
      caption: 'Why a row has no time or is not ranked, and what else to bear in mind about it.',
      columns: ['Dataset', 'Engine', 'Remark'],
      rows: datasets.flatMap((dataset) =>
        remarksOn(dataset).map(([engine, remark]) => [dataset.name, nameOf(engine), remark]),
      ),
    },
  ];
}
