import { toCsv } from '../record/files.js';
import { MISSING } from './numbers.js';
import { numericColumns, printable, type Table } from './table.js';

export function toTerminal(table: Table): string {
  const lines = [table.columns, ...table.rows].map((row) => row.map(printable));
  const numeric = numericColumns(table);
  const widths = table.columns.map((_, i) => lines.reduce((width, row) => Math.max(width, row[i]!.length), 0));
  const body = lines.map((row) =>
    `  ${row.map((cell, i) => (numeric[i] ? cell.padStart(widths[i]!) : cell.padEnd(widths[i]!))).join('  ')}`.trimEnd(),
  );
  return `${[printable(table.title), ...body, ...(table.caption ? [`  ${printable(table.caption)}`] : [])].join('\n')}\n`;
}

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
  return `## ${markdownText(table.title)}\n\n${markdownGrid(table)}\n${markdownText(table.caption)}\n`;
}

export function tableToCsv({ columns, rows }: Table): string {
  const plain = (cell: string): string =>
    cell === MISSING ? '' : /^[\d,.]+$/.test(cell) ? cell.replaceAll(',', '') : cell;
  return toCsv([columns, ...rows.map((row) => row.map(plain))]);
}
