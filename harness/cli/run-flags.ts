import { totalmem } from 'node:os';
import { type Command, InvalidArgumentError } from 'commander';
import type { StoreOptions } from '../../datasets/catalogue/store.js';
import { DEFAULT_MAX_PECS } from '../../engines/build-lattice.js';
import { DEFAULT_FORKS, type Shard } from '../run/plan.js';
import type { WorkName } from '../run/protocol.js';
import type { ContenderOptions } from '../run/supervisor/choose-engines.js';
import { integer, list, positive, whole, withOwnEngineFlags } from './options.js';
import { withStoreFlags } from './store-flags.js';

/** The flags that `bench`, `paper` and `replay` share. */
export interface RunFlags extends ContenderOptions, StoreOptions {
  readonly dataset?: string[];
  readonly memory: number;
  readonly runs?: number;
  readonly forks?: number;
  readonly ladder?: boolean;
  readonly seed: number;
  readonly scale?: number;
  readonly maxPecs?: number;
  readonly fieldOrder?: string[];
  readonly requireReal?: boolean;
  readonly json?: boolean;
  readonly shard?: Shard;
  readonly resume?: boolean;
  readonly out?: string;
}

export const DEFAULT_TIMEOUT_SECONDS = 60;
const DEFAULT_MEMORY_MIB = Math.min(8192, Math.floor((0.8 * totalmem()) / 2 ** 20));

export function withRunFlags(command: Command, work: WorkName = 'build'): Command {
  const groups = work === 'build' ? 'all (the default nine) or plain' : 'or all';
  command
    .option('--dataset <ids>', 'ids, families, globs or all, with commas between', list)
    .option('--engine <ids>', `built-in engines, ${groups}, with commas between`, list)
    .option('--timeout <s>', `time limit for each run (default: ${DEFAULT_TIMEOUT_SECONDS})`, positive)
    .option('--memory <MiB>', 'memory limit for each run', positive, DEFAULT_MEMORY_MIB)
    .option('--runs <n>', 'samples in each process (default: many if short, one if long)', whole)
    .option(
      '--forks <n>',
      `fresh processes for each cell (default: ${DEFAULT_FORKS} if short; one if long, or with --runs 1)`,
      whole,
    )
    .option('--seed <n>', 'for generated data and the order of sampled checks', integer, 1)
    .option('--scale <factor>', 'multiplies the size of generated data', positive)
    .option('--require-real', 'fail rather than run generated data in the place of real data')
    .option('--json', 'print the results as JSON');
  if (work === 'build') {
    command
      .option('--ladder', 'also run on growing shares of the matches (default: where an engine cannot finish)')
      .option('--no-ladder', 'never do that, and so skip no run')
      .option('--max-pecs <n>', 'most PECs', whole, DEFAULT_MAX_PECS)
      .option('--field-order <names>', 'the fields that Veriflow takes first', list);
  }
  return withStoreFlags(withOwnEngineFlags(command));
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
    .option('--resume', 'finish the run that was begun in the folder')
    .option('--shard <I/N>', 'run only part I of N', parseShard);
}
