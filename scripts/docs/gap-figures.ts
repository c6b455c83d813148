// How far our baselines are from the native programs, from results/native and results/z3.

import { readResults } from '../../harness/record/files.js';
import { timeRatio } from '../../harness/record/ratio.js';
import { formatCount } from '../../harness/report/counts.js';
import { datasetRows } from '../../harness/report/grid.js';
import { figureCell, formatLead } from '../../harness/report/numbers.js';
import { grid } from './grid.js';

const NATIVE = { 'apv-plain': 'apv-buddy', 'ddnf-plain': 'ddnf-z3', 'smt-emptiness-plain': 'smt-emptiness-native' };

const runs = await Promise.all(['results/native', 'results/z3'].map((folder) => readResults(folder)));
const datasets = runs.flatMap(({ results }) => datasetRows(results));
const pairs = Object.entries(NATIVE).flatMap(([engine, program]) =>
  datasets.flatMap((dataset) => {
    const [ours, native] = [dataset.of(engine), dataset.of(program)];
    return ours?.status === 'ok' && native?.status === 'ok'
      ? [{ dataset, ours, native, gap: timeRatio(ours, native, []) }]
      : [];
  }),
);

export const gapTable = grid(
  ['Baseline', 'Dataset', 'PECs', 'Ours (s)', 'Native (s)', 'Gap'],
  pairs.map(({ dataset, ours, native, gap }) => [
    ours.engine,
    dataset.id,
    formatCount(dataset.count('pecs') ?? (dataset.paper?.pecs as number)),
    figureCell(ours, []),
    figureCell(native, []),
    formatLead(gap),
  ]),
);

const largestGapOf = (engine: string): string =>
  Math.max(...pairs.flatMap(({ ours, gap }) => (ours.engine === engine ? gap.low : []))).toFixed(2);

export const GAPS_FILE = 'harness/paper/measured-gaps.ts';
/** The BDD check has the gap of its library, which APV shows. */
export const gapsSource = `// Written by scripts/update-docs.ts from results/native: for each baseline, its largest gap on any set.

export const MEASURED_GAPS = { APV: ${+largestGapOf('apv-plain')}, BDD: ${+largestGapOf('apv-plain')}, ddNF: ${+largestGapOf('ddnf-plain')} };
`;
