import type { PaperFigures } from '../../datasets/catalogue/paper-figures.js';
import type { Phase } from '../../datasets/catalogue/published.js';
import { totalSeconds } from '../record/rows.js';
import type { Result } from '../record/schema.js';
import { logAxis, PALETTE, renderChart } from './chart.js';
import { type DatasetRow, datasetRows } from './grid.js';
import { lowerBound, secondsIn } from './numbers.js';

export interface Plot {
  readonly id: string;
  readonly svg: string;
}

const KINDS = {
  domain: ['real data', 'generated data', 'timeout (lower bound)'],
  range: ['circle', 'diamond', 'triangle-up'],
};
const PUBLISHED: Readonly<Record<string, readonly [keyof PaperFigures, Phase]>> = {
  'sharp-pec': ['buildSeconds', 'build'],
  ddnf: ['ddnfSeconds', 'build'],
  apv: ['apvSeconds', 'total'],
  'bdd-emptiness': ['bddSeconds', 'emptiness'],
  'smt-emptiness': ['satSeconds', 'emptiness'],
};

type Coordinates = (dataset: DatasetRow, row: Result) => { x: unknown; y: unknown };

const timeOrBound = (row: Result): number | null => totalSeconds(row) ?? lowerBound(row, 'total');

/** The page's plots. One with no points is left out. */
export async function renderPlots(results: readonly Result[]): Promise<Plot[]> {
  const engines = [...new Set(results.map(({ engine }) => engine))];
  const points = (at: Coordinates): { x: unknown; y: unknown }[] =>
    datasetRows(results)
      .flatMap((dataset) =>
        dataset.results.map((row) => ({
          ...at(dataset, row),
          engine: row.engine,
          kind: KINDS.domain[row.status === 'timeout' ? 2 : row.provenance === 'synthetic' ? 1 : 0],
        })),
      )
      .filter(({ x, y }) => x && y);
  const scatter = (x: object, y: object): object => ({
    mark: { type: 'point', filled: true, size: 42, opacity: 0.8 },
    encoding: {
      x,
      y,
      color: { field: 'engine', title: null, scale: { domain: engines, range: PALETTE } },
      shape: { field: 'kind', title: null, scale: KINDS },
    },
  });

  const published = points(({ paper, provenance }, row) => {
    const [column, phase] = Object.hasOwn(PUBLISHED, row.engine) ? PUBLISHED[row.engine]! : [];
    const seconds = column && provenance === 'paper' ? paper?.[column] : undefined;
    return { x: typeof seconds === 'number' && seconds, y: phase && (secondsIn(row, phase) ?? lowerBound(row, phase)) };
  });
  const parity = {
    data: { values: published.map(({ x }) => ({ x })) },
    mark: { type: 'line', color: '#999999', strokeDash: [4, 4] },
    encoding: { x: { field: 'x', type: 'quantitative' }, y: { field: 'x', type: 'quantitative' } },
  };
  const specs = [
    {
      id: 'time',
      title: {
        text: 'Time against PECs',
        subtitle: 'Construction and emptiness together',
      },
      values: points((dataset, row) => ({ x: dataset.count('pecs'), y: timeOrBound(row) })),
      layer: [scatter(logAxis('x', 'PECs'), logAxis('y', 'seconds'))],
    },
    {
      id: 'speed-up',
      title: { text: 'Speed-up of sweep, by engine', subtitle: 'A point a dataset; above 1, sweep is faster' },
      values: points((dataset, row) => {
        const ours = totalSeconds(dataset.of('sweep'));
        return { x: ours && (timeOrBound(row) ?? 0) / ours, y: row.engine !== 'sweep' && row.engine };
      }),
      layer: [
        scatter(logAxis('x', "its time over sweep's"), { field: 'y', type: 'nominal', title: null, sort: engines }),
      ],
    },
    {
      id: 'memory',
      title: { text: 'Memory against PECs', subtitle: 'Peak RSS, idle process included' },
      values: points((dataset, row) => ({ x: dataset.count('pecs'), y: row.status === 'ok' && row.peakMemoryMiB })),
      layer: [scatter(logAxis('x', 'PECs'), logAxis('y', 'MiB'))],
    },
    {
      id: 'against-paper',
      title: { text: "Our times against the paper's", subtitle: 'Below the line, ours is faster' },
      values: published,
      layer: [scatter(logAxis('x', "the paper's seconds"), logAxis('y', 'our seconds')), parity],
    },
  ];
  return Promise.all(
    specs
      .filter(({ values }) => values.length > 0)
      .map(async ({ id, values, ...spec }) => ({ id, svg: await renderChart({ ...spec, data: { values } }) })),
  );
}
