import { LimitError } from '../../engines/shared/elements/limit-error.js';
import type { Device } from '../model/device.js';
import { type Limits, MOST_PLAIN_RULES, withDefaultLimits } from '../model/limits.js';
import { withRouteList } from '../model/route-list.js';
import type { Watch } from '../model/watch.js';
import { inTime } from '../model/watch.js';
import { plainestLines } from './prefix-runs.js';
import { PastedCommands } from './shared/commands-above.js';
import { contentLines, decodeText, displayName, hasMoreLines, readBytes } from './shared/decode.js';
import type { FormatOptions } from './shared/format.js';
import { formatNamed, guessFormat, namingForeign } from './shared/guess.js';
import { withoutPreamble } from './shared/preamble.js';

/**
 * How to read a rule file, and within which limits.
 *
 * @example
 * const options: ReadOptions = { format: 'prefixes', family: 4 };
 * parseRules('10.0.0.0/8\n2001:db8::/32', 'routes', options).rules.length; // 1
 */
export interface ReadOptions extends FormatOptions, Partial<Limits>, Watch {
  /** Guessed from the content if left out. */
  readonly format?: string;
}

/** Lines that are no rules, such as the names of chains, may add this share to the limit before any is read. */
const OTHER_LINES = 1 / 4;
const FEW_LINES = 1000;

/** Reads rules from text or bytes. `file` is the name that rules and errors carry. */
export function parseDevice(input: string | Uint8Array, file: string, options: ReadOptions = {}): Device {
  return inTime(options, () => parse(input, file, options));
}

function parse(input: string | Uint8Array, file: string, options: ReadOptions, path?: string): Device {
  const { maxInputMiB, maxRules } = withDefaultLimits(options);
  const mostRules = options.maxRules ?? MOST_PLAIN_RULES;
  const tooMany = (): LimitError => new LimitError(`rules in ${file}`, mostRules, '--max-rules');
  const text = typeof input === 'string' ? input : decodeText(input, file, maxInputMiB);
  if (hasMoreLines(text, FEW_LINES + (1 + OTHER_LINES) * mostRules)) throw tooMany();
  const inRuns = contentLines(text, plainestLines(options.family));
  const format = options.format === undefined ? guessFormat(inRuns, file) : formatNamed(options.format);
  const content = !format.takesRuns && inRuns.some(({ run }) => run) ? contentLines(text) : inRuns;
  const notes: string[] = [];
  const { id, semantics = {} } = format;
  const isGuessed = options.format === undefined;
  try {
    const pasted = withoutPreamble(content, format, file, notes);
    const above = new PastedCommands(text, pasted, format, file);
    const { onProgress } = options;
    const source = {
      file,
      lines: pasted.data,
      text,
      above,
      options,
      isGuessed,
      maxRules,
      maxInputMiB,
      path,
      notes,
      onProgress,
    };
    const reading = format.read(source);
    if (('count' in reading ? reading.count : reading.rules.length) > mostRules) throw tooMany();
    for (const { line, reason } of above.gaps) notes.push(`${file}:${line}: ${reason}`);
    const known = { format: id, file, notes, semantics, source: { text }, doubts: above.gaps };
    if ('count' in reading) return withRouteList(known, reading);
    return { ...known, ...reading, doubts: [...above.gaps, ...(reading.doubts ?? [])] };
  } catch (error) {
    throw namingForeign(error, content, file);
  }
}

/** Reads rules from a file, or from standard input for `-`. */
export async function readDevice(path: string, options: ReadOptions = {}): Promise<Device> {
  const bytes = await readBytes(path, withDefaultLimits(options).maxInputMiB);
  return inTime(options, () => parse(bytes, displayName(path), options, path === '-' ? undefined : path));
}
