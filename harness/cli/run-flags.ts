import { totalmem } from 'node:os';
import type { Command } from 'commander';
import type { StoreOptions } from '../../datasets/catalogue/store.js';
import { DEFAULT_MAX_PECS } from '../../engines/build-lattice.js';
import type { ContenderOptions } from '../run/choose-engines.js';
import type { Shard } from '../run/matrix.js';
import type { Work } from '../run/messages.js';
import { integer, list, positive, whole, withOwnEngineFlags } from './options.js';
import { withStoreFlags } from './store-flags.js';

/** The flags that `bench`, `paper` and `replay` share. */
export interface RunFlags extends ContenderOptions, StoreOptions {
  readonly dataset?: string[];
  readonly memory: number;
  readonly runs?: number;
  readonly seed: number;
  readonly scale?: number;
  readonly maxPecs?: number;
  readonly fieldOrder?: string[];
  readonly requireReal?: boolean;
  readonly json?: boolean;
  readonly shard?: Shard;
}

export const DEFAULT_TIMEOUT_SECONDS = 60;
const DEFAULT_MEMORY_MIB = Math.min(8192, Math.floor((0.8 * totalmem()) / 2 ** 20));

export function withRunFlags(command: Command, work: Work = 'build'): Command {
  const groups = work === 'build' ? 'all (the default nine) or plain' : 'or all';
  command
    .option('--dataset <ids>', 'ids, families, globs or all, with commas between', list)
    .option('--engine <ids>', `built-in engines, ${groups}, with commas between`, list)
    .option('--timeout <s>', `time limit for each run (default: ${DEFAULT_TIMEOUT_SECONDS})`, positive)
    .option('--memory <MiB>', 'memory limit for each run', positive, DEFAULT_MEMORY_MIB)
    .option('--runs <n>', 'samples for each cell (default: many if short, one if long)', whole)
    .option('--seed <n>', 'for generated data and the order of sampled checks', integer, 1)
    .option('--scale <factor>', 'multiplies the size of generated data', positive)
    .option('--require-real', 'fail rather than run generated data in the place of real data')
    .option('--json', 'print the results as JSON');
  if (work === 'build') {
    command
      .option('--max-pecs <n>', 'most PECs', whole, DEFAULT_MAX_PECS)
      .option('--field-order <names>', 'the fields that Veriflow takes first', list);
  }
  return withStoreFlags(withOwnEngineFlags(command));
}
