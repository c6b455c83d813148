import { InputError } from '../input-error.js';

export interface Word {
  readonly text: string;
  /** A quoted word is never an option, a negation or a comment. */
  readonly quoted: boolean;
}

/**
 * Splits at spaces, up to a `#` that starts a word. Double quotes take backslash escapes. A single quote quotes only at
 * the start of a word, since iptables leaves apostrophes bare. Nothing is expanded.
 */
export function splitWords(line: string): Word[] {
  const words: Word[] = [];
  for (let i = 0; i < line.length; i++) {
    if (/\s/.test(line[i]!)) continue;
    if (line[i] === '#') break;
    const start = i;
    let text = '';
    let quoted = false;
    for (; i < line.length && !/\s/.test(line[i]!); i++) {
      const quote = line[i]!;
      if (quote !== '"' && !(quote === "'" && i === start && line.includes("'", i + 1))) {
        text += quote;
        continue;
      }
      quoted = true;
      for (i++; line[i] !== quote; i++) {
        if (quote === '"' && line[i] === '\\') i++;
        if (i >= line.length) throw new InputError('a quotation is not closed');
        text += line[i];
      }
    }
    words.push({ text, quoted });
  }
  return words;
}
