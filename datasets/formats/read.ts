import { LimitError } from '../../engines/shared/elements/limit-error.js';
import { showing } from '../rules/device.js';
import { type Limits, MOST_PLAIN_RULES, withDefaultLimits } from '../rules/limits.js';
import type { RuleSet } from '../rules/rule-set.js';
import type { Watch } from '../rules/watch.js';
import { inTime } from '../rules/watch.js';
import { contentLines, decodeText, displayName, hasMoreLines, readBytes } from './decode.js';
import type { FormatOptions } from './format.js';
import { formatNamed, guessFormat } from './guess.js';
import { withoutPreamble } from './preamble.js';

export interface ReadOptions extends FormatOptions, Partial<Limits>, Watch {
  /** Guessed from the content if left out. */
  readonly format?: string;
}

/** Lines that are no rules, such as the names of chains, may add this share to the limit before any is read. */
const OTHER_LINES = 1 / 4;
const FEW_LINES = 1000;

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
  const format = options.format === undefined ? guessFormat(content, file) : formatNamed(options.format);
  const notes: string[] = [];
  const lines = withoutPreamble(content, format, file, notes);
  const { id, semantics = {} } = format;
  const { forEngines, ...reading } = format.read({
    file,
    lines,
    text,
    options,
    isGuessed: options.format === undefined,
    maxRules,
    notes,
    onProgress: options.onProgress,
  });
  if (reading.rules.length > mostRules) throw tooMany();
  const ruleSet = { format: id, file, notes, semantics, source: { text }, ...reading };
  return forEngines ? showing(ruleSet, forEngines) : ruleSet;
}

/** Reads rules from a file, or from standard input for `-`. */
export async function readRules(path: string, options: ReadOptions = {}): Promise<RuleSet> {
  return parseRules(await readBytes(path, withDefaultLimits(options).maxInputMiB), displayName(path), options);
}
