import { type Command, InvalidArgumentError, Option } from 'commander';
import { DataStore, type StoreOptions } from '../../datasets/catalogue/store.js';
import { FORMAT_IDS, type ReadOptions } from '../../datasets/formats/read.js';
import { DEFAULT_LIMITS } from '../../datasets/rules/limits.js';
import { progressBar, showStatus } from './output.js';

function numberWhere(test: (value: number) => boolean, expected: string): (text: string) => number {
  return (text) => {
    if (text.trim() === '' || !Number.isFinite(Number(text)) || !test(Number(text)))
      throw new InvalidArgumentError(`Expected ${expected}.`);
    return Number(text);
  };
}

export const positive = numberWhere((value) => value > 0, 'a number above 0');
export const nonNegative = numberWhere((value) => value >= 0, 'a number from 0');
export const whole = numberWhere((value) => Number.isSafeInteger(value) && value > 0, 'a whole number above 0');
export const integer = numberWhere((value) => value === (value | 0), 'a 32-bit whole number');

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** Splits at commas, but not at those inside a glob's braces. */
export function list(text: string, earlier: string[] = []): string[] {
  const items = text
    .split(/,(?![^{]*\})/)
    .map((item) => item.trim())
    .filter(Boolean);
  if (items.length === 0) throw new InvalidArgumentError('Expected at least one name.');
  return [...earlier, ...items];
}

export interface ReadFlags extends Omit<ReadOptions, 'family' | 'maxInputMiB'> {
  readonly family?: string;
  readonly maxInput?: number;
}

export function withReadFlags(command: Command): Command {
  return command
    .option('--format <id>', `${FORMAT_IDS.join(', ')} (default: guessed from the content)`)
    .addOption(new Option('--family <4|6>', 'route tables: keep one address family').choices(['4', '6']))
    .addOption(new Option('--layout <name>', 'Hassel files: the header layout').choices(['stanford', 'azure', 'raw']))
    .option('--max-input <MiB>', `largest file, decompressed (default: ${DEFAULT_LIMITS.maxInputMiB})`, positive)
    .option('--max-rules <n>', `most rules after flattening (default: ${DEFAULT_LIMITS.maxRules})`, whole);
}

export function readingOption(): Option {
  return new Option('--reading <name>', "iptables: the kernel's reading, or the paper's (default: exact)").choices([
    'exact',
    'paper',
  ]);
}

export function readOptions({ format, reading, layout, maxRules, family, maxInput }: ReadFlags): ReadOptions {
  return {
    format,
    reading,
    layout,
    maxRules,
    maxInputMiB: maxInput,
    family: family === undefined ? undefined : (Number(family) as 4 | 6),
  };
}

export function withStoreFlags(command: Command): Command {
  return command
    .option('--data-dir <dir>', "the data folder (default: PEC_BENCH_DATA, or the user's cache folder)")
    .option('--offline', 'never download (also PEC_BENCH_OFFLINE=1)')
    .option('--base-url <url>', 'where to download from (also PEC_BENCH_BASE_URL)');
}

export function withOwnEngineFlags(command: Command): Command {
  return command
    .option('--engine-module <path>', 'add an engine that a JavaScript module exports', repeated)
    .option('--engine-command <id=command>', 'add an engine that is an executable', repeated);
}

export function openStore({ dataDir, offline, baseUrl }: StoreOptions): DataStore {
  return new DataStore({
    dataDir,
    offline,
    baseUrl,
    onProgress: (file, received, total) =>
      showStatus(
        `${total ? `${progressBar(received / total)} ` : ''}${Math.round(received / 1024)} KiB of ${file.split('/').at(-1)}`,
      ),
  });
}
