// The docs' tables, from results/.

import { readFileSync } from 'node:fs';
import { describeMachine } from '../../harness/record/environment.js';
import { readResults } from '../../harness/record/files.js';
import type { Result } from '../../harness/record/schema.js';
import { benchReport } from '../../harness/report/bench-table.js';
import { formatCount } from '../../harness/report/counts.js';
import { datasetRows } from '../../harness/report/grid.js';
import { memoryCell, timeCell } from '../../harness/report/numbers.js';
import type { StoredWait } from '../bench-waits.js';
import { claimBlocks } from './claim-figures.js';
import { gapTable } from './gap-figures.js';
import { type GateTrial, gateTable } from './gate-figures.js';
import { realToolChecks, type StoredTally } from './real-tool-figures.js';
import { replayBlocks } from './replay-figures.js';
import { sweepBlocks } from './sweep-figures.js';
import { waitTable } from './wait-figures.js';

const paper = await readResults('results/paper');
const [mainJob, counted] = await Promise.all(['azure', 'count'].map((name) => readResults(`results/${name}`)));
const stored = <T>(name: string): T[] => JSON.parse(readFileSync(`results/${name}.json`, 'utf8'));

function intervalCheck(): string {
  const trials = stored<{ runs: string; trials: number; includesOne: number }>('intervals');
  const counts = trials.map((row) => `${row.includesOne} of ${row.trials} trials on ${row.runs} runs`);
  return `When \`sharp-pec\` ran against a copy of itself, the 95% interval of their ratio included 1 in ${counts.join(', and in ')}.\n`;
}

function countRun(): string {
  const [row] = counted!.results as [Result];
  return `On generated data, \`sweep-count\` counts ${formatCount(row.pecs)} PECs in ${timeCell(row, [])} s and ${memoryCell(row)} MiB.\n`;
}

const blocks: Record<string, string> = {
  'main-job': `\`\`\`text\n${benchReport(datasetRows([...mainJob!.results, ...mainJob!.ladders])[0]!, 100)}\`\`\`\n`,
  ...replayBlocks,
  ...sweepBlocks,
  ...claimBlocks,
  count: countRun(),
  waits: waitTable(stored<StoredWait>('waits')),
  machine: `${describeMachine(paper.environment)}, with ${Math.round(paper.environment.memoryMiB! / 1024)} GiB of memory.\n`,
  'real-tools': realToolChecks(stored<StoredTally>('real-tools')),
  intervals: intervalCheck(),
  gate: gateTable(stored<GateTrial>('gate')),
  gaps: gapTable,
};

/** A generated block stands between <!-- NAME --> and <!-- /NAME -->. */
export function withFigures(page: string): string {
  return page.replace(
    /<!-- ([\w-]+) -->\n.*?<!-- \/\1 -->/gs,
    (_, name) => `<!-- ${name} -->\n${blocks[name]}<!-- /${name} -->`,
  );
}
