/** Plain text throughout: each renderer escapes it in its own way. */
export interface Table {
  readonly id: string;
  readonly title: string;
  readonly caption: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/** The number that a cell starts with, for sorting and alignment. */
export function leadingNumber(cell: string): number | undefined {
  const digits = /^[<>±]?(\d[\d,]*(\.\d+)?)(x|%|ms|$| )/.exec(cell)?.[1];
  return digits === undefined ? undefined : Number(digits.replaceAll(',', ''));
}

export function numericColumns({ columns, rows }: Table): boolean[] {
  const isFigure = (cell: string): boolean => leadingNumber(cell) !== undefined && /^\S+( timeout.*)?$/.test(cell);
  return columns.map(
    (_, i) => rows.some((row) => isFigure(row[i]!)) && rows.every((row) => isFigure(row[i]!) || !row[i]!.includes(' ')),
  );
}
