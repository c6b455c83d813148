import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import { readResults } from '../../record/files.js';
import { printJson } from '../output.js';
import { rebuildReport } from '../rebuild-report.js';

async function report(source: string, flags: { out?: string; json?: boolean }): Promise<void> {
  const record = await readResults(source);
  const page = await rebuildReport(
    flags.out ?? (statSync(source, { throwIfNoEntry: false })?.isDirectory() ? source : dirname(source)),
    record,
  );
  if (flags.json) printJson({ page });
}

export function add(program: Command): void {
  program
    .command('report')
    .description('rebuild the tables, plots and page from stored results')
    .argument('[results]', 'a result file or its folder', join('out', 'paper'))
    .option('--out <dir>', 'where to write (default: beside the results)')
    .option('--json', "print the page's path as JSON")
    .action(report);
}
