import { toCsv } from '../record/csv.js';
import { printable } from '../record/printable.js';
import { MISSING } from './counts.js';
import { numericColumns, panelsOf, type Table } from './table.js';

/** Also keeps a pull request from reading `@name` as a mention or `#1` as a link. */
export function markdownText(text: string): string {
  return printable(text)
    .replace(/[\\`*_[\]|~$]/g, '\\$&')
    .replace(
      /[&<>]|#(?=\d)|(?<!\w)@/g,
      (character) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;' })[character] ?? `${character}&#8203;`,
    );
}

export function markdownGrid(table: Table): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |\n`;
  const rule = numericColumns(table).map((numeric) => (numeric ? '--:' : '---'));
  return (
    line(table.columns.map(markdownText)) + line(rule) + table.rows.map((row) => line(row.map(markdownText))).join('')
  );
}

export function toMarkdown(table: Table): string {
  return `## ${markdownText(table.title)}\n\n${panelsOf(table).map(markdownGrid).join('\n')}\n${markdownText(table.caption)}\n`;
}

export function tableToCsv(table: Table): string {
  const { columns, rows } = table.csv ?? table;
  const plain = (cell: string): string =>
    cell === MISSING ? '' : /^[<>]?[\d,.]+[*†¶]?$/.test(cell) ? cell.replace(/[,*†¶]/g, '') : cell;
  return toCsv([columns, ...rows.map((row) => row.map(plain))]);
}
