// The report's tables of what the terminal says about each dataset.

import { BUILDS } from '../record/builds.js';
import { formatShare } from '../record/rows.js';
import type { Result } from '../record/schema.js';
import { firstRunCell, timeColumns } from './bench-table.js';
import { remarksOn, verdictOn } from './build-remarks.js';
import { formatCount } from './counts.js';
import type { DatasetRow } from './grid.js';
import { nameOf } from './names.js';
import { figureCell, MEMORY_LEGEND, marksIn, memoryCell, TIME_LEGEND } from './numbers.js';
import { Ranking } from './ranking.js';
import { type Column, type Table, tableOf } from './table.js';

function timesOn(
  datasets: readonly DatasetRow[],
  legend: string,
  more: (dataset: DatasetRow, ranking: Ranking<Result>) => Column<Result>[],
): Omit<Table, 'id' | 'title'> {
  const tables = datasets.map((dataset) => {
    const ranking = new Ranking(BUILDS, dataset.results);
    const columns: Column<Result>[] = [
      ['Dataset', () => dataset.name],
      ['Data', (row) => row.provenance],
      ['Engine', (row) => nameOf(row.engine)],
      ...timeColumns(dataset, ranking),
      ...more(dataset, ranking),
    ];
    return tableOf(
      columns,
      ranking.rows.filter((row) => ranking.timeOf(row)),
    );
  });
  const rows = tables.flatMap((table) => table.rows);
  const caption = [legend, '"95%" is the interval of the ratio.', ...marksIn(rows)].join(' ');
  return { columns: tables[0]?.columns ?? [], rows, caption, keyColumns: 3 };
}

export function buildTables(all: readonly DatasetRow[]): Table[] {
  const datasets = all.filter(({ isAvailable }) => isAvailable);
  const subsamples = datasets.flatMap(({ commonSubsample }) => commonSubsample ?? []);
  return [
    {
      id: 'verdicts',
      title: 'Who is ahead on each dataset',
      caption: 'An engine has won only if it is ahead of every other beyond the noise. Brackets hold 95% intervals.',
      columns: ['Dataset', 'Data', 'Verdict'],
      rows: datasets.map((dataset) => [dataset.name, dataset.provenance, verdictOn(dataset)]),
    },
    {
      id: 'ratios',
      title: 'Times and ratios on each dataset',
      ...timesOn(datasets, `${TIME_LEGEND} ${MEMORY_LEGEND}`, (dataset, ranking) => [
        ['Build s', (row) => figureCell(row, dataset.results, 'build')],
        ['Check s', (row) => figureCell(row, dataset.results, 'emptiness')],
        ['First run s', (row) => firstRunCell(row, dataset)],
        ['Ratio of first runs', (row) => ranking.ratioCells(row, 'first')[0]],
        ['MiB', memoryCell],
      ]),
    },
    {
      id: 'ladders',
      title: 'The largest share of the rules that every engine finishes',
      ...timesOn(subsamples, 'Only first runs are taken.', (subsample) => [
        ['Share', (row) => formatShare(row.share!)],
        ['PECs', () => formatCount(subsample.count('pecs'))],
      ]),
    },
    {
      id: 'remarks',
      title: 'Remarks on builds',
      caption: 'Why a row has no time or is not ranked, and what else to bear in mind about it.',
      columns: ['Dataset', 'Engine', 'Remark'],
      rows: datasets.flatMap((dataset) =>
        remarksOn(dataset).map(([{ engine }, remark]) => [dataset.name, nameOf(engine), remark]),
      ),
    },
  ];
}
