// The engines whose classes are not the fewest.

import { VERIFLOW_COMPARISON } from '../../datasets/catalogue/paper-figures.js';
import { publishedClasses, publishedMegabytes, publishedTotal } from '../../datasets/catalogue/published.js';
import { BUILT_IN } from '../../engines/registry.js';
import { formatCount } from '../report/counts.js';
import type { DatasetRow } from '../report/grid.js';
import { nameOf } from '../report/names.js';
import { formatPublished, memoryCell, timeCell } from '../report/numbers.js';
import type { Table } from '../report/table.js';

export function classesTable(datasets: readonly DatasetRow[]): Table {
  const engines = BUILT_IN.filter(({ yields }) => yields.includes('classes'));
  const headings = (key: 'id' | 'label'): string[] => [
    'Dataset',
    'Data',
    'Atoms',
    ...engines.flatMap((engine) => ['classes', 's', 'MiB'].map((unit) => `${engine[key]} (${unit})`)),
  ];
  const rows = datasets
    .filter((row) => engines.some(({ id }) => !['unsupported', 'unavailable', undefined].includes(row.of(id)?.status)))
    .map((row) => [
      row.name,
      row.provenance,
      formatCount(row.count('atoms')),
      ...engines
        .map(({ id }) => row.of(id))
        .flatMap((result) => [formatCount(result?.classes), timeCell(result, row.results), memoryCell(result)]),
    ]);
  return {
    id: 'interval-engines',
    title: engines.map(({ label }) => label).join(' and '),
    caption: 'Their classes are not minimal, so they are not the same result as the atoms.',
    columns: headings('label'),
    rows,
    csv: { columns: headings('id'), rows },
  };
}

export function veriflowTable(dataset: DatasetRow | undefined): Table {
  const paper = VERIFLOW_COMPARISON;
  const engines = (['Veriflow', '#PEC', 'ours'] as const).flatMap((role) =>
    BUILT_IN.filter((engine) => engine.role === role),
  );
  const csv = {
    columns: [
      'Engine',
      'Data',
      'Counts (vs paper)',
      'Classes',
      'Empty',
      'Time (s)',
      'Memory (MiB)',
      'Paper (classes)',
      'Paper (s)',
      'Paper (MB)',
    ],
    rows: engines.flatMap(({ id, role }) => {
      const row = dataset?.of(id);
      if (!row) return [];
      const agreement = row.matchesPaper === null ? 'n/a' : row.matchesPaper ? 'match' : 'MISMATCH';
      const ours = [
        formatCount(row.classes ?? row.pecs),
        formatCount(row.emptyPecs),
        timeCell(row, dataset!.results),
        memoryCell(row),
      ];
      const published = [
        publishedClasses(paper, role) ?? paper.pecs,
        publishedTotal(paper, role),
        publishedMegabytes(paper, role),
      ];
      return [[id, row.provenance, agreement, ...ours, ...published.map(formatPublished)]];
    }),
  };
  return {
    id: 'veriflow',
    title: 'The comparison with Veriflow',
    caption: 'Stanford-Full/All with the TCP flags made wildcards.',
    columns: csv.columns,
    rows: csv.rows.map((row) => row.with(0, nameOf(row[0]!))),
    csv,
  };
}
