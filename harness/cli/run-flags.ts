import { totalmem } from 'node:os';
import { type Command, InvalidArgumentError } from 'commander';
import type { StoreOptions } from '../../datasets/catalogue/store.js';
import { DEFAULT_MAX_PECS } from '../../engines/engine.js';
import { DEFAULT_FORKS, type Shard } from '../run/plan.js';
import type { RunSettings, WorkName } from '../run/protocol.js';
import type { ContenderOptions } from '../run/supervisor/choose-engines.js';
import { integer, list, positive, whole, withOwnEngineFlags } from './options.js';
import { withStoreFlags } from './store-flags.js';

/** The flags that choose datasets, and say where their data comes from. */
export interface DataFlags extends Omit<StoreOptions, 'onProgress'> {
  readonly dataset?: string[];
  readonly seed: number;
  readonly scale?: number;
  readonly requireReal?: boolean;
}

/** The flags that `bench`, `paper` and `replay` share. */
export interface RunFlags extends ContenderOptions, DataFlags {
  readonly memory: number;
  readonly runs?: number;
  readonly forks?: number;
  readonly ladder?: boolean;
  readonly maxPecs?: number;
  readonly fieldOrder?: string[];
  readonly json?: boolean;
  readonly shard?: Shard;
  readonly resume?: boolean;
  readonly out?: string;
}

export const DEFAULT_TIMEOUT_SECONDS = 60;
const DEFAULT_MEMORY_MIB = Math.min(8192, Math.floor((0.8 * totalmem()) / 2 ** 20));

export function settingsOf(flags: RunFlags): RunSettings {
  const { timeout = DEFAULT_TIMEOUT_SECONDS, memory, seed, runs, maxPecs = DEFAULT_MAX_PECS, fieldOrder } = flags;
  return { timeoutSeconds: timeout, memoryMiB: memory, seed, runs, maxPecs, fieldOrder };
}

export const WHAT_TO_RUN = 'What to run:';
export const LIMITS = 'Limits:';

/** It leaves the group of flags for the output open. */
export function withRunFlags(command: Command, work: WorkName = 'build'): Command {
  const groups =
    work === 'build' ? "all (the default nine), or plain (the paper's algorithms without our speed-ups)" : 'or all';
  command
    .optionsGroup(WHAT_TO_RUN)
    .option('--dataset <ids>', 'datasets to run: ids, families, globs or all, with commas between', list)
    .option('--engine <ids>', `built-in engines to run, with commas between; ${groups}`, list);
  withOwnEngineFlags(command)
    .optionsGroup('How to measure:')
    .option(
      '--runs <n>',
      'timed runs in each process; with 1, only the first run (default: many if short, one if long)',
      whole,
    )
    .option(
      '--forks <n>',
      `fresh processes for each engine; more give narrower intervals (default: ${DEFAULT_FORKS} if short; one if long, or with --runs 1)`,
      whole,
    );
  if (work === 'build') {
    command
      .option(
        '--ladder',
        'also compare the engines on a share of the rules that they all finish (bench does so by itself where one cannot finish)',
      )
      .option('--no-ladder', 'never run shares of the rules; bench then tries every engine in full, and skips none')
      .option(
        '--field-order <names>',
        'header fields that Veriflow splits on first, such as dst,src; its classes depend on the order',
        list,
      );
  }
  return withLimitAndDataFlags(command, work).optionsGroup('Output:').option('--json', 'print the results as JSON');
}

export function withLimitAndDataFlags(command: Command, work: WorkName = 'build'): Command {
  command
    .optionsGroup(LIMITS)
    .option(
      '--timeout <s>',
      `stop a run after this long (default: ${DEFAULT_TIMEOUT_SECONDS}; bench then skips what would take longer)`,
      positive,
    )
    .option('--memory <MiB>', 'stop a run that needs more memory than this', positive, DEFAULT_MEMORY_MIB);
  if (work === 'build')
    command.option('--max-pecs <n>', 'stop a run that finds more PECs than this', whole, DEFAULT_MAX_PECS);
  return withStoreFlags(command.optionsGroup('Where the data comes from:'))
    .option('--require-real', 'fail rather than run generated data in the place of real data')
    .option('--scale <factor>', 'multiply the size of generated data', positive)
    .option('--seed <n>', 'vary generated data, and which rules a share has', integer, 1);
}

function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count) throw new InvalidArgumentError('Expected I/N, with I from 1 to N.');
  return { index, count };
}

/** For the commands whose runs can take hours. */
export function withResumeFlags(command: Command): Command {
  return command
    .option('--out <dir>', `where to write the results and the report (default: out/${command.name()})`)
    .optionsGroup('Long runs:')
    .option('--resume', 'finish the run that was begun in the folder')
    .option('--shard <I/N>', 'run only part I of N', parseShard);
}
