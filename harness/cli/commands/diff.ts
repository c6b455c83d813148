import type { Command } from 'commander';
import type { DiffOptions } from '../../../analysis/diff/index.js';
import { diff } from '../../../analysis/diff/index.js';
import { readDevice } from '../../../rules/formats/read.js';
import type { Device } from '../../../rules/model/device.js';
import { InputError } from '../../../rules/model/input-error.js';
import type { AnalysisFlags } from '../analysis-command.js';
import { analysisCommand, present, sarifOption, watched } from '../analysis-command.js';
import { diffLines } from '../answers/diff.js';
import { chainOption, readingOption, readOptions, tableOption } from '../read-flags.js';

async function runDiff(older: string, newer: string, flags: AnalysisFlags & DiffOptions): Promise<void> {
  if (older === '-' && newer === '-') throw new InputError('only one of the two files can be standard input');
  const [result, before, after] = await watched(flags, async (watch) => {
    const read = (file: string): Promise<Device> => readDevice(file, { ...readOptions(flags), ...watch() });
    const files = [await read(older), await read(newer)] as const;
    return [diff(...files, { ...flags, ...watch() }), ...files] as const;
  });
  await present(
    result,
    { lines: () => diffLines(result), sarif: ({ diffSarif }) => diffSarif(result, before, after) },
    result.verdict !== 'equivalent',
    flags,
  );
}

export function add(program: Command): void {
  analysisCommand(
    program,
    'diff <old> <new>',
    'find the packets that two rule sets treat differently; exit 1 if there are or may be any',
  )
    .addOption(chainOption())
    .addOption(tableOption())
    .addOption(readingOption())
    .addOption(sarifOption())
    .action(runDiff);
}
