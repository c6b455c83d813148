// biome-ignore lint/suspicious/noControlCharactersInRegex: terminal colours and DOS's end-of-file mark
const INVISIBLE = /[\ufeff\u200b\u001a]|\u001b\[[\d;]*[mK]/g;
const UNUSUAL = [...'\ufeff\u200b\u001a\u001b\u00a0\u202f'];

/** With a line feed for every line ending, and invisible characters dropped. */
export function plainText(text: string): string {
  // To look for each character is many times quicker than a pattern that finds none.
  const isPlain = !UNUSUAL.some((character) => text.includes(character));
  const plain = isPlain ? text : text.replace(INVISIBLE, '').replace(/[\u00a0\u202f]/g, ' ');
  return plain.includes('\r') ? plain.replace(/\r{1,2}\n|\r/g, '\n') : plain;
}

export function splitLines(text: string): string[] {
  return plainText(text).split('\n');
}

export function countLineFeeds(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}
