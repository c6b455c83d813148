// Rewrites the tables of README.md and docs/results.md, and the scale plot, from results/.
// A generated block stands between <!-- NAME --> and <!-- /NAME -->.

import { readFileSync, writeFileSync } from 'node:fs';
import { claimsTable } from '../harness/paper/tables.js';
import { describeMachine } from '../harness/record/environment.js';
import { readResults } from '../harness/record/files.js';
import { totalSeconds } from '../harness/record/rows.js';
import type { Result, ResultFile } from '../harness/record/schema.js';
import { logAxis, renderChart } from '../harness/report/chart.js';
import { type DatasetRow, datasetRows } from '../harness/report/grid.js';
import { formatCount, formatRatio, formatSeconds, memoryCell, secondsIn, timeCell } from '../harness/report/numbers.js';
import { markdownGrid } from '../harness/report/render-text.js';

const paper = await readResults('results/paper');
const scale = await readResults('results/scale');
const latency: { dataset: string; provenance: string; pecs: number; medianMs: number; p99Ms: number }[] = JSON.parse(
  readFileSync('results/insertion-latency.json', 'utf8'),
);
const rows = datasetRows(paper.results);
const dataset = (id: string): DatasetRow => rows.find((row) => row.id === id)!;
const grid = (columns: string[], cells: string[][]): string =>
  markdownGrid({ id: '', title: '', caption: '', columns, rows: cells });

function headline(): string {
  const cells = ['azure', 'stanford-full/all', 'diekmann/j', 'berkeley'].map(dataset).map((row) => {
    const ours = row.of('sweep')!;
    const [best] = row.results
      .filter((other) => other !== ours && other.status === 'ok' && other.atoms !== null)
      .sort((a, b) => totalSeconds(a)! - totalSeconds(b)!);
    return [
      row.id,
      row.provenance,
      formatCount(ours.pecs),
      timeCell(ours, 'total'),
      formatSeconds(ours.firstRunSeconds!),
      memoryCell(ours),
      `${timeCell(best, 'total')} (${best!.engine})`,
      formatRatio(totalSeconds(best)! / totalSeconds(ours)!),
      formatSeconds(Number(row.paper!.buildSeconds) + Number(row.paper!.countingSeconds)),
    ];
  });
  return grid(
    [
      'Dataset',
      'Data',
      'PECs',
      'sweep (s)',
      'first run (s)',
      'MiB',
      'Next exact engine (s)',
      'Ratio',
      "Paper's #PEC (s)",
    ],
    cells,
  );
}

function baselines(): string {
  const engines = [
    ['ddnf', 'build', 'ddnfSeconds'],
    ['apv', 'total', 'apvSeconds'],
    ['bdd-emptiness', 'emptiness', 'bddSeconds'],
    ['smt-emptiness', 'emptiness', 'satSeconds'],
  ] as const;
  const cells = ['stanford-full/bbra', 'stanford-full/yoza', 'diekmann/q']
    .map(dataset)
    .map((row) => [
      row.id,
      ...engines.map(([id, phase, column]) =>
        secondsIn(row.of(id), phase) === null
          ? timeCell(row.of(id), phase)
          : `${timeCell(row.of(id), phase)} / ${row.paper![column]}`,
      ),
    ]);
  return grid(['Dataset', ...engines.map(([id]) => id)], cells);
}

const scaleRows = datasetRows(scale.results);
const nanosEach = (seconds: number | null, { pecs }: Result): string =>
  formatCount(Math.round((1e10 * seconds!) / pecs!) / 10);

function scaleTable(): string {
  const cells = scaleRows.map((row) => {
    const ours = row.of('sweep')!;
    return [
      row.id,
      formatCount(ours.distinct),
      formatCount(ours.pecs),
      `${timeCell(ours, 'total')}${ours.note ? ' (fell back)' : ''}`,
      nanosEach(totalSeconds(ours), ours),
      nanosEach(ours.firstRunSeconds, ours),
      memoryCell(ours),
      timeCell(row.of('sharp-pec'), 'total'),
    ];
  });
  return grid(
    ['Generated dataset', 'Matches', 'PECs', 'sweep (s)', 'ns a PEC', 'first run', 'MiB', 'sharp-pec (s)'],
    cells,
  );
}

async function writeScalePlot(): Promise<void> {
  const values = scale.results
    .filter(({ status, dataset: id }) => status === 'ok' && /azure|berkeley/.test(id))
    .map((row) => ({
      pecs: row.pecs,
      seconds: totalSeconds(row),
      MiB: row.peakMemoryMiB,
      engine: row.engine,
      data: row.dataset.split('@')[0],
    }));
  const panel = (field: string): object => ({
    width: 320,
    height: 240,
    mark: { type: 'line', point: true },
    encoding: {
      x: logAxis('pecs', 'PECs'),
      y: logAxis(field, field),
      color: { field: 'engine', title: null, scale: { domain: ['sweep', 'sharp-pec'] } },
      strokeDash: {
        field: 'data',
        title: null,
        legend: { symbolType: 'stroke', symbolStrokeColor: 'black', symbolSize: 400 },
      },
    },
  });
  const spec = {
    width: undefined,
    height: undefined,
    title: 'Time and memory on generated data',
    data: { values },
    hconcat: ['seconds', 'MiB'].map(panel),
  };
  writeFileSync('results/scale/scale.svg', await renderChart(spec));
}

const aboutRun = ({ environment, run }: ResultFile): string =>
  `Measured on ${describeMachine(environment)}, ${Math.round(environment.memoryMiB! / 1024)} GiB, at commit ${environment.commit!.slice(0, 10)}, ` +
  `with limits of ${run!.timeoutSeconds} s and ${run!.memoryMiB} MiB:\n\n\`\`\`sh\n${run!.command}\n\`\`\`\n`;

const blocks: Record<string, string> = {
  headline: headline(),
  run: aboutRun(paper),
  claims: markdownGrid(claimsTable(rows)),
  baselines: baselines(),
  'scale-run': aboutRun(scale),
  scale: scaleTable(),
  latency: grid(
    ['Dataset', 'Data', 'PECs', 'Median (ms)', '99th percentile (ms)'],
    latency.map((row) => [
      row.dataset,
      row.provenance,
      formatCount(row.pecs),
      formatSeconds(row.medianMs),
      formatSeconds(row.p99Ms),
    ]),
  ),
};

await writeScalePlot();
for (const path of ['README.md', 'docs/results.md']) {
  const text = readFileSync(path, 'utf8');
  writeFileSync(
    path,
    text.replace(
      /<!-- ([\w-]+) -->\n.*?<!-- \/\1 -->/gs,
      (_, name) => `<!-- ${name} -->\n${blocks[name]}<!-- /${name} -->`,
    ),
  );
}
