import { InputError } from '../input-error.js';

export interface Word {
  readonly text: string;
  /** A quoted word is never an option, a negation or a comment. */
  readonly quoted: boolean;
}

function isSpace(line: string, i: number): boolean {
  const code = line.charCodeAt(i);
  return code === 32 || ((code < 32 || code > 126) && /\s/.test(line[i]!));
}

/**
 * Splits at spaces, up to a `#` that starts a word. Double quotes take backslash escapes. A single quote quotes only at
 * the start of a word, since iptables leaves apostrophes bare. Nothing is expanded.
 */
export function splitWords(line: string): Word[] {
  const words: Word[] = [];
  for (let i = 0; i < line.length; i++) {
    if (isSpace(line, i)) continue;
    if (line[i] === '#') break;
    const start = i;
    // The word is `text`, and then the line from `plainFrom` on.
    let text = '';
    let plainFrom = i;
    for (; i < line.length && !isSpace(line, i); i++) {
      const quote = line[i]!;
      if (quote !== '"' && !(quote === "'" && i === start && line.includes("'", i + 1))) continue;
      text += line.slice(plainFrom, i);
      for (plainFrom = ++i; line[i] !== quote; i++) {
        if (quote === '"' && line[i] === '\\') {
          text += line.slice(plainFrom, i);
          plainFrom = ++i;
        }
        if (i >= line.length) throw new InputError('a quotation is not closed');
      }
      text += line.slice(plainFrom, i);
      plainFrom = i + 1;
    }
    words.push({ text: text + line.slice(plainFrom, i), quoted: plainFrom !== start });
  }
  return words;
}
