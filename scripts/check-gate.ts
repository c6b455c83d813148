// The experiment behind compare's defaults: reruns of the same code must raise no alarm, and an engine that really
// does its work twice must.   node dist/scripts/check-gate.js [RERUNS]

import { execFileSync } from 'node:child_process';
import { appendFileSync, cpSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import type { CellComparison } from '../harness/compare/compare.js';
import { compareResults, DEFAULT_THRESHOLDS } from '../harness/compare/compare.js';
import type { ResultFile } from '../harness/record/schema.js';

const OUT = 'out/check-gate';
const SLOWED = ['sweep', 'sharp-pec', 'apv'];
const SLOW_RUNS = 3;
const reruns = Number(process.argv[2] ?? 10);

function copyOfBuild(name: string): string {
  mkdirSync(`${OUT}/${name}`, { recursive: true });
  cpSync('dist', `${OUT}/${name}/dist`, { recursive: true });
  cpSync('package.json', `${OUT}/${name}/package.json`);
  return `${OUT}/${name}`;
}

function bench(build: string, run: number): ResultFile {
  execFileSync(process.execPath, [`${build}/dist/harness/cli/main.js`, 'bench', '--out', `${build}/${run}`], {
    stdio: 'ignore',
  });
  return JSON.parse(readFileSync(`${build}/${run}/results.json`, 'utf8'));
}

const alarms = (baseline: ResultFile, candidate: ResultFile): CellComparison[] =>
  compareResults(baseline, candidate, DEFAULT_THRESHOLDS).cells.filter(({ regressions }) => regressions.length > 0);

rmSync(OUT, { recursive: true, force: true });
const [same, slow] = ['same', 'slow'].map(copyOfBuild) as [string, string];
appendFileSync(
  `${slow}/dist/engines/registry.js`,
  `for (const declared of ${JSON.stringify(SLOWED)}.map(builtInEngine)) {
    const { implementation } = declared;
    declared.implementation = async () => {
      const { build } = await implementation();
      return { build: (...args) => { build(...args).checkEmptiness?.(); return build(...args); } };
    };
  }`,
);

const runs = Array.from({ length: reruns + 1 }, (_, run) => bench(same, run));
const slowRuns = Array.from({ length: SLOW_RUNS }, (_, run) => bench(slow, run));

const pairs = runs.flatMap((baseline) =>
  runs.filter((other) => other !== baseline).map((candidate) => alarms(baseline, candidate)),
);
const caught = runs.flatMap((baseline) => slowRuns.map((candidate) => alarms(baseline, candidate)));
const raised = (outcomes: CellComparison[][]): string =>
  `${outcomes.filter((cells) => cells.length > 0).length} of ${outcomes.length}`;
console.log(`Alarms on reruns against the first run: ${raised(pairs.slice(0, reruns))}`);
console.log(`Alarms on all ordered pairs of runs: ${raised(pairs)}`);
for (const id of SLOWED) {
  console.log(
    `A twofold slowdown of ${id} caught: ${raised(caught.map((cells) => cells.filter(({ engine }) => engine === id)))}`,
  );
}
