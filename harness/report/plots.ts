import { publishedSeconds } from '../../datasets/catalogue/published.js';
import { builtInEngine, enginePlaying } from '../../engines/registry.js';
import { BUILDS } from '../record/builds.js';
import { printable } from '../record/printable.js';
import type { Replay, Result } from '../record/schema.js';
import { memoryOf, type Phase, timeOf } from '../record/time.js';
import { type Chart, logAxis, renderChart, smallMultiples } from './chart.js';
import { type DatasetRow, datasetRows } from './grid.js';
import { isPlain, labelOf, nameOf } from './names.js';
import { Ranking } from './ranking.js';

export interface Plot {
  readonly id: string;
  readonly title: string;
  readonly svg: string;
}

const KINDS = { domain: ['real data', 'generated data'], range: ['circle', 'diamond'] };
const STEADY = 'Steady times. A timeout is not drawn.';
const VARIANTS = ['tuned, or the only version', 'plain, as in the paper'];

/** One with a coordinate that is missing or 0 is not drawn. */
interface Point {
  readonly x: unknown;
  readonly y: unknown;
  readonly column?: string;
}
type Coordinates = (dataset: DatasetRow, row: Result) => Point | Point[];

const secondsOf = ({ results }: DatasetRow, row: Result | undefined, phase?: Phase): number | undefined =>
  row?.status === 'ok' ? timeOf(row, results, phase)?.low : undefined;

const PHASE_NAMES = { build: 'construction', emptiness: 'emptiness check', total: 'total' } as const;

/** A point for each of the paper's columns. The checks share #PEC's construction, so that is drawn only for #PEC. */
function againstPaper(dataset: DatasetRow, row: Result): Point[] {
  const { paper, provenance } = dataset;
  const role = provenance === 'paper' ? builtInEngine(row.engine)?.role : undefined;
  const phases = (['build', 'emptiness', 'total'] as const).filter(
    (phase) => typeof publishedSeconds(paper, role, phase) === 'number',
  );
  return phases
    .filter((phase) => phase !== 'build' || role === '#PEC' || role === 'ddNF')
    .map((phase) => ({
      x: publishedSeconds(paper, role, phase),
      y: secondsOf(dataset, row, phase),
      column: `${labelOf(row.engine)}: ${role === '#PEC' && phase === 'emptiness' ? 'counting' : PHASE_NAMES[phase]}`,
    }));
}

function scatter(x: object, y: object): object {
  return {
    mark: { type: 'point', filled: true, size: 30, opacity: 0.7 },
    encoding: {
      x,
      y,
      color: { field: 'variant', title: null, scale: { domain: VARIANTS } },
      shape: { field: 'kind', title: null, scale: KINDS },
    },
  };
}

function pointsOf(results: readonly Result[], at: Coordinates): Point[] {
  return datasetRows(results)
    .flatMap((dataset) =>
      dataset.results.flatMap((row) =>
        [at(dataset, row)].flat().map((point) => ({
          ...point,
          engine: labelOf(row.engine),
          variant: VARIANTS[Number(isPlain(row.engine))],
          kind: KINDS.domain[Number(row.provenance === 'synthetic')],
        })),
      ),
    )
    .filter(({ x, y }) => x && y);
}

/** The line on which both times are equal. */
function parity(points: readonly Point[]): object {
  const times = points.map(({ x }) => Number(x));
  const [low, high] = [Math.min(...times), Math.max(...times)].map((datum) => ({ datum, type: 'quantitative' }));
  return {
    transform: [{ aggregate: [{ op: 'count', as: 'points' }] }],
    mark: { type: 'rule', color: '#999999', strokeDash: [4, 4] },
    encoding: { x: low, y: low, x2: high, y2: high },
  };
}

function buildCharts(results: readonly Result[]): Chart[] {
  const engines = [...new Set(results.map(({ engine }) => engine))];
  const byEngine = (...layer: object[]): object => smallMultiples('engine', engines.map(labelOf), layer);
  const published = pointsOf(results, againstPaper);
  const ours = enginePlaying('ours', 'tuned')!.id;
  return [
    {
      id: 'time',
      title: {
        text: 'Time against PECs',
        subtitle: `Construction and emptiness together. ${STEADY}`,
      },
      values: pointsOf(results, (dataset, row) => ({ x: dataset.count('pecs'), y: secondsOf(dataset, row) })),
      ...byEngine(scatter(logAxis('x', 'PECs'), logAxis('y', 'seconds'))),
    },
    {
      id: 'speed-up',
      title: {
        text: `Speed-up of ${labelOf(ours)}, among engines that find the atoms`,
        subtitle: STEADY,
      },
      values: pointsOf(results, (dataset, row) => {
        const base = secondsOf(dataset, dataset.of(ours));
        return {
          x: base && (secondsOf(dataset, row) ?? 0) / base,
          y: row.engine !== ours && new Ranking(BUILDS, dataset.results).ranked.includes(row) && nameOf(row.engine),
        };
      }),
      ...scatter(logAxis('x', `its time over that of ${labelOf(ours)}`), {
        field: 'y',
        type: 'nominal',
        title: null,
        sort: engines.map(nameOf),
      }),
    },
    {
      id: 'memory',
      title: { text: 'Memory against PECs', subtitle: "The peak above the idle process's" },
      values: pointsOf(results, (dataset, row) => ({
        x: dataset.count('pecs'),
        y: memoryOf(row),
      })),
      ...byEngine(scatter(logAxis('x', 'PECs'), logAxis('y', 'MiB'))),
    },
    {
      id: 'against-paper',
      title: {
        text: "Our times against the paper's",
        subtitle: `Below the line, ours is faster. ${STEADY}`,
      },
      values: published,
      ...smallMultiples('column', [...new Set(published.map(({ column }) => column!))].sort(), [
        scatter(logAxis('x', "the paper's seconds"), logAxis('y', 'our seconds')),
        parity(published),
      ]),
    },
  ];
}

function latencyChart(replays: readonly Replay[]): Chart {
  const values = replays.flatMap(({ dataset, provenance, engine, check, latencyMicros }) =>
    Object.entries(latencyMicros ?? {})
      .filter(([, micros]) => micros > 0)
      .map(([percentile, x]) => ({
        trace: `${printable(dataset)}${provenance === 'synthetic' ? ' (generated)' : ''}${check === 'reach' ? ', batches' : ''}`,
        engine: nameOf(engine),
        x,
        y: Number(percentile.slice(1)),
      })),
  );
  const line = {
    // The share rises only at a time that was stored, so the line never claims more than is known.
    mark: { type: 'line', interpolate: 'step-after' },
    encoding: {
      x: logAxis('x', 'microseconds'),
      y: { field: 'y', type: 'quantitative', title: '% that take at most this', scale: { domain: [0, 100] } },
      order: { field: 'y' },
      color: { field: 'engine', title: null, sort: null },
    },
  };
  return {
    id: 'latency',
    title: {
      text: 'The time of one update or batch',
      subtitle: 'The cumulative distribution, in the pass with the median time',
    },
    values,
    ...smallMultiples('trace', [...new Set(values.map(({ trace }) => trace))], [line]),
  };
}

/** The page's plots. One with no points is left out. */
export function renderPlots(results: readonly Result[], replays: readonly Replay[] = []): Promise<Plot[]> {
  return Promise.all(
    [latencyChart(replays), ...buildCharts(results)]
      .filter(({ values }) => values.length > 0)
      .map(async ({ id, values, ...spec }) => ({
        id,
        title: spec.title.text,
        svg: await renderChart({ ...spec, data: { values } }),
      })),
  );
}
