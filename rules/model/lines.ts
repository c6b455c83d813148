/** Splits at any line ending, with invisible characters dropped. */
export function splitLines(text: string): string[] {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: terminal colours and DOS's end-of-file mark
  const plain = text.replace(/[\ufeff\u200b\u001a]|\u001b\[[\d;]*[mK]/g, '').replace(/[\u00a0\u202f]/g, ' ');
  return plain.split(plain.includes('\r') ? /\r{0,2}\n|\r/ : '\n');
}
