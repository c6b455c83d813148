import { printable } from '../record/printable.js';
import { numericColumns, type Table } from './table.js';

const COMMANDS: Readonly<Record<string, string>> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '[': '{[}',
  ']': '{]}',
  '*': '{*}',
  '"': "{''}",
  '†': '\\dag{}',
  '--': '-{}-',
};
const WRAP_FROM = 45;

/** Characters beyond Latin letters are written as code points, which pdfLaTeX could not otherwise set. */
function latexText(text: string): string {
  return printable(text)
    .replace(/[\\~^<>|[\]*"&%$#_{}†]|--/g, (special) => COMMANDS[special] ?? `\\${special}`)
    .replace(
      /[^ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ]/gu,
      (character) => `{[}U+${character.codePointAt(0)!.toString(16).toUpperCase()}{]}`,
    );
}

/** Needs the packages booktabs and graphicx. */
export function toLatex(table: Table): string {
  const alignment = numericColumns(table).map((numeric, i) =>
    numeric ? 'r' : table.rows.some((row) => row[i]!.length > WRAP_FROM) ? 'p{8cm}' : 'l',
  );
  const line = (cells: readonly string[]): string => `${cells.join(' & ')} \\\\`;
  const heading = (column: string): string =>
    `\\shortstack{${column
      .split(/ (?=\()/)
      .map(latexText)
      .join('\\\\')}}`;
  return [
    '\\begin{table}[p]',
    '\\centering\\scriptsize',
    '\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%',
    `\\begin{tabular}{@{}${alignment.join('')}@{}}`,
    '\\toprule',
    line(table.columns.map(heading)),
    '\\midrule',
    ...table.rows.map((row) => line(row.map(latexText))),
    '\\bottomrule',
    '\\end{tabular}}',
    `\\caption{${latexText(`${table.title}. ${table.caption}`)}}\\label{tab:${table.id}}`,
    '\\end{table}',
    '',
  ].join('\n');
}

export function latexDocument(tables: readonly Table[]): string {
  return [
    '\\documentclass{article}',
    '\\usepackage[a3paper,landscape,margin=12mm]{geometry}',
    '\\usepackage{booktabs,graphicx}',
    '\\begin{document}',
    ...tables.map((table) => `${toLatex(table)}\\clearpage`),
    '\\end{document}',
    '',
  ].join('\n');
}
