// What stands around the data when people paste it: comments, prompts and a title.
import { InputError, quoted } from '../../model/input-error.js';
import type { Line } from './decode.js';
import type { Format } from './format.js';

const MOST_TITLE_LINES = 10;
const SHELL_PROMPT =
  /^(\[[^\]@]{1,64}@[^\]]{1,200}\]\s?[$#>%]|[\w.-]{1,64}@[\w.-]{1,100}[: ][^$#%]{0,200}[$#%]|[\w.-]{1,64}@[\w.-]{1,100}[$#>]|\$(\s|$)|PS [^>]{1,200}>|[~/][^\s#$]{0,200} [#$](\s|$)|(ba|a|z)?sh-\d[\d.]{0,9}[#$])/;
/** What follows the prompt is a command, which tells it from a route that is marked `S>*`. */
const DEVICE_PROMPT = /^[a-z][\w.()-]{0,63}[#>] *([a-z][^,;\t]*)?$/i;
/** A quick test for lines that may be prompts or comments, so that most lines skip the slow tests. */
const MAY_BE_NO_DATA = /^[;!/$~]|[@#>]|sh-/;
const COMMENT = /^(;|!|\/\/)/;
const HOLDS_ADDRESS =
  /\b\d{1,3}(\.\d{1,3}){3}\b|\b\d{1,3}(\.\d{1,3}){1,2}\/\d{1,2}\b|[\da-f]::|::[\da-f/]|([\da-f]{1,4}:){5}/i;
/** A verdict at the front, or nothing but numbers and vectors. */
const LOOKS_LIKE_DATA = /^(\d+\s+)?(permit|deny|accept|drop|reject|allow)\s+\S|^[\d*x]+([\s,;|]+[\d*x]+)+$/i;

type Syntax = Pick<Format, 'id' | 'resembles' | 'onlyHashComments' | 'isCommand'>;

export function isComment(text: string): boolean {
  return COMMENT.test(text);
}

/** What was typed at a shell's prompt. Undefined if the line has none. */
export function typedAtPrompt(text: string): string | undefined {
  const prompt = SHELL_PROMPT.exec(text)?.[0];
  return prompt === undefined ? undefined : text.slice(prompt.length).trim();
}

function looksLikeData(text: string): boolean {
  const start = text.slice(0, 2000);
  return HOLDS_ADDRESS.test(start) || LOOKS_LIKE_DATA.test(start);
}

/** Drops comments, prompts and the title, with a note for each of the last two. */
export function withoutPreamble(lines: readonly Line[], format: Syntax, file: string, notes: string[]): Line[] {
  const data: Line[] = [];
  const titles: Line[] = [];
  for (const line of lines) {
    const { text, number } = line;
    if (data.length > 0 && (!MAY_BE_NO_DATA.test(text) || (format.isCommand && data.at(-1)!.text.endsWith('\\')))) {
      data.push(line);
      continue;
    }
    if (!format.onlyHashComments && isComment(text)) continue;
    const typed = typedAtPrompt(text);
    if (typed !== undefined && format.isCommand?.(typed)) {
      data.push({ text: typed, number });
    } else if (typed !== undefined || (DEVICE_PROMPT.test(text) && !format.resembles(text))) {
      notes.push(`${file}:${number}: passed over a prompt: ${quoted(text)}`);
    } else if (data.length > 0 || format.resembles(text) || looksLikeData(text)) {
      data.push(line);
    } else if (titles.push(line) > MOST_TITLE_LINES) {
      break;
    } else {
      notes.push(`${file}:${number}: passed over a title: ${quoted(text)}`);
    }
  }
  if (data.length > 0) return data;
  if (titles.length === 0) throw new InputError('holds no rules', file);
  throw new InputError(`${quoted(titles[0]!.text)} is not in the ${format.id} format`, file, titles[0]!.number);
}
