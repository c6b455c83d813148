#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { InputError } from '../../datasets/rules/input-error.js';
import { LimitError } from '../../engines/shared/elements/limit-error.js';
import { packageVersion } from '../record/environment.js';
import { addAnalyses } from './analyses.js';
import { addBench } from './bench.js';
import { addListings } from './listings.js';
import { EXIT_BAD_INPUT, EXIT_INTERNAL, warn } from './output.js';
import { addPaper } from './paper.js';
import { addRecordCommands } from './records.js';

// A reader such as `head` may leave early; the run and its exit code go on.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

const program = new Command('pec-bench')
  .description('Benchmark packet equivalence class engines, and analyse rule sets with them.')
  .version(packageVersion())
  .exitOverride();
for (const add of [addBench, addPaper, addRecordCommands, addListings, addAnalyses]) add(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
  } else if (error instanceof InputError || error instanceof LimitError) {
    warn(`pec-bench: ${error.message}`);
    process.exitCode = EXIT_BAD_INPUT;
  } else {
    console.error('pec-bench: internal error; please report it.', error);
    process.exitCode = EXIT_INTERNAL;
  }
}
