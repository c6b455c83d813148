// The docs' tables, from results/.

import { readFileSync } from 'node:fs';
import { median } from 'simple-statistics';
import { judgeClaims } from '../../harness/paper/judge.js';
import { describeMachine } from '../../harness/record/environment.js';
import { readResults } from '../../harness/record/files.js';
import { totalSeconds } from '../../harness/record/rows.js';
import type { Result } from '../../harness/record/schema.js';
import { benchReport } from '../../harness/report/bench-table.js';
import { type DatasetRow, datasetRows } from '../../harness/report/grid.js';
import { nameOf } from '../../harness/report/names.js';
import {
  formatCount,
  formatMicros,
  formatRatio,
  formatSeconds,
  memoryCell,
  timeCell,
} from '../../harness/report/numbers.js';
import { secondsAs } from '../../harness/report/ratios.js';
import { markdownGrid } from '../../harness/report/render-text.js';

const paper = await readResults('results/paper');
const [mainJob, depths, counted, plain, replays, replayScale] = await Promise.all(
  ['azure', 'sweep', 'count', 'plain', 'replay', 'replay-scale'].map((name) => readResults(`results/${name}`)),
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
  const [asDescribed, tuned] = [judgeClaims(rows, 'plain'), judgeClaims(rows, 'tuned')];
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
      timeCell(ours, 'total'),
      nanosEach(totalSeconds(ours), ours),
      nanosEach(ours.firstRunSeconds, ours),
      memoryCell(ours),
      timeCell(row.of('sharp-pec'), 'total'),
    ];
  });
  return grid(
    ['Generated dataset', 'Matches', 'PECs', 'sweep (s)', 'ns a PEC', 'The same, first run', 'MiB', 'sharp-pec (s)'],
    cells,
  );
}

function replayTimes(): string {
  const cells = replays!.replays
    .filter(({ status }) => status === 'ok')
    .map((row) => {
      const times = [row.meanMicros, row.medianMicros, row.p99Micros, row.maxMicros, row.firstMeanMicros];
      return [row.dataset, nameOf(row.engine), ...times.map(formatMicros), memoryCell(row)];
    });
  return grid(['Trace', 'Engine', 'Mean', 'Median', '99%', 'Max', 'First mean', 'MiB', "Java's mean over it"], cells);
}

const stored = <T>(name: string): T[] => JSON.parse(readFileSync(`results/${name}.json`, 'utf8'));

function ladderCheck(): string {
  const cells = stored<{ measured: number; seconds: number; isTrusted: boolean }>('ladder-check');
  const summary = (isTrusted: boolean): string[] => {
    const errors = cells
      .filter((cell) => cell.isTrusted === isTrusted)
      .map(({ measured, seconds }) => Math.max(measured / seconds, seconds / measured));
    return [
      isTrusted ? 'Printed' : 'Not printed',
      `${errors.length}`,
      formatRatio(median(errors)),
      formatRatio(Math.max(...errors)),
    ];
  };
  return grid(['Predictions', 'Cells', 'Median error', 'Largest error'], [true, false].map(summary));
}

const blocks: Record<string, string> = {
  'main-job': `\`\`\`text\n${benchReport(datasetRows([...mainJob!.results, ...mainJob!.ladders])[0]!, 100)}\`\`\`\n`,
  replays: replayTimes(),
  'replay-scale': grid(
    ['Generated trace', 'Updates', 'Mean', '99%', 'MiB'],
    replayScale!.replays.map((row) => [
      row.dataset,
      formatCount(row.updates),
      formatMicros(row.meanMicros),
      formatMicros(row.p99Micros),
      memoryCell(row),
    ]),
  ),
  headline: depthTable(({ id }) => HEADLINE.includes(id)),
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
  machine: `${describeMachine(paper.environment)}, with ${Math.round(paper.environment.memoryMiB! / 1024)} GiB of memory.\n`,
  intervals: grid(
    ['Runs', 'Forks', 'Intervals that include 1', 'Median reach to either side'],
    stored<{ runs: string; forks: number; trials: number; includesOne: number; medianMargin: number }>('intervals').map(
      (row) => [row.runs, `${row.forks}`, `${row.includesOne} of ${row.trials}`, formatRatio(row.medianMargin)],
    ),
  ),
  ladder: ladderCheck(),
  gate: grid(
    ['Baseline', 'Candidate', 'Times the work', 'ok', 'too noisy to judge', 'slower'],
    stored<Record<string, string | number>>('gate').map((row) => Object.values(row).map(String)),
  ),
  claims: claims(),
  baselines: baselines(),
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

/** A generated block stands between <!-- NAME --> and <!-- /NAME -->. */
export function withFigures(page: string): string {
  return page.replace(
    /<!-- ([\w-]+) -->\n.*?<!-- \/\1 -->/gs,
    (_, name) => `<!-- ${name} -->\n${blocks[name]}<!-- /${name} -->`,
  );
}
