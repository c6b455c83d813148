import { join } from 'node:path';
import { REPORT_FILES, writeOwnFiles } from '../record/own-files.js';
import type { ResultFile } from '../record/schema.js';
import { aboutRun } from './about.js';
import { latexDocument, toLatex } from './latex/render.js';
import { toPage } from './page/render.js';
import { toPdf } from './pdf.js';
import { renderPlots } from './plots.js';
import { markdownText, tableToCsv, toMarkdown } from './render-text.js';
import type { Report } from './report.js';

/** Writes every table and plot in every format, from the record alone. Returns the path of the page. */
export async function writeReport(
  folder: string,
  record: ResultFile,
  report: Report,
  warn: (message: string) => void = console.warn,
): Promise<string> {
  const tables = [...report.claims, ...report.opening, ...report.details];
  const inLatex = [...report.latexOnly, ...tables];
  const plots = await renderPlots(record.results, record.replays);
  const about = aboutRun(record);
  const paragraphs = (lines: readonly string[]): string[] => lines.map((line) => `${markdownText(line)}\n`);
  const markdown = [
    '# pec-bench results\n',
    ...paragraphs(report.headline),
    ...tables.map(toMarkdown),
    '## The run\n',
    ...paragraphs(about),
  ];
  const pdfs = await Promise.all(plots.map(async ({ id, svg }) => [`plots/${id}.pdf`, await toPdf(svg)] as const));
  const files = new Map<string, string | Buffer>([
    ...tables.map((table) => [`tables/${table.id}.csv`, tableToCsv(table)] as const),
    ...inLatex.map((table) => [`tables/${table.id}.tex`, toLatex(table)] as const),
    ...plots.map(({ id, svg }) => [`plots/${id}.svg`, svg] as const),
    ...pdfs,
    ['report.md', markdown.join('\n')],
    ['report.tex', latexDocument(inLatex, plots)],
    ['report.html', toPage(report, about, plots)],
  ]);
  const names = writeOwnFiles(folder, REPORT_FILES, files);
  for (const wanted of files.keys()) {
    const name = names.get(wanted);
    if (name !== wanted)
      warn(
        `${join(folder, wanted)} is not as pec-bench wrote it, so it is kept${name ? `. The new one is ${name}` : ', and not made anew'}.`,
      );
  }
  return join(folder, names.get('report.html') ?? '');
}
