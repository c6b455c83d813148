// The docs' tables, from results/.

import { readFileSync } from 'node:fs';
import { median } from 'simple-statistics';
import { judgeClaims } from '../../harness/paper/judge.js';
import { describeMachine } from '../../harness/record/environment.js';
import { readResults } from '../../harness/record/files.js';
import { totalSeconds } from '../../harness/record/rows.js';
import type { Result } from '../../harness/record/schema.js';
import { benchReport } from '../../harness/report/bench-table.js';
import { datasetRows } from '../../harness/report/grid.js';
import { formatCount, formatRatio, formatSeconds, memoryCell, timeCell } from '../../harness/report/numbers.js';
import { secondsAs } from '../../harness/report/ratios.js';
import { grid } from './grid.js';
import { replayBlocks } from './replay-figures.js';
import { sweepBlocks } from './sweep-figures.js';

const paper = await readResults('results/paper');
const [mainJob, counted, plain] = await Promise.all(
  ['azure', 'count', 'plain'].map((name) => readResults(`results/${name}`)),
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

const firstRun = (row: Result | undefined): string => formatSeconds(row!.firstRunSeconds!);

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
  ...replayBlocks,
  ...sweepBlocks,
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
