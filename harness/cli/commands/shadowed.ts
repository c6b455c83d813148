import type { Command } from 'commander';
import type { ShadowedOptions } from '../../../analysis/shadowed/index.js';
import { shadowed } from '../../../analysis/shadowed/index.js';
import { readRules } from '../../../datasets/formats/read.js';
import type { AnalysisFlags } from '../analysis-command.js';
import { analysisCommand, present, watched } from '../analysis-command.js';
import { shadowedLines } from '../answers.js';
import { chainOption, readingOption, readOptions, tableOption } from '../read-flags.js';

async function runShadowed(file: string, flags: AnalysisFlags & ShadowedOptions): Promise<void> {
  const result = await watched(flags, async (watch) =>
    shadowed(await readRules(file, { ...readOptions(flags), ...watch() }), { ...flags, ...watch() }),
  );
  present(result, shadowedLines(result), result.shadowed.length > 0, flags);
}

export function add(program: Command): void {
  analysisCommand(program, 'shadowed <file>', 'find the rules that no packet reaches; exit 1 if there are any')
    .addOption(chainOption())
    .addOption(tableOption())
    .addOption(readingOption())
    .action(runShadowed);
}
