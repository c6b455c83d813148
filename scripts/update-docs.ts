// Rewrites the tables of README.md and docs/results.md, and the scale plot, from results/.
// A generated block stands between <!-- NAME --> and <!-- /NAME -->.

import { readFileSync, writeFileSync } from 'node:fs';
import { judgeClaims } from '../harness/paper/judge.js';
import { describeMachine } from '../harness/record/environment.js';
import { readResults } from '../harness/record/files.js';
import { totalSeconds } from '../harness/record/rows.js';
import type { Result, ResultFile } from '../harness/record/schema.js';
import { logAxis, renderChart } from '../harness/report/chart.js';
import { type DatasetRow, datasetRows } from '../harness/report/grid.js';
import { formatCount, formatRatio, formatSeconds, memoryCell, timeCell } from '../harness/report/numbers.js';
import { secondsAs } from '../harness/report/ratios.js';
import { markdownGrid } from '../harness/report/render-text.js';

const paper = await readResults('results/paper');
const [depths, counted, plain, paperPlain] = await Promise.all(
  ['sweep', 'count', 'plain', 'paper-plain'].map((name) => readResults(`results/${name}`)),
);
const analyses: {
  command: string;
  input: string;
  seconds: number;
  targetSeconds: number | null;
  peakMemoryMiB: number;
}[] = JSON.parse(readFileSync('results/analyses.json', 'utf8'));
const scale = await readResults('results/scale');
const latency: { dataset: string; provenance: string; pecs: number; medianMs: number; p99Ms: number }[] = JSON.parse(
  readFileSync('results/insertion-latency.json', 'utf8'),
);
const rows = datasetRows(paper.results);
const grid = (columns: string[], cells: string[][]): string =>
  markdownGrid({ id: '', title: '', caption: '', columns, rows: cells });

const firstRun = (row: Result | undefined): string => formatSeconds(row!.firstRunSeconds!);
const firstRunRatio = (slower: Result | undefined, faster: Result | undefined): string =>
  formatRatio(slower!.firstRunSeconds! / faster!.firstRunSeconds!);
const HEADLINE = ['azure', 'stanford-full/all', 'diekmann/j', 'berkeley'];

function depthTable(isShown: (row: DatasetRow) => boolean): string {
  const cells = datasetRows(depths!.results)
    .filter(isShown)
    .map((row) => {
      const [theirs, full, sweep] = ['sharp-pec', 'sweep-full', 'sweep'].map((id) => row.of(id));
      return [
        row.provenance === 'substitute' ? `${row.id} (substitute)` : row.id,
        formatCount(theirs!.pecs),
        firstRun(theirs),
        firstRun(full),
        firstRunRatio(theirs, full),
        `${memoryCell(theirs)} / ${memoryCell(full)}`,
        firstRun(sweep),
      ];
    });
  return grid(['Dataset', 'PECs', 'sharp-pec (s)', 'sweep-full (s)', 'Speed-up', 'MiB of each', 'sweep (s)'], cells);
}

function claims(): string {
  const [asDescribed, tuned] = [judgeClaims(datasetRows(paperPlain!.results), 'plain'), judgeClaims(rows, 'tuned')];
  const cell = ({ verdict, figure }: (typeof tuned)[number]): string => `${verdict}: ${figure}`;
  return grid(
    ['Claim', 'Plain engines', 'Tuned engines'],
    tuned.map((own, i) => [own.claim, cell(asDescribed[i]!), cell(own)]),
  );
}

function baselines(): string {
  const engines = [
    ['sharp-pec-plain', 'build', 'buildSeconds'],
    ['ddnf-plain', 'build', 'ddnfSeconds'],
    ['apv-plain', 'total', 'apvSeconds'],
    ['apv-buddy', 'total', 'apvSeconds'],
    ['bdd-emptiness-plain', 'emptiness', 'bddSeconds'],
    ['smt-emptiness-plain', 'emptiness', 'satSeconds'],
  ] as const;
  const datasets = datasetRows(plain!.results);
  const cells = engines.map(([id, phase, column]) => [
    id,
    ...datasets.map((row) => {
      const seconds = secondsAs(row.of(id), phase, 'first');
      return seconds === null ? timeCell(row.of(id), phase) : `${formatSeconds(seconds)} / ${row.paper![column]}`;
    }),
  ]);
  return grid(['Engine', ...datasets.map(({ id }) => id)], cells);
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
      `${timeCell(ours, 'total')}${ours.note ? ' (fallback)' : ''}`,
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
  headline: depthTable(({ id }) => HEADLINE.includes(id)),
  'depths-run': aboutRun(depths!),
  depths: depthTable(() => true),
  count: grid(
    ['Generated dataset', 'PECs', 'Empty', 'First run (s)', 'MiB'],
    counted!.results.map((row) => [
      row.dataset,
      formatCount(row.pecs),
      formatCount(row.emptyPecs),
      firstRun(row),
      memoryCell(row),
    ]),
  ),
  'baselines-run': aboutRun(plain!),
  analyses: grid(
    ['Command', 'Input', 'Seconds', 'Target', 'MiB'],
    analyses.map((row) => [
      row.command,
      row.input,
      formatSeconds(row.seconds),
      `${row.targetSeconds ?? '-'}`,
      formatCount(row.peakMemoryMiB),
    ]),
  ),
  run: aboutRun(paper),
  'plain-run': aboutRun(paperPlain!),
  claims: claims(),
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
