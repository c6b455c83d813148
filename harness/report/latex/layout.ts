// Fits a table to the page of a two-column article without shrinking it. Long text is wrapped, and columns that still do not
// fit go into a further part below, which repeats the first column. All widths are in points.

import { numericColumns, panelsOf, type Table } from '../table.js';
import { settable, widthOf } from './text.js';

/** Just under the text width of the class `article`. Those of IEEE and ACM are wider. */
const PAGE_WIDTH = 466;
const [SMALLEST_GAP, LARGEST_GAP] = [3, 10];
/** Text is wrapped to no less than this. */
const NARROWEST_TEXT = 90;
/** A word of more characters, such as a long path, may be broken. */
const WORD = /[^ ]{1,18} */gu;

interface Column {
  readonly heading: string;
  readonly span: string;
  readonly cells: readonly string[];
  readonly isNumeric: boolean;
  /** The least and the most that it can use. */
  readonly least: number;
  readonly most: number;
}

/** A cell is a list of lines. */
export interface Part {
  readonly gap: number;
  readonly isNumeric: readonly boolean[];
  /** The headings above several columns. None if there is no such row. */
  readonly spans: readonly { readonly lines: string[]; readonly columns: number }[];
  readonly headings: readonly string[][];
  readonly rows: readonly string[][][];
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
const wordsOf = (text: string): string[] => settable(text).match(WORD) ?? [];
const widest = (texts: readonly string[]): number =>
  texts.reduce((most, text) => Math.max(most, widthOf(text.trim())), 0);

function linesOf(text: string, width: number): string[] {
  const lines = [''];
  for (const word of wordsOf(text)) {
    if (lines.at(-1) !== '' && widthOf((lines.at(-1) + word).trim()) > width) lines.push('');
    lines[lines.length - 1] += word;
  }
  return lines.map((line) => line.trim());
}

function columnsOf(table: Table): Column[] {
  return numericColumns(table).map((isNumeric, i) => {
    const [heading, span] = [table.columns[i]!, table.spans?.[i] ?? ''];
    const cells = table.rows.map((row) => row[i]!);
    const isAlone = table.spans?.[i - 1] !== span && table.spans?.[i + 1] !== span;
    const words = widest([heading, isAlone ? span : '', ...cells].flatMap(wordsOf));
    const most = Math.max(words, widest(cells));
    const least = isNumeric ? most : Math.max(words, Math.min(most, NARROWEST_TEXT));
    return { heading, span, cells, isNumeric, least, most };
  });
}

/** Neighbours under one span are a group, and any other column is a group of its own. */
function groupsOf(columns: readonly Column[]): Column[][] {
  const groups: Column[][] = [];
  for (const [i, column] of columns.entries()) {
    if (column.span !== '' && column.span === columns[i - 1]?.span) groups.at(-1)!.push(column);
    else groups.push([column]);
  }
  return groups;
}

const spareWidth = (columns: readonly Column[]): number =>
  PAGE_WIDTH - sum(columns.map(({ least }) => least)) - SMALLEST_GAP * (columns.length - 1);

function divided([first, ...others]: readonly Column[]): Column[][] {
  const parts = [[first!]];
  const fits = (columns: readonly Column[]): boolean => spareWidth(columns) >= 0;
  const pieces = groupsOf(others).flatMap((group) => (fits([first!, ...group]) ? [group] : group.map((one) => [one])));
  for (const piece of pieces) {
    if (parts.at(-1)!.length > 1 && !fits([...parts.at(-1)!, ...piece])) parts.push([first!]);
    parts.at(-1)!.push(...piece);
  }
  return parts;
}

/** The spare width goes to the gaps, and what they leave goes to the wrapped columns. */
function laidOut(columns: readonly Column[]): Part {
  const gaps = Math.max(1, columns.length - 1);
  const spare = Math.max(0, spareWidth(columns));
  const wanted = sum(columns.map(({ least, most }) => most - least));
  const gap = Math.min(LARGEST_GAP, SMALLEST_GAP + Math.floor(spare / gaps / (wanted > 0 ? 4 : 1)));
  const share = Math.min(1, (spare - gaps * (gap - SMALLEST_GAP)) / (wanted || 1));
  const room = ({ least, most }: Column): number => least + share * (most - least);
  const spans = groupsOf(columns).map((group) => ({
    lines: linesOf(group[0]!.span, sum(group.map(room)) + gap * (group.length - 1)),
    columns: group.length,
  }));
  return {
    gap,
    isNumeric: columns.map(({ isNumeric }) => isNumeric),
    spans: columns.some(({ span }) => span !== '') ? spans : [],
    headings: columns.map((column) => linesOf(column.heading, room(column))),
    rows: columns[0]!.cells.map((_, row) => columns.map((column) => linesOf(column.cells[row]!, room(column)))),
  };
}

export function partsOf(table: Table): Part[] {
  return panelsOf(table).flatMap((panel) => divided(columnsOf(panel)).map(laidOut));
}
