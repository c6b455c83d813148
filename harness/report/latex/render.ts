import { sum } from 'simple-statistics';
import type { Plot } from '../plots.js';
import type { Table } from '../table.js';
import { type Column, groupsOf, LINE_CHARACTERS, partsOf, spareCharacters } from './layout.js';
import { latexText, withCurledQuotes } from './text.js';

/** What fits on a page with a long caption. A float cannot break, so a longer table gets pages of its own. */
const LINES_ON_A_PAGE = 50;
const LINES_FOR_HEADINGS = 6;
/** A word of more characters, such as a long path, may be broken. */
const PIECE_OF_A_WORD = /\S{1,12}\s*|\s+/gu;
/** Letters can be wider than digits, so in a longtable the wrapped columns leave some room for the others. */
const TEXT_SHARE = 0.94;
const MOST_PADDING = 6;
const SMALL = '\\fontsize{7}{8.4}\\selectfont';
const SMALLER = '\\fontsize{6}{7.6}\\selectfont';

const rowText = (cells: readonly string[]): string => `${cells.join(' & ')} \\\\`;
const isText = ({ kind }: Column): boolean => kind === 'text';

/** In characters. The spare ones go to the columns of text, each by its need. */
function roomOf(column: Column, part: readonly Column[]): number {
  const need = sum(part.filter(isText).map(({ most }) => most));
  return column.least - 1 + (isText(column) ? (Math.max(0, spareCharacters(part)) * column.most) / need : 0);
}

function linesOf(part: readonly Column[]): number {
  const inRow = (row: number): number =>
    Math.max(1, ...part.filter(isText).map((column) => Math.ceil(column.cells[row]!.length / roomOf(column, part))));
  return LINES_FOR_HEADINGS + sum(part[0]!.cells.map((_, row) => inRow(row)));
}

const stacked = (text: string, align: string): string =>
  `\\shortstack[${align}]{${text.split(' ').map(latexText).join('\\\\')}}`;

function headingOf({ heading, kind, most }: Column): string {
  return heading.length <= most || !heading.includes(' ')
    ? latexText(heading)
    : stacked(heading, kind === 'number' ? 'r' : 'l');
}

function headOf(part: readonly Column[]): string[] {
  const groups = groupsOf(part).map((group) => ({
    span: group[0]!.span,
    first: part.indexOf(group[0]!) + 1,
    size: group.length,
  }));
  const spans = groups.map(
    ({ span, size }) => span && `\\multicolumn{${size}}{@{}c@{}}{${size > 1 ? latexText(span) : stacked(span, 'c')}}`,
  );
  const rules = groups.map(({ span, first, size }) => span && `\\cmidrule(l{1pt}r{1pt}){${first}-${first + size - 1}}`);
  return [
    '\\toprule',
    ...(spans.some(Boolean) ? [rowText(spans), rules.join('')] : []),
    rowText(part.map(headingOf)),
    '\\midrule',
  ];
}

function bodyOf(part: readonly Column[]): string[] {
  const breakable = (text: string): string =>
    (withCurledQuotes(text).match(PIECE_OF_A_WORD) ?? [])
      .map(latexText)
      .reduce((line, piece) => line + (/(^| )$/.test(line) ? '' : '\\allowbreak{}') + piece, '');
  const rows = part[0]!.cells.map((_, row) =>
    rowText(part.map((column) => (isText(column) ? breakable : latexText)(column.cells[row]!))),
  );
  return [...rows, '\\bottomrule'];
}

function preambleOf(part: readonly Column[], textColumn: (column: Column) => string): string {
  const kinds = part.map((column) =>
    isText(column) ? `>{\\raggedright\\arraybackslash}${textColumn(column)}` : column.kind === 'number' ? 'r' : 'l',
  );
  return `{@{}${kinds.join('')}@{}}`;
}

/** Half of the gap between columns, in points. It grows with the spare room, unless text needs that. */
const paddingFor = (part: readonly Column[]): number =>
  part.some(isText) ? 2 : Math.min(MOST_PADDING, 1.5 + Math.max(0, spareCharacters(part)) / part.length);

const paddingOf = (part: readonly Column[]): string => `\\setlength{\\tabcolsep}{${paddingFor(part).toFixed(1)}pt}`;

/** A crowded table is spread over the line. Where its class leaves too little room for clear gaps, it gets a smaller font. */
function environmentFor(part: readonly Column[]): [name: string, begin: string[]] {
  const preamble = preambleOf(part, () => 'X');
  if (part.some(isText)) return ['tabularx', [`\\begin{tabularx}{\\linewidth}${preamble}`]];
  if (paddingFor(part) === MOST_PADDING) return ['tabular', [`\\begin{tabular}${preamble}`]];
  const digits = LINE_CHARACTERS - spareCharacters(part) + part.length;
  return [
    'tabular*',
    [
      `\\ifdim\\linewidth<${digits}\\fontcharwd\\font48 ${SMALLER}\\fi`,
      `\\begin{tabular*}{\\linewidth}${preamble.replace('@{}', '@{\\extracolsep{\\fill}}')}`,
    ],
  ];
}

function inFloat(parts: readonly Column[][], caption: string): string[] {
  const tabulars = parts.flatMap((part) => {
    const [name, begin] = environmentFor(part);
    return [`{${paddingOf(part)}`, ...begin, ...headOf(part), ...bodyOf(part), `\\end{${name}}\\par}\\smallskip`];
  });
  return ['\\begin{table*}[tp]', caption, `\\smallskip\\centering${SMALL}`, ...tabulars, '\\end{table*}'];
}

/** A longtable cannot stand in one of two columns, so the document has one column for as long as it lasts. */
function onPages(parts: readonly Column[][], caption: string): string[] {
  const tables = parts.flatMap((part, i) => {
    const paragraph = (column: Column): string =>
      `p{${((TEXT_SHARE * roomOf(column, part)) / LINE_CHARACTERS).toFixed(3)}\\linewidth}`;
    return [
      // Each longtable counts as a table.
      `${paddingOf(part)}${i > 0 ? '\\addtocounter{table}{-1}' : ''}`,
      `\\begin{longtable}${preambleOf(part, paragraph)}`,
      ...(i === 0 ? [`${caption}\\\\`, ...headOf(part), '\\endfirsthead'] : []),
      ...headOf(part),
      '\\endhead',
      ...bodyOf(part),
      '\\end{longtable}',
    ];
  });
  return [
    '\\csname if@twocolumn\\endcsname\\onecolumn\\let\\pecbenchcolumns\\twocolumn\\else\\let\\pecbenchcolumns\\relax\\fi',
    `{${SMALL}\\setlength{\\LTcapwidth}{\\linewidth}`,
    ...tables,
    '}\\pecbenchcolumns\\relax',
  ];
}

export function toLatex(table: Table): string {
  const parts = partsOf(table);
  const caption = `\\caption{${latexText(`${table.title}. ${table.caption}`)}}\\label{tab:${table.id}}`;
  const isLong = sum(parts.map(linesOf)) > LINES_ON_A_PAGE;
  const hasText = parts.flat().some(isText);
  const packages = ['booktabs', ...(hasText ? ['tabularx'] : []), ...(isLong ? ['longtable'] : [])];
  return [`% Needs \\usepackage{${packages}}.`, ...(isLong ? onPages : inFloat)(parts, caption), ''].join('\n');
}

export function latexDocument(tables: readonly Table[], plots: readonly Plot[]): string {
  const figureOf = ({ id, title }: Plot): string =>
    `\\begin{figure*}[tp]\\centering\\includegraphics[width=\\linewidth,height=0.8\\textheight,keepaspectratio]{plots/${id}.pdf}\\caption{${latexText(title)}}\\end{figure*}`;
  return [
    '\\documentclass[twocolumn]{article}',
    '\\usepackage{booktabs,tabularx,longtable,graphicx}',
    '\\begin{document}',
    // LaTeX can hold back only so many floats.
    ...tables.map((table) => `${toLatex(table)}\\clearpage`),
    ...plots.map(figureOf),
    '\\end{document}',
    '',
  ].join('\n');
}
