import { join } from 'node:path';
import { writeAtomically } from '../../datasets/catalogue/write-atomically.js';
import { groupBy } from '../../rules/model/group-by.js';
import { BUILDS } from '../record/builds.js';
import { describeMachine } from '../record/environment.js';
import { allRows, cellKey, isRung } from '../record/rows.js';
import type { Environment, ResultFile, Row } from '../record/schema.js';
import { latexDocument, toLatex } from './latex/render.js';
import { toPage } from './page/render.js';
import { renderPlots } from './plots.js';
import { markdownText, tableToCsv, toMarkdown } from './render-text.js';
import type { Report } from './report.js';

const describe = (environment: Environment): string =>
  `${describeMachine(environment)}; commit ${environment.commit?.replace(/^(\w{10})\w+/, '$1') ?? 'unknown'}`;

/** A longer list of cells is left to the result files. */
const MOST_CELLS_NAMED = 10;

function fromElsewhere(rows: readonly Row[]): string[] {
  const groups = groupBy(
    rows.filter((row) => row.environment),
    (row) => describe(row.environment!),
  );
  return Array.from(groups, ([where, own]) => {
    const cells =
      own.length > MOST_CELLS_NAMED ? `${own.length} cells, as results.csv shows` : own.map(cellKey).join(', ');
    return `From ${where}: ${cells}.`;
  });
}

function aboutRun(record: ResultFile): string[] {
  const { environment, run } = record;
  const results = allRows(record).filter((row) => !isRung(row));
  const longest = Math.max(0, ...results.map(({ timeoutSeconds }) => timeoutSeconds ?? 0));
  const planned = run
    ? run.datasets.length * run.engines.length + (run.traces?.length ?? 0) * (run.replayers?.length ?? 0)
    : 0;
  return [
    `${describe(environment)}.`,
    ...(run
      ? [
          `${run.date.slice(0, 10)}: ${run.command}`,
          ...(run.laterCommands ?? []).map((command) => `Then: ${command}`),
          `Limits for each run: ${run.timeoutSeconds} s and ${run.memoryMiB} MiB.`,
        ]
      : []),
    ...(run && longest > run.timeoutSeconds
      ? [`Some cells were run again with longer limits, of up to ${Math.ceil(longest)} s.`]
      : []),
    ...(results.length < planned ? [`Incomplete: ${results.length} of ${planned} cells.`] : []),
    ...fromElsewhere(results),
  ];
}

/** Writes every table and plot in every format, from the record alone. Returns the path of the page. */
export async function writeReport(folder: string, record: ResultFile, report: Report): Promise<string> {
  const tables = [...report.opening, ...report.details];
  const plots = await renderPlots(BUILDS.rowsIn(record), record.replays);
  const about = aboutRun(record);
  const write = (name: string, content: string): void => writeAtomically(join(folder, name), content);
  const inLatex = [...report.latexOnly, ...tables];
  for (const table of tables) write(`tables/${table.id}.csv`, tableToCsv(table));
  for (const table of inLatex) write(`tables/${table.id}.tex`, toLatex(table));
  for (const { id, svg } of plots) write(`plots/${id}.svg`, svg);
  write(
    'report.md',
    [
      '# pec-bench results\n',
      ...[...report.headline, ...about].map((line) => `${markdownText(line)}\n`),
      ...tables.map(toMarkdown),
    ].join('\n'),
  );
  write('report.tex', latexDocument(inLatex));
  write('report.html', toPage(report, about, plots));
  return join(folder, 'report.html');
}
