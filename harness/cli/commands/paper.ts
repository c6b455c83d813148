import { join } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../../rules/model/input-error.js';
import { caseStudy } from '../../paper/case-study.js';
import { CLAIMS } from '../../paper/claims.js';
import { decideClaims } from '../../paper/decide.js';
import { expectedSeconds, isOutOfReach } from '../../paper/duration.js';
import { judge } from '../../paper/judge.js';
import { describeCost, openClaims } from '../../paper/open-claims.js';
import { currentEnvironment, describeMachine } from '../../record/environment.js';
import { ResultFolder } from '../../record/result-folder.js';
import type { ResultFile } from '../../record/schema.js';
import { type DatasetRow, datasetRows } from '../../report/grid.js';
import { formatDuration } from '../../report/numbers.js';
import { wrapped } from '../../report/render-terminal.js';
import { selectContenders } from '../../run/contenders.js';
import type { Shard } from '../../run/matrix.js';
import { positive } from '../options.js';
import { print, printJson, showStatus, terminalWidth, warn } from '../output.js';
import { rebuildReport } from '../rebuild-report.js';
import type { RunFlags } from '../run-flags.js';
import { withRunFlags } from '../run-flags.js';
import type { Cells } from '../session.js';
import { datasetInputs, newRecord, printDataset, Session } from '../session.js';
import { openStore } from '../store-flags.js';

interface PaperFlags extends RunFlags {
  readonly out?: string;
  readonly resume?: boolean;
  readonly quick?: boolean;
  readonly decide?: boolean;
  readonly budget?: number;
}

const QUICK = {
  timeout: 5,
  runs: 1,
  dataset: ['azure', 'berkeley', 'reannz', 'stanford', 'diekmann', 'classbench/*_1k'],
};
const DEFAULT_BUDGET_MINUTES = 30;

function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count) throw new InvalidArgumentError('Expected I/N, with I from 1 to N.');
  return { index, count };
}

async function earlierRun(folder: ResultFolder): Promise<ResultFile | undefined> {
  const earlier = await folder.read();
  if (!earlier) return undefined;
  const path = folder.file;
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

async function runMatrixOfPaper(folder: ResultFolder, flags: PaperFlags): Promise<ResultFile> {
  const contenders = await selectContenders({ ...flags, engine: flags.engine ?? ['paper'] });
  const leavesOut: Cells['leavesOut'] = (cell) => flags.quick === true && isOutOfReach(cell, flags.timeout!);
  const cells = {
    inputs: await datasetInputs(flags.dataset ?? ['all'], flags),
    contenders,
    expectedSeconds,
    leavesOut,
  };
  const record = newRecord(cells, flags, flags.resume ? await earlierRun(folder) : undefined);
  const onInterrupt = `The finished cells are saved in ${folder.path}; the same command with --resume does the rest.`;
  await new Session(folder, record, flags, onInterrupt).run(cells, flags.json ? undefined : printDataset);
  if (record.caseStudy.length === 0 && (flags.shard?.index ?? 1) === 1) {
    showStatus('Computing the case study');
    record.caseStudy = await caseStudy(openStore(flags));
  }
  folder.save(record);
  return record;
}

async function decide(folder: ResultFolder, flags: PaperFlags): Promise<ResultFile> {
  const record = await earlierRun(folder);
  if (!record) throw new InputError('there are no results to decide on; run paper without --decide first', folder.file);
  const session = new Session(
    folder,
    record,
    { ...flags, seed: record.run?.seed ?? flags.seed },
    'The same command goes on from here.',
  );
  const budgetSeconds = 60 * (flags.budget ?? DEFAULT_BUDGET_MINUTES);
  warn(`Deciding the open claims will take at most ${formatDuration(budgetSeconds)}.`);
  await decideClaims(record.results, budgetSeconds, async ({ dataset, engine, timeoutSeconds }, { claim, variant }) => {
    warn(`Running ${engine} on ${dataset} for up to ${timeoutSeconds} s, for the ${variant} claim that ${claim.text}.`);
    // Generated data would replace the row, and can decide nothing.
    const inputs = await datasetInputs([dataset], { ...flags, requireReal: true });
    await session.run({
      inputs,
      contenders: await selectContenders({ engine: [engine] }),
      timeoutSeconds,
      retriesTimeouts: true,
    });
    return record.results;
  });
  return record;
}

function printClaims(datasets: readonly DatasetRow[]): void {
  const width = terminalWidth();
  const claims = CLAIMS.map((claim) => {
    const verdicts = (['plain', 'tuned'] as const).map((variant) => {
      const { verdict, figure } = judge(claim, variant, datasets);
      return wrapped(`${variant}: ${verdict} (${figure})`, width, 4, 11);
    });
    return wrapped(claim.text, width, 2) + verdicts.join('');
  });
  print(`\nThe paper's claims\n${claims.join('')}`);
}

async function paper(given: PaperFlags): Promise<void> {
  const flags = given.quick ? { ...QUICK, ...given } : given;
  const { shard } = flags;
  if (flags.budget !== undefined && !flags.decide) throw new InputError('--budget applies to --decide');
  const folder = new ResultFolder(
    flags.out ?? join('out', 'paper', shard ? `shard-${shard.index}-of-${shard.count}` : ''),
    warn,
  );
  const record = await (flags.decide ? decide : runMatrixOfPaper)(folder, flags);
  const datasets = datasetRows(record.results);
  const open = openClaims(datasets);
  if (flags.json) printJson(record);
  else printClaims(datasets);
  if (
    record.results.some(
      ({ status, samples, firstRunSeconds }) => status === 'ok' && samples === 1 && firstRunSeconds! < 1,
    )
  )
    warn(
      'Short cells were timed once, cold, and so mostly show start-up. Quote verdicts only from a run without --quick or --runs 1.',
    );
  for (const cost of flags.decide ? open.map(describeCost) : []) {
    if (flags.json) warn(cost);
    else print(wrapped(cost, terminalWidth(), 0, 2));
  }
  if (!flags.decide && open.some(({ reruns }) => reruns.length > 0))
    warn('To run again only the cells that keep a claim open, use --decide.');
  await rebuildReport(folder.path, record);
}

export function add(program: Command): void {
  const command = program
    .command('paper')
    .description("run the whole matrix, and write the paper's tables and claims")
    .option('--out <dir>', 'where to write (default: out/paper)')
    .option('--resume', 'keep the cells that are already in the folder')
    .option('--quick', `every table in under 10 minutes: one run of each cell that may end within ${QUICK.timeout} s`)
    .addOption(
      new Option('--decide', 'run again only the cells that keep a claim open').conflicts([
        'quick',
        'shard',
        'dataset',
        'engine',
        'timeout',
      ]),
    )
    .option('--budget <minutes>', `the most time that --decide may take (default: ${DEFAULT_BUDGET_MINUTES})`, positive)
    .option('--shard <I/N>', 'run only part I of N', parseShard);
  withRunFlags(command).action(paper);
}
