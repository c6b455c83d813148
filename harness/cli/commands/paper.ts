import { type Command, Option } from 'commander';
import { InputError } from '../../../rules/model/input-error.js';
import { caseStudy } from '../../paper/case-study.js';
import { ALL_CLAIMS } from '../../paper/claims.js';
import { decideClaims } from '../../paper/decide.js';
import { expectedSeconds, isOutOfReach } from '../../paper/duration.js';
import { withReferencesFinished } from '../../paper/finish.js';
import { judge } from '../../paper/judge.js';
import { describeCost, openClaims } from '../../paper/open-claims.js';
import { BUILDS } from '../../record/builds.js';
import type { ResultFolder } from '../../record/result-folder.js';
import type { ResultFile } from '../../record/schema.js';
import { type DatasetRow, datasetRows } from '../../report/grid.js';
import { formatDuration } from '../../report/numbers.js';
import { wrapped } from '../../report/render-terminal.js';
import type { Cell } from '../../run/plan.js';
import { BUILD } from '../../run/work/build.js';
import { selectContenders } from '../../run/work/contenders.js';
import { buildCells, datasetInputs } from '../build-cells.js';
import { runLongCells } from '../long-cells.js';
import { positive } from '../options.js';
import { print, printJson, showStatus, terminalWidth, warn } from '../output.js';
import { rebuildReport } from '../rebuild-report.js';
import { earlierRun, isFromThisMachine, openFolder, resumed } from '../resume.js';
import type { RunFlags } from '../run-flags.js';
import { withResumeFlags, withRunFlags } from '../run-flags.js';
import { newRecord, Session } from '../session.js';
import { openStore } from '../store-flags.js';

interface PaperFlags extends RunFlags {
  readonly quick?: boolean;
  readonly finish?: boolean;
  readonly decide?: boolean;
  readonly budget?: number;
}

const QUICK = {
  timeout: 5,
  runs: 1,
  ladder: false,
  dataset: ['azure', 'berkeley', 'reannz', 'stanford', 'diekmann', 'classbench/*_1k'],
};
const FINISH = { timeout: 10, forks: 5 };
const DEFAULT_BUDGET_MINUTES = 30;

async function runMatrixOfPaper(folder: ResultFolder, command: Command): Promise<ResultFile> {
  // Long cells have their references beside them, so any machine may add those.
  const { flags: given, earlier } = await resumed<PaperFlags>(command, folder, command.opts<PaperFlags>().finish);
  const flags = { ...(given.finish && FINISH), ...(given.quick && QUICK), ...given };
  const contenders = await selectContenders(BUILD, { ...flags, engine: flags.engine ?? ['paper'] });
  const cells = {
    ...buildCells(await datasetInputs(flags.dataset ?? ['all'], flags), contenders, flags),
    expectedSeconds,
    leavesOut: (cell: Cell) => flags.quick === true && isOutOfReach(cell, flags.timeout!),
  };
  const record = newRecord(cells, flags, earlier);
  const session = new Session(folder, record, flags);
  if (!isFromThisMachine(record)) warn('The short cells are from other hardware, so only long cells are run here.');
  else await session.run(flags.finish ? { ...cells, strategy: withReferencesFinished(cells.strategy!) } : cells);
  if (record.caseStudy.length === 0 && (flags.shard?.index ?? 1) === 1) {
    showStatus('Computing the case study');
    record.caseStudy = await caseStudy(openStore(flags));
  }
  folder.save(record);
  if (flags.finish) await runLongCells(session, cells, 60 * (flags.budget ?? Infinity));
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
  await decideClaims(
    BUILDS.rowsIn(record),
    budgetSeconds,
    async ({ dataset, engine, timeoutSeconds }, { claim, variant }) => {
      warn(
        `Running ${engine} on ${dataset} for up to ${timeoutSeconds} s, for the ${variant} claim that ${claim.text}.`,
      );
      // Generated data would replace the row, and can decide nothing.
      const inputs = await datasetInputs([dataset], { ...flags, requireReal: true });
      const cells = buildCells(inputs, await selectContenders(BUILD, { engine: [engine] }), {
        ...flags,
        ladder: false,
      });
      await session.run({ ...cells, report: undefined, timeoutSeconds, retriesTimeouts: true });
      return BUILDS.rowsIn(record);
    },
  );
  return record;
}

function printClaims(datasets: readonly DatasetRow[]): void {
  const width = terminalWidth();
  const claims = ALL_CLAIMS.map((claim) => {
    const verdicts = (['plain', 'tuned'] as const).map((variant) => {
      const { verdict, figure, reason } = judge(claim, variant, datasets);
      return wrapped(
        `${variant}: ${verdict} (${figure})${verdict === 'too close to call' ? `. ${reason}` : ''}`,
        width,
        4,
        11,
      );
    });
    return wrapped(claim.text, width, 2) + verdicts.join('');
  });
  print(`\nThe paper's claims\n${claims.join('')}`);
}

async function paper(flags: PaperFlags, command: Command): Promise<void> {
  if (flags.budget !== undefined && !flags.decide && !flags.finish)
    throw new InputError('--budget applies to --decide and --finish');
  const folder = openFolder(command);
  const record = await (flags.decide ? decide(folder, flags) : runMatrixOfPaper(folder, command));
  const datasets = datasetRows(BUILDS.rowsIn(record));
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
    .option('--quick', `every table in under 10 minutes: one run of each cell that may end within ${QUICK.timeout} s`)
    .addOption(
      new Option(
        '--finish',
        'the tables in full: short cells in five forks, then the long ones to their end (a night or two)',
      )
        .implies({ resume: true })
        .conflicts(['quick', 'decide']),
    )
    .addOption(
      new Option('--decide', 'run again only the cells that keep a claim open').conflicts([
        'quick',
        'shard',
        'dataset',
        'engine',
        'timeout',
      ]),
    )
    .option(
      '--budget <minutes>',
      `the most time for --decide (default: ${DEFAULT_BUDGET_MINUTES}), or for the long cells of --finish`,
      positive,
    );
  withRunFlags(withResumeFlags(command)).action(paper);
}
