import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import { type CompareOptions, compareResults, DEFAULT_THRESHOLDS } from '../compare/compare.js';
import { comparisonTable } from '../compare/table.js';
import { readResults, writeResults } from '../record/files.js';
import { mergeResults } from '../record/merge.js';
import { cellKey, type ResultFile } from '../record/schema.js';
import { toMarkdown, toTerminal } from '../report/render-text.js';
import { nonNegative } from './options.js';
import { exitWithFindingIf, print, printJson, printLines, warn } from './output.js';

export async function rebuildReport(folder: string, record: ResultFile): Promise<string> {
  // The plotting libraries take half a second to load, which no other command should pay.
  const { writeReport } = await import('../report/write-report.js');
  const page = await writeReport(folder, record);
  warn(`The report is ${page}, with Markdown, LaTeX and CSV beside it.`);
  return page;
}

async function report(source: string, flags: { out?: string; json?: boolean }): Promise<void> {
  const record = await readResults(source);
  const page = await rebuildReport(
    flags.out ?? (statSync(source, { throwIfNoEntry: false })?.isDirectory() ? source : dirname(source)),
    record,
  );
  if (flags.json) printJson({ page });
}

async function merge(names: string[], flags: { out: string; json?: boolean }): Promise<void> {
  const { record, ...findings } = mergeResults(
    await Promise.all(names.map(async (name) => ({ name, record: await readResults(name) }))),
  );
  const wrong = record.results.filter(({ status }) => status === 'wrong').map(cellKey);
  writeResults(flags.out, record);
  const lines = Object.entries({
    missing: findings.missing,
    duplicated: findings.duplicated,
    'other hardware': findings.otherHardware,
    'other settings': findings.otherSettings,
    wrong,
  }).flatMap(([kind, items]) => items.map((item) => `${kind}: ${item}`));
  if (flags.json) printJson({ ...record, ...findings, wrong });
  else printLines([...lines, `Merged ${record.results.length} cells from ${names.length} parts.`]);
  await rebuildReport(flags.out, record);
  exitWithFindingIf(lines.length > 0);
}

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

export function addRecordCommands(program: Command): void {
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
  program
    .command('report')
    .description('rebuild the tables, plots and page from stored results')
    .argument('[results]', 'a result file or its folder', join('out', 'paper'))
    .option('--out <dir>', 'where to write (default: beside the results)')
    .option('--json', "print the page's path as JSON")
    .action(report);
  program
    .command('merge')
    .description('join shards; exit 1 if cells are missing, duplicated, wrong or from other hardware')
    .argument('<parts...>', 'result files or their folders')
    .option('--out <dir>', 'where to write', join('out', 'merged'))
    .option('--json', 'print the merged results and the findings as JSON')
    .action(merge);
}
