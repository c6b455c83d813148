import { publishedSeconds } from '../../datasets/catalogue/published.js';
import { builtInEngine, enginePlaying } from '../../engines/registry.js';
import { BUILDS, findsAtoms } from '../record/builds.js';
import { paceOf } from '../record/pace.js';
import { printable } from '../record/printable.js';
import type { Replay, Result } from '../record/schema.js';
import { type Chart, logAxis, renderChart, smallMultiples } from './chart.js';
import { doubtAbout } from './doubts.js';
import { type DatasetRow, datasetRows } from './grid.js';
import { ladderChart } from './ladder-chart.js';
import { isPlain, labelOf, nameOf } from './names.js';
import { estimatedSeconds } from './numbers.js';
import { secondsAs } from './ratios.js';

export interface Plot {
  readonly id: string;
  readonly title: string;
  readonly svg: string;
}

const KINDS = {
  domain: ['real data', 'generated data', 'estimated from a sample'],
  range: ['circle', 'diamond', 'triangle-up'],
};
const STOPPED = 'A timeout with no estimate is not drawn.';
const VARIANTS = ['tuned, or the only version', 'plain, as in the paper'];

/** One with a coordinate that is missing or 0 is not drawn. */
interface Point {
  readonly x: unknown;
  readonly y: unknown;
}
type Coordinates = (dataset: DatasetRow, row: Result) => Point;

/** First runs throughout, since long runs have no other kind. A run that was stopped is drawn only if it has an estimate. */
const timeOrEstimate = (row: Result): number | null =>
  secondsAs(row, 'total', 'first') ?? estimatedSeconds(row, 'total');

/** Our time and the paper's, for the last phase that the paper times. A timeout is no time, so it is not drawn. */
function againstPaper({ paper, provenance }: DatasetRow, row: Result): Point {
  const role = provenance === 'paper' ? builtInEngine(row.engine)?.role : undefined;
  const phase = (['total', 'emptiness', 'build'] as const).find(
    (name) => typeof publishedSeconds(paper, role, name) === 'number',
  );
  return { x: phase && publishedSeconds(paper, role, phase), y: phase && secondsAs(row, phase, 'first') };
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
      dataset.results.map((row) => ({
        ...at(dataset, row),
        engine: labelOf(row.engine),
        variant: VARIANTS[Number(isPlain(row.engine))],
        kind: KINDS.domain[row.status === 'timeout' ? 2 : row.provenance === 'synthetic' ? 1 : 0],
      })),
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
        subtitle: `Construction and emptiness together, first runs. ${STOPPED}`,
      },
      values: pointsOf(results, (dataset, row) => ({ x: dataset.count('pecs'), y: timeOrEstimate(row) })),
      ...byEngine(scatter(logAxis('x', 'PECs'), logAxis('y', 'seconds'))),
    },
    {
      id: 'speed-up',
      title: {
        text: `Speed-up of ${labelOf(ours)}, among engines that find the atoms`,
        subtitle: `First run against first run. ${STOPPED}`,
      },
      values: pointsOf(results, (dataset, row) => {
        const base = secondsAs(dataset.of(ours), 'total', 'first');
        return {
          x: base && ((paceOf(row, dataset.results)?.factor ?? 0) * (timeOrEstimate(row) ?? 0)) / base,
          y: row.engine !== ours && findsAtoms(row) && !doubtAbout(BUILDS, row) && nameOf(row.engine),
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
      title: { text: 'Memory against PECs', subtitle: 'Peak RSS, idle process included' },
      values: pointsOf(results, (dataset, row) => ({
        x: dataset.count('pecs'),
        y: row.status === 'ok' && row.peakMemoryMiB,
      })),
      ...byEngine(scatter(logAxis('x', 'PECs'), logAxis('y', 'MiB'))),
    },
    {
      id: 'against-paper',
      title: {
        text: "Our times against the paper's",
        subtitle: 'First runs that finished. Below the line, ours is faster. Runs that timed out are not drawn.',
      },
      values: published,
      ...byEngine(scatter(logAxis('x', "the paper's seconds"), logAxis('y', 'our seconds')), parity(published)),
    },
  ];
}

function latencyChart(replays: readonly Replay[]): Chart {
  const values = replays.flatMap(({ dataset, provenance, engine, latencyMicros }) =>
    Object.entries(latencyMicros ?? {})
      .filter(([, micros]) => micros > 0)
      .map(([percentile, y]) => ({
        trace: `${printable(dataset)}${provenance === 'synthetic' ? ' (generated)' : ''}`,
        engine: nameOf(engine),
        x: Number(percentile.slice(1)),
        y,
      })),
  );
  const line = {
    mark: { type: 'line', point: true },
    encoding: {
      x: { field: 'x', type: 'ordinal', title: 'percentile of updates', axis: { labelAngle: -45 } },
      y: logAxis('y', 'microseconds'),
      color: { field: 'engine', title: null, sort: null },
    },
  };
  return {
    id: 'latency',
    title: {
      text: 'The time of one update',
      subtitle: 'In the pass with the median time; the 100th percentile is the slowest update',
    },
    values,
    ...smallMultiples('trace', [...new Set(values.map(({ trace }) => trace))], [line]),
  };
}

/** The page's plots. `results` may include the rungs of ladders. One with no points is left out. */
export function renderPlots(results: readonly Result[], replays: readonly Replay[] = []): Promise<Plot[]> {
  return Promise.all(
    [latencyChart(replays), ladderChart(datasetRows(results)), ...buildCharts(results)]
      .filter(({ values }) => values.length > 0)
      .map(async ({ id, values, ...spec }) => ({
        id,
        title: spec.title.text,
        svg: await renderChart({ ...spec, data: { values } }),
      })),
  );
}
