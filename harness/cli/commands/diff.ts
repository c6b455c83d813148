import type { Command } from 'commander';
import type { DiffOptions } from '../../../analysis/diff.js';
import { diff } from '../../../analysis/diff.js';
import { readRules } from '../../../datasets/formats/read.js';
import { InputError } from '../../../datasets/rules/input-error.js';
import type { AnalysisFlags } from '../analysis-command.js';
import { analysisCommand, present } from '../analysis-command.js';
import { diffLines } from '../answers.js';
import { chainOption, readingOption, readOptions } from '../read-flags.js';

async function runDiff(older: string, newer: string, flags: AnalysisFlags & DiffOptions): Promise<void> {
  if (older === '-' && newer === '-') throw new InputError('only one of the two files can be standard input');
  const result = diff(await readRules(older, readOptions(flags)), await readRules(newer, readOptions(flags)), flags);
  present(result, diffLines(result), !result.equivalent, flags);
}

export function add(program: Command): void {
  analysisCommand(
    program,
    'diff <old> <new>',
    'find the packets that two rule sets treat differently; exit 1 if there are any',
  )
    .addOption(chainOption())
    .addOption(readingOption())
    .action(runDiff);
}
