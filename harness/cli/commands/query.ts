import type { Command } from 'commander';
import type { QueryOptions } from '../../../analysis/query/index.js';
import { query } from '../../../analysis/query/index.js';
import { readDevice } from '../../../rules/formats/read.js';
import type { AnalysisFlags } from '../analysis-command.js';
import { analysisCommand, present, watched } from '../analysis-command.js';
import { queryLines } from '../answers/query.js';
import { chainOption, readingOption, readOptions, tableOption } from '../read-flags.js';

async function runQuery(file: string, words: string[], flags: AnalysisFlags & QueryOptions): Promise<void> {
  const result = await watched(flags, async (watch) =>
    query(await readDevice(file, { ...readOptions(flags), ...watch() }), words.join(' '), { ...flags, ...watch() }),
  );
  await present(result, { lines: () => queryLines(result, flags.expect) }, result.holds === false, flags);
}

export function add(program: Command): void {
  analysisCommand(
    program,
    'query <file> <expression...>',
    'show what happens to some packets, such as "dst=10.0.0.0/8 and not proto=icmp"',
  )
    .addOption(chainOption())
    .addOption(tableOption())
    .addOption(readingOption())
    .option('--expect <action>', 'exit 1 unless all of them surely meet this action')
    .action(runQuery);
}
