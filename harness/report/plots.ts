import type { Phase } from '../../datasets/catalogue/published.js';
import { publishedSeconds } from '../../datasets/catalogue/published.js';
import { builtInEngine, enginePlaying } from '../../engines/registry.js';
import { printable } from '../record/printable.js';
import type { Result } from '../record/schema.js';
import { logAxis, PALETTE, renderChart } from './chart.js';
import { type DatasetRow, datasetRows } from './grid.js';
import { lowerBound } from './numbers.js';
import { findsAtoms, hasTimeGap, RUN_KIND_NAMES, secondsAs } from './ratios.js';

export interface Plot {
  readonly id: string;
  readonly svg: string;
}

const KINDS = {
  domain: ['real data', 'generated data', 'timeout (lower bound)'],
  range: ['circle', 'diamond', 'triangle-up'],
};
type Coordinates = (dataset: DatasetRow, row: Result) => { x: unknown; y: unknown };

/** First runs throughout, since long runs and timeouts have no other kind. */
const timeOrBound = (row: Result, phase: Phase = 'total'): number | null =>
  secondsAs(row, phase, 'first') ?? lowerBound(row, phase);

/** Our time and the paper's, for the last phase that the paper times. A timeout is no time, so it is not drawn. */
function againstPaper({ paper, provenance }: DatasetRow, row: Result): { x: unknown; y: unknown } {
  const role = provenance === 'paper' ? builtInEngine(row.engine)?.role : undefined;
  const phase = (['total', 'emptiness', 'build'] as const).find(
    (name) => typeof publishedSeconds(paper, role, name) === 'number',
  );
  return { x: phase && publishedSeconds(paper, role, phase), y: phase && secondsAs(row, phase, 'first') };
}

/** Engines of one role share a hue, and the plain one is paler. */
function colourOf(engine: string, engines: readonly string[]): string {
  const part = (id: string): string => builtInEngine(id)?.label ?? id;
  const hue = PALETTE[[...new Set(engines.map(part))].indexOf(part(engine)) % PALETTE.length]!;
  return builtInEngine(engine)?.variant === 'plain' ? `${hue}66` : hue;
}

/** The page's plots. One with no points is left out. */
export async function renderPlots(results: readonly Result[]): Promise<Plot[]> {
  const engines = [...new Set(results.map(({ engine }) => printable(engine)))];
  const colours = engines.map((engine) => colourOf(engine, engines));
  const points = (at: Coordinates): { x: unknown; y: unknown }[] =>
    datasetRows(results)
      .flatMap((dataset) =>
        dataset.results.map((row) => ({
          ...at(dataset, row),
          engine: printable(row.engine),
          kind: KINDS.domain[row.status === 'timeout' ? 2 : row.provenance === 'synthetic' ? 1 : 0],
        })),
      )
      .filter(({ x, y }) => x && y);
  const scatter = (x: object, y: object): object => ({
    mark: { type: 'point', filled: true, size: 42, opacity: 0.8 },
    encoding: {
      x,
      y,
      color: { field: 'engine', title: null, scale: { domain: engines, range: colours } },
      shape: { field: 'kind', title: null, scale: KINDS },
    },
  });

  const published = points(againstPaper);
  const ours = enginePlaying('ours', 'tuned')!.id;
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
        subtitle: 'Construction and emptiness together, first runs',
      },
      values: points((dataset, row) => ({ x: dataset.count('pecs'), y: timeOrBound(row) })),
      layer: [scatter(logAxis('x', 'PECs'), logAxis('y', 'seconds'))],
    },
    {
      id: 'speed-up',
      title: {
        text: `Speed-up of ${ours}, among engines that find the atoms`,
        subtitle: `A point a dataset, ${RUN_KIND_NAMES.first}`,
      },
      values: points((dataset, row) => {
        const base = secondsAs(dataset.of(ours), 'total', 'first');
        return {
          x: base && (timeOrBound(row) ?? 0) / base,
          y: row.engine !== ours && findsAtoms(row) && !hasTimeGap(row) && printable(row.engine),
        };
      }),
      layer: [
        scatter(logAxis('x', `its time over that of ${ours}`), {
          field: 'y',
          type: 'nominal',
          title: null,
          sort: engines,
        }),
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
      title: { text: "Our times against the paper's", subtitle: 'First runs; below the line, ours is faster' },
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
