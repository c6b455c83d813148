import { InputError } from '../input-error.js';

export interface Word {
  readonly text: string;
  /** A quoted word is never an option, a negation or a comment. */
  readonly quoted: boolean;
}

const [SPACE, DOUBLE_QUOTE, SINGLE_QUOTE, TILDE] = [32, 34, 39, 126];

function isSpace(line: string, i: number): boolean {
  const code = line.charCodeAt(i);
  return code === SPACE || ((code < SPACE || code > TILDE) && /\s/.test(line[i]!));
}

/** Where the run of characters ends that are surely neither spaces nor quotes. */
function afterPlain(line: string, from: number): number {
  let i = from;
  for (; i < line.length; i++) {
    const code = line.charCodeAt(i);
    if (code <= SPACE || code > TILDE || code === DOUBLE_QUOTE || code === SINGLE_QUOTE) break;
  }
  return i;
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
    for (i = afterPlain(line, i); i < line.length && !isSpace(line, i); i = afterPlain(line, i + 1)) {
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
