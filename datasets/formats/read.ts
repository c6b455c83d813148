import { InputError, quoted } from '../rules/input-error.js';
import { type Limits, withDefaultLimits } from '../rules/limits.js';
import { unknownName } from '../rules/nearest.js';
import type { RuleSet } from '../rules/rule-set.js';
import { contentLines, decodeText, displayName, type Line, readBytes } from './decode.js';
import type { Format, FormatOptions } from './format.js';
import * as registry from './registry.js';

/** In the order in which they are tried on a file of unknown format. */
const FORMATS: readonly Format[] = Object.values(registry).sort((a, b) => a.guessRank - b.guessRank);

export const FORMAT_IDS: readonly string[] = FORMATS.map(({ id }) => id);

export interface ReadOptions extends FormatOptions, Partial<Limits> {
  /** Guessed from the content if left out. */
  readonly format?: string;
}

const LINES_TO_GUESS_FROM = 200;
const MOST_TITLE_LINES = 10;
const SHELL_PROMPT =
  /^(\[[^\]@]{1,64}@[^\]]{1,200}\]\s?[$#>%]|[\w.-]{1,64}@[\w.-]{1,100}[: ][^$#%]{0,200}[$#%]|[\w.-]{1,64}@[\w.-]{1,100}[$#>]|\$(\s|$)|PS [^>]{1,200}>)/;
const DEVICE_PROMPT = /^[a-z][\w.()-]{0,63}[#>][^,;\t]*$/i;
const COMMENT = /^(;|!|\/\/)/;

function chooseFormat(lines: readonly Line[], file: string, named: string | undefined): Format {
  if (named !== undefined) {
    const format = FORMATS.find(({ id }) => id === named.toLowerCase());
    if (!format) throw unknownName('format', named, FORMAT_IDS);
    return format;
  }
  const sample = lines
    .filter(({ text }) => !COMMENT.test(text) && !SHELL_PROMPT.test(text))
    .slice(0, LINES_TO_GUESS_FROM);
  if (sample.length === 0) throw new InputError('holds no rules', file);
  const format = FORMATS.find(({ identifies }) => sample.some(({ text }) => identifies(text)));
  if (format) return format;
  const reason = `unknown format, from ${quoted(sample[0]!.text)}; name one with --format (${FORMAT_IDS.join(', ')})`;
  throw new InputError(reason, file, sample[0]!.number);
}

/** Drops comments, prompts and the title, with a note for each of the last two. */
export function withoutPreamble(
  lines: readonly Line[],
  format: Pick<Format, 'id' | 'resembles' | 'onlyHashComments'>,
  file: string,
  notes: string[],
): Line[] {
  const data: Line[] = [];
  const titles: Line[] = [];
  for (const line of lines) {
    const { text, number } = line;
    if (!format.onlyHashComments && COMMENT.test(text)) continue;
    if (SHELL_PROMPT.test(text) || (DEVICE_PROMPT.test(text) && !format.resembles(text))) {
      notes.push(`${file}:${number}: passed over a prompt: ${quoted(text)}`);
    } else if (data.length > 0 || format.resembles(text)) {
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

/** Reads rules from text or bytes. `file` is the name that rules and errors carry. */
export function parseRules(input: string | Uint8Array, file: string, options: ReadOptions = {}): RuleSet {
  const { maxInputMiB, maxRules } = withDefaultLimits(options);
  const text = typeof input === 'string' ? input : decodeText(input, file, maxInputMiB);
  const content = contentLines(text);
  const format = chooseFormat(content, file, options.format);
  const notes: string[] = [];
  const lines = withoutPreamble(content, format, file, notes);
  const { id, semantics = {} } = format;
  return { format: id, file, notes, semantics, ...format.read({ file, lines, text, options, maxRules, notes }) };
}

/** Reads rules from a file, or from standard input for `-`. */
export async function readRules(path: string, options: ReadOptions = {}): Promise<RuleSet> {
  return parseRules(await readBytes(path, withDefaultLimits(options).maxInputMiB), displayName(path), options);
}
