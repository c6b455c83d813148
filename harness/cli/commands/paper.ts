import { type Command, Option } from 'commander';
import { InputError } from '../../../rules/model/input-error.js';
import { caseStudy, isCaseStudyOf } from '../../paper/case-study.js';
import { ALL_CLAIMS } from '../../paper/claims.js';
import { expectedSeconds, isOutOfReach } from '../../paper/duration.js';
import { FULL_RUN, withReferencesFinished } from '../../paper/finish.js';
import { judge } from '../../paper/judge.js';
import { NOT_MEASURED } from '../../paper/statistics.js';
import type { ResultFolder } from '../../record/result-folder.js';
import type { ResultFile } from '../../record/schema.js';
import { MISSING } from '../../report/counts.js';
import { type DatasetRow, datasetRows } from '../../report/grid.js';
import { wrapped } from '../../report/render-terminal.js';
import type { Cell } from '../../run/plan.js';
import { BUILD } from '../../run/work/build.js';
import { selectContenders } from '../../run/work/contenders.js';
import { buildCells } from '../build-cells.js';
import { buildInputs } from '../build-inputs.js';
import { runLongCells } from '../long-cells.js';
import { positive } from '../options.js';
import { print, printJson, showStatus, terminalWidth, warn } from '../output.js';
import { rebuildReport } from '../rebuild-report.js';
import { isFromThisMachine, openFolder, resumed } from '../resume.js';
import type { RunFlags } from '../run-flags.js';
import { withResumeFlags, withRunFlags } from '../run-flags.js';
import { newRecord, Session } from '../session.js';
import { openStore } from '../store-flags.js';

interface PaperFlags extends RunFlags {
  readonly quick?: boolean;
  readonly finish?: boolean;
  readonly budget?: number;
}

const QUICK = {
  timeout: 5,
  runs: 1,
  dataset: ['azure', 'berkeley', 'reannz', 'stanford', 'diekmann', 'classbench/*_1k'],
};

async function runMatrixOfPaper(folder: ResultFolder, command: Command): Promise<ResultFile> {
  // Long cells have their references beside them, so any machine may add those.
  const { flags: given, ...earlier } = await resumed<PaperFlags>(command, folder, command.opts<PaperFlags>().finish);
  const flags = { ladder: false, ...(given.finish && FULL_RUN), ...(given.quick && QUICK), ...given };
  const contenders = await selectContenders(BUILD, { ...flags, engine: flags.engine ?? ['paper'] });
  const cells = {
    ...buildCells(await buildInputs(flags, 'all'), contenders, flags),
    expectedSeconds,
    leavesOut: (cell: Cell) => flags.quick === true && isOutOfReach(cell, flags.timeout!),
  };
  const record = newRecord(cells, flags, earlier);
  const session = new Session(folder, record, flags);
  if (!isFromThisMachine(record)) warn('The short cells are from other hardware, so only long cells are run here.');
  else await session.run(flags.finish ? { ...cells, strategy: withReferencesFinished(cells.strategy) } : cells);
  const { datasets } = record.run!;
  if (!isCaseStudyOf(datasets, record.caseStudy) && (flags.shard?.index ?? 1) === 1) {
    showStatus('Computing the case study');
    record.caseStudy = await caseStudy(openStore(flags), datasets);
  }
  folder.save(record);
  if (flags.finish) await runLongCells(session, cells, 60 * (flags.budget ?? Infinity));
  if (flags.runs === 1)
    warn(
      'Only first runs were taken, and short ones mostly show start-up. Quote verdicts only from a run without --quick or --runs 1.',
    );
  if (!flags.finish && record.results.some(({ status }) => status === 'timeout'))
    warn('A timeout is only a lower bound. To run those cells to their end, use --finish.');
  return record;
}

function printClaims(datasets: readonly DatasetRow[]): void {
  const width = terminalWidth();
  const claims = ALL_CLAIMS.flatMap((claim) => {
    const judged = (['plain', 'tuned'] as const).map((variant) => ({ variant, ...judge(claim, variant, datasets) }));
    const verdicts = judged.flatMap(({ variant, verdict, figure, published, reason }) => {
      if (figure === NOT_MEASURED) return [];
      const figures = published === MISSING ? figure : `${figure}; the paper's table gives ${published}`;
      const isOpen = verdict !== 'holds' && verdict !== 'does not hold';
      return wrapped(`${variant}: ${verdict} (${figures})${isOpen ? `. ${reason}` : ''}`, width, 4, 11);
    });
    return verdicts.length === 0 ? [] : wrapped(claim.text, width, 2) + verdicts.join('');
  });
  const left = ALL_CLAIMS.length - claims.length;
  const note = `${left} of the ${ALL_CLAIMS.length} were not measured, since they take other engines, or the paper's own data.`;
  print(`\nThe paper's claims\n${claims.join('')}${left > 0 ? wrapped(note, width, 2) : ''}`);
}

async function paper(flags: PaperFlags, command: Command): Promise<void> {
  if (flags.budget !== undefined && !flags.finish) throw new InputError('--budget applies to --finish');
  const folder = await openFolder(command);
  const record = await runMatrixOfPaper(folder, command);
  if (flags.json) printJson(record);
  else printClaims(datasetRows(record.results));
  await rebuildReport(folder.path, record);
}

export function add(program: Command): void {
  const command = program.command('paper').description("run the whole matrix, and write the paper's tables and claims");
  withResumeFlags(withRunFlags(command))
    .option('--quick', `every table in under 10 minutes: one run of each cell that may end within ${QUICK.timeout} s`)
    .addOption(
      new Option(
        '--finish',
        'the tables in full: short cells in five forks, then the long ones to their end (about nine hours)',
      )
        .implies({ resume: true })
        .conflicts('quick'),
    )
    .option('--budget <minutes>', 'the most time for the long cells of --finish', positive)
    .action(paper);
}
