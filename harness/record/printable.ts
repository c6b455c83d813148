/** Control characters could move a terminal's cursor or end a table's row, and the others reverse the text around them. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

export const isPlainAscii = (text: string): boolean => !/[^ -~]/.test(text);

export function printable(text: string): string {
  return text.replace(UNPRINTABLE, ' ');
}

/** JSON escapes only some of them by itself. */
export function toJson(document: unknown, indent: number): string {
  return JSON.stringify(document, null, indent).replace(UNPRINTABLE, (character) =>
    character === '\n' ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
