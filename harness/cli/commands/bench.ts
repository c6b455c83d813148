import { join } from 'node:path';
import type { Command } from 'commander';
import { ResultFolder } from '../../record/result-folder.js';
import { BUILD } from '../../run/work/build.js';
import { selectContenders } from '../../run/work/contenders.js';
import { buildCells } from '../build-cells.js';
import { type BuildInputFlags, buildInputs } from '../build-inputs.js';
import { repeated } from '../options.js';
import { printJson, warn } from '../output.js';
import { withFileFlags } from '../read-flags.js';
import { type RunFlags, WHAT_TO_RUN, withRunFlags } from '../run-flags.js';
import { newRecord, Session } from '../session.js';

async function bench(flags: RunFlags & BuildInputFlags & { readonly out: string }): Promise<void> {
  const contenders = await selectContenders(BUILD, flags);
  const inputs = await buildInputs(flags);
  const folder = await ResultFolder.open(flags.out, warn);
  const { dataset, file, engine, engineModule, engineCommand, forks } = flags;
  const isFirstLook = [dataset, file, engine, engineModule, engineCommand, forks].every((flag) => flag === undefined);
  const cells = { ...buildCells(inputs, contenders, flags), maySkip: flags.timeout === undefined, isFirstLook };
  const session = new Session(folder, newRecord(cells, flags), flags, `The finished rows are in ${folder.file}.`);
  if (!flags.json) warn(`Saving to ${folder.file}, and as CSV beside it.`);
  await session.run(cells);
  if (flags.json) printJson(session.record);
}

export function add(program: Command): void {
  const command = program
    .command('bench')
    .description('run engines on datasets or on your own files (default: a small generated suite)')
    .optionsGroup(WHAT_TO_RUN)
    .option('--file <path>', 'your own rules, or - for standard input; may be repeated', repeated);
  withRunFlags(command).option('--out <dir>', 'where to write results.json and results.csv', join('out', 'bench'));
  withFileFlags(command).action(bench);
}
