/** Plain text throughout: each renderer escapes it in its own way. */
export interface Table {
  readonly id: string;
  readonly title: string;
  readonly caption: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** In the CSV, where scripts rely on other headings or on engines' ids. */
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

/** The table itself, or one for each of its panels. */
export function panelsOf(table: Table): Table[] {
  return (
    table.panels?.map(({ title, columns }) => {
      const pick = (cells: readonly string[]): string[] => [0, ...columns].map((i) => cells[i]!);
      return { id: table.id, title, caption: '', columns: pick(table.columns), rows: table.rows.map(pick) };
    }) ?? [table]
  );
}

/** The number that a cell starts with, for sorting and alignment. */
export function leadingNumber(cell: string): number | undefined {
  const digits = /^[<>±[]?(\d[\d,]*(\.\d+)?)(x|%|ms|[*†]|-.*\]$|$| )/.exec(cell)?.[1];
  return digits === undefined ? undefined : Number(digits.replaceAll(',', ''));
}

export function numericColumns({ columns, rows }: Table): boolean[] {
  const isFigure = (cell: string): boolean =>
    leadingNumber(cell) !== undefined && /^\S+( timeout.*| \[\S+\])?$/.test(cell);
  return columns.map(
    (_, i) => rows.some((row) => isFigure(row[i]!)) && rows.every((row) => isFigure(row[i]!) || !row[i]!.includes(' ')),
  );
}

export interface Report {
  /** The main finding in a sentence, and what a visitor needs to know to read on. */
  readonly headline: readonly string[];
  /** The tables that a visitor came for. They are shown whole on a screen of any width. */
  readonly opening: readonly Table[];
  readonly details: readonly Table[];
}
