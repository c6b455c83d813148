import { type Command, Option } from 'commander';
import type { Answer } from '../../analysis/answer.js';
import { ANALYSIS_ENGINES } from '../../analysis/sets/choose-sets.js';
import { LimitError } from '../../engines/shared/elements/limit-error.js';
import { DEFAULT_LIMITS } from '../../rules/model/limits.js';
import type { Watch } from '../../rules/model/watch.js';
import { analysisProgress } from './analysis-progress.js';

import { caveats } from './answers/wording.js';
import { positive, whole } from './options.js';
import { exitWithFindingIf, printJson, printLines, warn } from './output.js';
import type { Line } from './paint.js';
import type { ReadFlags } from './read-flags.js';
import { withReadFlags } from './read-flags.js';

export type AnalysisFlags = ReadFlags & { readonly json?: boolean; readonly sarif?: boolean };

/** Gives each part of a command the time that is left, and shows how it is getting on. */
export async function watched<T>(flags: AnalysisFlags, work: (watch: () => Watch) => Promise<T>): Promise<T> {
  const onProgress = analysisProgress();
  const { timeout } = flags;
  try {
    return await work(() => ({
      timeout: timeout && Math.max(0.001, timeout - process.uptime()),
      onProgress,
    }));
  } catch (error) {
    throw error instanceof LimitError && error.flag === '--timeout'
      ? new LimitError('seconds', timeout!, '--timeout')
      : error;
  }
}

/** The forms that an answer can be printed in. Only the one that is asked for is made. */
export interface Forms {
  lines(): Iterable<Line>;
  sarif?(writers: typeof import('./answers/sarif.js')): unknown;
}

export async function present(
  answer: Answer,
  forms: Forms,
  isFinding: boolean,
  { json, sarif }: AnalysisFlags,
): Promise<void> {
  for (const note of answer.notes) warn(note);
  if (sarif) printJson(forms.sarif!(await import('./answers/sarif.js')));
  else if (json) printJson(answer);
  else for (const lines of [forms.lines(), caveats(answer)]) printLines(lines);
  exitWithFindingIf(isFinding);
}

export function sarifOption(): Option {
  return new Option('--sarif', 'print SARIF 2.1.0, for code scanning').conflicts('json');
}

export function analysisCommand(program: Command, name: string, description: string): Command {
  return withReadFlags(program.command(name).description(description))
    .addOption(
      new Option('--engine <id>', 'ddnf answers without knowing which PECs are empty').choices(ANALYSIS_ENGINES),
    )
    .option('--max-pecs <n>', `most PECs (default: ${DEFAULT_LIMITS.maxPecs})`, whole)
    .option('--max-nodes <n>', `most BDD nodes (default: ${DEFAULT_LIMITS.maxNodes})`, whole)
    .option('--timeout <seconds>', 'give up after this long, with exit code 2 (default: never)', positive)
    .option('--json', 'print JSON');
}
