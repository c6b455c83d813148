/** Spreadsheets may write `2000.0` or `2.000E+03`. `2.000` could be two or two thousand, and is refused. */
export function isWholeNumber(text: string): boolean {
  return /^-?\d+(\.0{1,2}|(\.\d+)?e\+?\d+)?$/i.test(text) && Number.isSafeInteger(Number(text));
}

/** A number that a spreadsheet has respelt, as it was typed. */
export function asTyped(cell: string): string {
  return /[.e]/i.test(cell) && isWholeNumber(cell) ? `${Number(cell)}` : cell;
}
