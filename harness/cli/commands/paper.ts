import { copyFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { InputError } from '../../../datasets/rules/input-error.js';
import { caseStudy } from '../../paper/case-study.js';
import { claimsTable } from '../../paper/tables.js';
import { currentEnvironment, describeMachine } from '../../record/environment.js';
import { RESULTS_JSON, readResults, writeResults } from '../../record/files.js';
import type { ResultFile } from '../../record/schema.js';
import { datasetRows } from '../../report/grid.js';
import { toTerminal } from '../../report/render-text.js';
import { selectContenders } from '../../run/contenders.js';
import type { Shard } from '../../run/matrix.js';
import { print, printJson, showStatus, warn } from '../output.js';
import { rebuildReport } from '../rebuild-report.js';
import { datasetInputs, type RunFlags, runSession, withRunFlags } from '../session.js';
import { openStore } from '../store-flags.js';

type PaperFlags = RunFlags & { readonly out?: string; readonly resume?: boolean };

function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count) throw new InvalidArgumentError('Expected I/N, with I from 1 to N.');
  return { index, count };
}

async function earlierRun(out: string, { resume }: PaperFlags): Promise<ResultFile | undefined> {
  const path = join(out, RESULTS_JSON);
  if (!existsSync(path)) return undefined;
  if (!resume) {
    const backup = join(out, 'results.previous.json');
    copyFileSync(path, backup);
    warn(`Starting afresh; the results that were there are now ${backup}. To go on with a run, use --resume.`);
    return undefined;
  }
  const earlier = await readResults(path);
  const here = currentEnvironment();
  if (describeMachine(earlier.environment) !== describeMachine(here)) {
    throw new InputError(
      `was measured on other hardware (${describeMachine(earlier.environment)}); use another --out, then merge`,
      path,
    );
  }
  if (earlier.environment.commit !== here.commit)
    warn(`${path} was begun at commit ${earlier.environment.commit}; its rows are kept.`);
  return earlier;
}

async function paper(flags: PaperFlags): Promise<void> {
  const { shard } = flags;
  const out = flags.out ?? join('out', 'paper', shard ? `shard-${shard.index}-of-${shard.count}` : '');
  const contenders = await selectContenders(flags);
  const inputs = await datasetInputs(flags.dataset ?? ['all'], flags);
  const earlier = await earlierRun(out, flags);
  const onInterrupt = `The finished cells are saved in ${out}; the same command with --resume does the rest.`;
  const record = await runSession({ inputs, contenders, out, earlier, onInterrupt }, flags);
  if (record.caseStudy.length === 0 && (shard?.index ?? 1) === 1) {
    showStatus('Computing the case study');
    record.caseStudy = await caseStudy(openStore(flags));
  }
  writeResults(out, record);
  if (flags.json) printJson(record);
  else print(toTerminal(claimsTable(datasetRows(record.results))));
  await rebuildReport(out, record);
}

export function add(program: Command): void {
  const command = program
    .command('paper')
    .description("run the whole matrix, and write the paper's tables and claims")
    .option('--out <dir>', 'where to write (default: out/paper)')
    .option('--resume', 'keep the cells that are already in the folder')
    .option('--shard <I/N>', 'run only part I of N', parseShard);
  withRunFlags(command).action(paper);
}
