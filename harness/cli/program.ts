import { Command, CommanderError } from 'commander';
import { LimitError } from '../../engines/shared/elements/limit-error.js';
import { InputError } from '../../rules/model/input-error.js';
import { packageVersion } from '../record/version.js';
import { COMMANDS } from './commands.js';
import { EXIT_BAD_INPUT, warn } from './output.js';

export async function runProgram(): Promise<void> {
  const program = new Command('pec-bench')
    .description('Benchmark packet equivalence class engines, and analyse rule sets with them.')
    .version(packageVersion())
    .exitOverride();
  // Help, and the suggestion for a mistyped command, need them all.
  const named = COMMANDS.get(process.argv[2] ?? '');
  for (const load of named ? [named] : COMMANDS.values()) (await load()).add(program);
  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
    } else if (error instanceof InputError || error instanceof LimitError) {
      warn(`pec-bench: ${error.message}`);
      process.exitCode = EXIT_BAD_INPUT;
    } else {
      throw error;
    }
  }
}
