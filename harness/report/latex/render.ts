import type { Table } from '../table.js';
import { type Part, partsOf } from './layout.js';
import { latexText } from './text.js';

/** What fits on a page with a long caption. A float cannot break, so a longer table goes on in another. */
const LINES_ON_A_PAGE = 50;
const LINES_FOR_HEADINGS = 6;

interface Block {
  readonly text: string;
  readonly lines: number;
}

const rowText = (cells: readonly string[]): string => `${cells.join(' & ')} \\\\`;

function stacked(lines: readonly string[], align: string, baseline: 't' | 'b'): string {
  const text = lines.map(latexText).join('\\\\');
  return lines.length > 1 ? `\\begin{tabular}[${baseline}]{@{}${align}@{}}${text}\\end{tabular}` : text;
}

function spanRows({ spans }: Part): string[] {
  let end = 0;
  const rules = spans.map(({ lines, columns }) => {
    end += columns;
    return lines[0] === '' ? '' : `\\cmidrule(l{1pt}r{1pt}){${end - columns + 1}-${end}}`;
  });
  const cells = spans.map(({ lines, columns }) =>
    lines[0] === '' ? '' : `\\multicolumn{${columns}}{@{}c@{}}{${stacked(lines, 'c', 'b')}}`,
  );
  return spans.length > 0 ? [rowText(cells), rules.join('')] : [];
}

function blocksOf(part: Part): Block[] {
  const alignment = part.isNumeric.map((isNumeric) => (isNumeric ? 'r' : 'l'));
  const row = (cells: readonly string[][], baseline: 't' | 'b'): string =>
    rowText(cells.map((lines, i) => stacked(lines, alignment[i]!, baseline)));
  const rows = part.rows.map((cells) => ({
    text: row(cells, 't'),
    lines: Math.max(...cells.map(({ length }) => length)),
  }));
  return onPages(rows, LINES_ON_A_PAGE - LINES_FOR_HEADINGS).map(({ text, lines }) => ({
    text: [
      `\\setlength{\\tabcolsep}{${part.gap / 2}pt}`,
      `\\begin{tabular}{@{}${alignment.join('')}@{}}`,
      '\\toprule',
      ...spanRows(part),
      row(part.headings, 'b'),
      '\\midrule',
      text,
      '\\bottomrule',
      '\\end{tabular}\\par\\smallskip',
    ].join('\n'),
    lines: lines + LINES_FOR_HEADINGS,
  }));
}

/** Joins neighbouring blocks for as long as they fit. */
function onPages(blocks: readonly Block[], mostLines: number): Block[] {
  const pages: Block[] = [];
  for (const block of blocks) {
    const last = pages.at(-1);
    if (!last || last.lines + block.lines > mostLines) pages.push(block);
    else pages[pages.length - 1] = { text: `${last.text}\n${block.text}`, lines: last.lines + block.lines };
  }
  return pages;
}

export function toLatex(table: Table): string {
  const floats = onPages(partsOf(table).flatMap(blocksOf), LINES_ON_A_PAGE).map(({ text }, page) =>
    [
      '\\begin{table*}[tp]',
      page === 0
        ? `\\caption{${latexText(`${table.title}. ${table.caption}`)}}\\label{tab:${table.id}}`
        : `\\addtocounter{table}{-1}\\caption[]{${latexText(table.title)}, continued.}`,
      '\\smallskip\\centering\\fontsize{7}{8.4}\\selectfont',
      text,
      '\\end{table*}\n',
    ].join('\n'),
  );
  return `% Needs \\usepackage{booktabs}.\n${floats.join('')}`;
}

export function latexDocument(tables: readonly Table[]): string {
  return [
    '\\documentclass[twocolumn]{article}',
    '\\usepackage{booktabs}',
    '\\begin{document}',
    // LaTeX can hold back only so many floats.
    ...tables.map((table) => toLatex(table).replaceAll('\\end{table*}', '$&\\clearpage')),
    '\\end{document}',
    '',
  ].join('\n');
}
