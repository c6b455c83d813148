import { MISSING } from './counts.js';

/** Plain text throughout: each renderer escapes it in its own way. */
export interface Table {
  readonly id: string;
  readonly title: string;
  readonly caption: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** For each column, a heading that it shares with its neighbours, or ''. Only LaTeX shows them. */
  readonly spans?: readonly string[];
  /** How many columns at the left name a row, and are repeated where LaTeX divides a wide table. By default 1. */
  readonly keyColumns?: number;
  /** In the CSV, where scripts rely on fixed columns or on engines' ids. */
  readonly csv?: Pick<Table, 'columns' | 'rows'>;
  /** How to divide a table that is too wide for a screen. Each panel starts with the first column. */
  readonly panels?: readonly { readonly title: string; readonly columns: readonly number[] }[];
}

export type Column<Item> = readonly [heading: string, cell: (item: Item) => string];

/** A table with a row for each item, and no title. */
export function tableOf<Item>(columns: readonly Column<Item>[], items: readonly Item[]): Table {
  const rows = items.map((item) => columns.map(([, cell]) => cell(item)));
  return { id: '', title: '', caption: '', columns: columns.map(([heading]) => heading), rows };
}

export const isBlank = (cell: string): boolean => cell === MISSING || cell === 'n/a' || cell === '';

/** The CSV keeps every column, so that a script finds the same ones in every run. */
export function withoutEmptyColumns(table: Table): Table {
  const { columns, rows, spans, panels, csv = { columns, rows } } = table;
  const kept = [...columns.keys()].filter((i) => rows.some((row) => !isBlank(row[i]!)));
  const pick = (cells: readonly string[]): string[] => kept.map((i) => cells[i]!);
  return {
    ...table,
    csv,
    columns: pick(columns),
    rows: rows.map(pick),
    spans: spans && pick(spans),
    panels: panels
      ?.filter((panel) =>
        kept.some((i) => panel.columns.includes(i) && !panels.every((any) => any.columns.includes(i))),
      )
      .map(({ title, columns: inPanel }) => ({
        title,
        columns: inPanel.map((i) => kept.indexOf(i)).filter((i) => i >= 0),
      })),
  };
}

/** The table itself, or one for each of its panels. */
export function panelsOf(table: Table): Table[] {
  return (
    table.panels?.map(({ title, columns }) => {
      const pick = (cells: readonly string[]): string[] => [0, ...columns].map((i) => cells[i]!);
      return {
        id: table.id,
        keyColumns: 2,
        title,
        caption: '',
        columns: pick(table.columns),
        rows: table.rows.map(pick),
      };
    }) ?? [table]
  );
}

/** The number that a cell starts with, for sorting and alignment. */
export function leadingNumber(cell: string): number | undefined {
  const digits = /^[<>[]?(\d[\d,]*(\.\d+)?)(x|%|ms|[*†¶?]+$|-.*\]$|$| )/.exec(cell)?.[1];
  return digits === undefined ? undefined : Number(digits.replaceAll(',', ''));
}

export function numericColumns({ columns, rows }: Table): boolean[] {
  const isFigure = (cell: string): boolean => leadingNumber(cell) !== undefined && /^\S+( \[\S+\])?$/.test(cell);
  return columns.map(
    (_, i) => rows.some((row) => isFigure(row[i]!)) && rows.every((row) => isFigure(row[i]!) || !row[i]!.includes(' ')),
  );
}
