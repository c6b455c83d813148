import { LimitError } from '../../engines/shared/elements/limit-error.js';
import { showing } from '../rules/device.js';
import { InputError, quoted } from '../rules/input-error.js';
import { type Limits, MOST_PLAIN_RULES, withDefaultLimits } from '../rules/limits.js';
import { unknownName } from '../rules/nearest.js';
import type { RuleSet } from '../rules/rule-set.js';
import type { Watch } from '../rules/watch.js';
import { inTime } from '../rules/watch.js';
import { contentLines, decodeText, displayName, hasMoreLines, type Line, readBytes } from './decode.js';
import type { Format, FormatOptions } from './format.js';
import * as registry from './registry.js';

/** In the order in which they are tried on a file of unknown format. */
const FORMATS: readonly Format[] = Object.values(registry).sort((a, b) => a.guessRank - b.guessRank);

export const FORMAT_IDS: readonly string[] = FORMATS.map(({ id }) => id);

export interface ReadOptions extends FormatOptions, Partial<Limits>, Watch {
  /** Guessed from the content if left out. */
  readonly format?: string;
}

const LINES_TO_GUESS_FROM = 200;
const MOST_TITLE_LINES = 10;
/** Lines that are no rules, such as the names of chains, may add this share to the limit before any is read. */
const OTHER_LINES = 1 / 4;
const FEW_LINES = 1000;
const SHELL_PROMPT =
  /^(\[[^\]@]{1,64}@[^\]]{1,200}\]\s?[$#>%]|[\w.-]{1,64}@[\w.-]{1,100}[: ][^$#%]{0,200}[$#%]|[\w.-]{1,64}@[\w.-]{1,100}[$#>]|\$(\s|$)|PS [^>]{1,200}>)/;
const DEVICE_PROMPT = /^[a-z][\w.()-]{0,63}[#>][^,;\t]*$/i;
/** A quick test that nearly every line of a large file fails. */
const MAY_BE_NO_DATA = /^[;!/$]|[@#>]/;
const COMMENT = /^(;|!|\/\/)/;

function chooseFormat(lines: readonly Line[], file: string, named: string | undefined): Format {
  if (named !== undefined) {
    const format = FORMATS.find(({ id }) => id === named.toLowerCase());
    if (!format) throw unknownName('format', named, FORMAT_IDS);
    return format;
  }
  const sample: Line[] = [];
  for (const line of lines) {
    if (!COMMENT.test(line.text) && !SHELL_PROMPT.test(line.text) && sample.push(line) === LINES_TO_GUESS_FROM) break;
  }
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
    if (data.length > 0 && !MAY_BE_NO_DATA.test(text)) {
      data.push(line);
      continue;
    }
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
  return inTime(options, () => parse(input, file, options));
}

function parse(input: string | Uint8Array, file: string, options: ReadOptions): RuleSet {
  const { maxInputMiB, maxRules } = withDefaultLimits(options);
  const mostRules = options.maxRules ?? MOST_PLAIN_RULES;
  const tooMany = (): LimitError => new LimitError(`rules in ${file}`, mostRules, '--max-rules');
  const text = typeof input === 'string' ? input : decodeText(input, file, maxInputMiB);
  if (hasMoreLines(text, FEW_LINES + (1 + OTHER_LINES) * mostRules)) throw tooMany();
  const content = contentLines(text);
  const format = chooseFormat(content, file, options.format);
  const notes: string[] = [];
  const lines = withoutPreamble(content, format, file, notes);
  const { id, semantics = {} } = format;
  const { forEngines, ...reading } = format.read({
    file,
    lines,
    text,
    options,
    maxRules,
    notes,
    onProgress: options.onProgress,
  });
  if (reading.rules.length > mostRules) throw tooMany();
  const ruleSet = { format: id, file, notes, semantics, ...reading };
  return forEngines ? showing(ruleSet, forEngines) : ruleSet;
}

/** Reads rules from a file, or from standard input for `-`. */
export async function readRules(path: string, options: ReadOptions = {}): Promise<RuleSet> {
  return parseRules(await readBytes(path, withDefaultLimits(options).maxInputMiB), displayName(path), options);
}
