// biome-ignore lint/suspicious/noControlCharactersInRegex: terminal colours and DOS's end-of-file mark
const INVISIBLE = /[\ufeff\u200b\u001a]|\u001b\[[\d;]*[mK]/g;
const UNUSUAL = [...'\ufeff\u200b\u001a\u001b\u00a0\u202f'];

/** Splits at any line ending, with invisible characters dropped. */
export function splitLines(text: string): string[] {
  // To look for each character is many times quicker than a pattern that finds none.
  const isPlain = !UNUSUAL.some((character) => text.includes(character));
  const plain = isPlain ? text : text.replace(INVISIBLE, '').replace(/[\u00a0\u202f]/g, ' ');
  return plain.split(plain.includes('\r') ? /\r{0,2}\n|\r/ : '\n');
}
