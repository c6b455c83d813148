#!/usr/bin/env node
import { packageVersion } from '../record/version.js';
import { EXIT_INTERNAL, print, watchOutput } from './output.js';

watchOutput();
// Node's own exit code for this is 1, which here means a finding.
process.on('uncaughtException', (error) => {
  console.error('pec-bench: internal error; please report it.', error);
  process.exit(EXIT_INTERNAL);
});

if (process.argv[2] === '--version' || process.argv[2] === '-V') print(packageVersion());
else await (await import('./program.js')).runProgram();
