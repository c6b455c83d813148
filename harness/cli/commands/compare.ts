import type { Command } from 'commander';
import type { CompareOptions } from '../../compare/compare.js';
import { compareResults, DEFAULT_THRESHOLDS } from '../../compare/compare.js';
import { comparisonTable } from '../../compare/table.js';
import { readResults } from '../../record/files.js';
import { toTerminal } from '../../report/render-terminal.js';
import { toMarkdown } from '../../report/render-text.js';
import { nonNegative } from '../options.js';
import { exitWithFindingIf, print, printJson } from '../output.js';

async function compare(
  baseline: string,
  candidate: string,
  flags: CompareOptions & { markdown?: boolean; json?: boolean },
): Promise<void> {
  const comparison = compareResults(await readResults(baseline), await readResults(candidate), flags);
  if (flags.json) printJson(comparison);
  else print((flags.markdown ? toMarkdown : toTerminal)(comparisonTable(comparison)));
  exitWithFindingIf(comparison.regressed);
}

export function add(program: Command): void {
  program
    .command('compare')
    .description('exit 1 if the candidate has changed counts, lost cells, or worse time or memory')
    .argument('<baseline>', 'a result file or its folder')
    .argument('<candidate>', 'a result file or its folder')
    .option('--threshold <percent>', 'how much slower a cell may be', nonNegative, DEFAULT_THRESHOLDS.threshold)
    .option(
      '--memory-threshold <percent>',
      'how much more memory a cell may take',
      nonNegative,
      DEFAULT_THRESHOLDS.memoryThreshold,
    )
    .option('--counts-only', 'report time and memory without failing on them')
    .option('--markdown', 'print Markdown, for a pull request')
    .option('--json', 'print JSON')
    .action(compare);
}
