import { totalmem } from 'node:os';
import type { Command } from 'commander';
import { selectDatasets } from '../../datasets/catalogue/catalogue.js';
import { type Input, resolveDatasets } from '../../datasets/catalogue/load.js';
import type { StoreOptions } from '../../datasets/catalogue/store.js';
import { unknownName } from '../../datasets/rules/nearest.js';
import { DEFAULT_MAX_PECS } from '../../engines/shared/build-lattice.js';
import { currentEnvironment } from '../record/environment.js';
import { writeResults } from '../record/files.js';
import { type ResultFile, SCHEMA_VERSION } from '../record/schema.js';
import { benchTable } from '../report/bench-table.js';
import { featuresOf } from '../report/features.js';
import { datasetRows } from '../report/grid.js';
import { toTerminal } from '../report/render-text.js';
import type { Contender, ContenderOptions } from '../run/contenders.js';
import { runMatrix, type Shard } from '../run/matrix.js';
import { LiveProgress } from './live-progress.js';
import { integer, list, positive, whole, withOwnEngineFlags } from './options.js';
import { exitWithFindingIf, print, warn } from './output.js';
import { openStore, withStoreFlags } from './store-flags.js';

/** The flags that `bench` and `paper` share. */
export interface RunFlags extends ContenderOptions, StoreOptions {
  readonly dataset?: string[];
  readonly timeout: number;
  readonly memory: number;
  readonly runs?: number;
  readonly seed: number;
  readonly scale?: number;
  readonly maxPecs: number;
  readonly fieldOrder?: string[];
  readonly requireReal?: boolean;
  readonly json?: boolean;
  readonly shard?: Shard;
}

const DEFAULT_MEMORY_MIB = Math.min(8192, Math.floor((0.8 * totalmem()) / 2 ** 20));
const SIGNAL_EXITS = { SIGINT: 130, SIGTERM: 143 };

export function withRunFlags(command: Command): Command {
  command
    .option('--dataset <ids>', 'ids, families, globs or all, with commas between', list)
    .option('--engine <ids>', 'built-in engines, with commas between (default: all)', list)
    .option('--timeout <s>', 'time limit for each run', positive, 60)
    .option('--memory <MiB>', 'memory limit for each run', positive, DEFAULT_MEMORY_MIB)
    .option('--runs <n>', 'samples for each cell (default: many if short, one if long)', whole)
    .option('--seed <n>', 'for generated data and the order of sampled checks', integer, 1)
    .option('--scale <factor>', 'multiplies the size of generated data', positive)
    .option('--max-pecs <n>', 'most PECs', whole, DEFAULT_MAX_PECS)
    .option('--field-order <names>', 'the fields that veriflow takes first', list)
    .option('--require-real', 'fail rather than run generated data in the place of real data')
    .option('--json', 'print the results as JSON');
  return withStoreFlags(withOwnEngineFlags(command));
}

export function datasetInputs(selectors: readonly string[], flags: RunFlags): Promise<Input[]> {
  return resolveDatasets(selectDatasets(selectors), openStore(flags), { ...flags, warn });
}

function checkFieldOrder(input: Input, names: readonly string[] = []): Input {
  if (!('load' in input)) return input;
  const load: typeof input.load = async () => {
    const workload = await input.load();
    const fields = workload.matches.layout.map(({ name }) => name);
    const unknown = names.find((name) => !fields.includes(name));
    if (unknown !== undefined) throw unknownName(`field of ${input.id} in --field-order`, unknown, fields);
    return workload;
  };
  return { ...input, load };
}

/** As a shell would need it typed. */
function commandLine(): string {
  const quote = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  return ['pec-bench', ...process.argv.slice(2).map(quote)].join(' ');
}

export interface Session {
  readonly inputs: readonly Input[];
  readonly contenders: readonly Contender[];
  readonly out: string;
  /** An interrupted run to go on with. */
  readonly earlier?: ResultFile;
  /** What to tell a user who interrupts this one. */
  readonly onInterrupt: string;
}

/** Runs the cells, showing progress and saving each as it finishes. */
export async function runSession(
  { inputs, contenders, out, earlier, onInterrupt }: Session,
  flags: RunFlags,
): Promise<ResultFile> {
  const { timeout: timeoutSeconds, memory: memoryMiB, seed, runs, maxPecs, fieldOrder, shard } = flags;
  const engines = contenders.map(({ id }) => id);
  const record: ResultFile = {
    schemaVersion: SCHEMA_VERSION,
    environment: currentEnvironment(),
    run: {
      command: commandLine(),
      date: new Date().toISOString(),
      timeoutSeconds,
      memoryMiB,
      seed,
      datasets: [...new Set([...(earlier?.run?.datasets ?? []), ...inputs.map(({ id }) => id)])],
      engines: [...new Set([...(earlier?.run?.engines ?? []), ...engines])],
      shard: shard ? `${shard.index}/${shard.count}` : null,
    },
    results: earlier?.results ?? [],
    features: [
      ...(earlier?.features.filter(({ engine }) => !engines.includes(engine)) ?? []),
      ...contenders.flatMap(({ declaration }) => (declaration ? [featuresOf(declaration)] : [])),
    ],
    caseStudy: earlier?.caseStudy ?? [],
  };
  // Before any run, so that a folder that cannot be written costs nothing.
  writeResults(out, record);
  for (const [signal, code] of Object.entries(SIGNAL_EXITS)) {
    process.once(signal, () => {
      warn(`Interrupted. ${onInterrupt}`);
      process.exit(code);
    });
  }
  const progress = new LiveProgress();
  const settings = { timeoutSeconds, memoryMiB, seed, runs, maxPecs, fieldOrder };
  record.results = await runMatrix(
    {
      inputs: inputs.map((input) => checkFieldOrder(input, fieldOrder)),
      contenders,
      settings,
      shard,
      earlier: record.results,
    },
    {
      planned: (cells) => progress.planned(cells),
      started: (cell, tracker) => progress.started(cell, tracker),
      finished(row, results) {
        if (row) writeResults(out, { ...record, results });
        progress.finished(row);
      },
      datasetFinished(rows) {
        const [dataset] = datasetRows(rows);
        if (!flags.json)
          print(
            `\n${dataset!.isAvailable ? toTerminal(benchTable(dataset!)) : `${dataset!.id}: unavailable: ${rows[0]!.reason}\n`}\n`,
          );
      },
    },
  );
  exitWithFindingIf(record.results.some(({ status }) => status === 'wrong'));
  return record;
}
