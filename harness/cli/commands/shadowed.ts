import { type Command, Option } from 'commander';
import type { ShadowedOptions } from '../../../analysis/shadowed/index.js';
import { shadowed } from '../../../analysis/shadowed/index.js';
import type { Severity } from '../../../analysis/shadowed/severity.js';
import { SEVERITIES } from '../../../analysis/shadowed/severity.js';
import { readDevice } from '../../../rules/formats/read.js';
import { displayName } from '../../../rules/formats/shared/decode.js';
import type { AnalysisFlags } from '../analysis-command.js';
import { analysisCommand, present, sarifOption, watched } from '../analysis-command.js';
import { shadowedLines } from '../answers/shadowed.js';
import { chainOption, readingOption, readOptions, tableOption } from '../read-flags.js';

async function runShadowed(
  file: string,
  flags: AnalysisFlags & ShadowedOptions & { readonly failOn: Severity },
): Promise<void> {
  const result = await watched(flags, async (watch) =>
    shadowed(await readDevice(file, { ...readOptions(flags), ...watch() }), { ...flags, ...watch() }),
  );
  const fails = result.shadowed.some(
    ({ severity }) => SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(flags.failOn),
  );
  await present(
    result,
    { lines: () => shadowedLines(result, displayName(file)), sarif: ({ shadowedSarif }) => shadowedSarif(result) },
    fails,
    flags,
  );
}

export function add(program: Command): void {
  analysisCommand(program, 'shadowed <file>', 'find the rules that no packet reaches; exit 1 if there are any')
    .addOption(chainOption())
    .addOption(tableOption())
    .addOption(readingOption())
    .addOption(
      new Option('--fail-on <severity>', 'exit 1 only from this severity up').choices(SEVERITIES).default('unused'),
    )
    .addOption(sarifOption())
    .action(runShadowed);
}
