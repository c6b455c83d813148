import { selectDatasets } from '../../datasets/catalogue/catalogue.js';
import { type Input, resolveDatasets } from '../../datasets/catalogue/load.js';
import { withoutCredentials } from '../../datasets/catalogue/server.js';
import { DEFAULT_MAX_PECS } from '../../engines/build-lattice.js';
import { unknownName } from '../../rules/model/nearest.js';
import { currentEnvironment } from '../record/environment.js';
import type { ResultFolder } from '../record/result-folder.js';
import type { Replay } from '../record/schema.js';
import { type ResultFile, SCHEMA_VERSION } from '../record/schema.js';
import { benchReport, outcomeOf } from '../report/bench-table.js';
import { featuresOf } from '../report/features.js';
import { type DatasetRow, datasetRows } from '../report/grid.js';
import { wrapped } from '../report/render-terminal.js';
import { replayOutcome } from '../report/replay-table.js';
import type { Matrix, PlannedCell } from '../run/matrix.js';
import { runMatrix } from '../run/matrix.js';
import type { RunSettings } from '../run/messages.js';
import type { ReplayMatrix } from '../run/replay/matrix.js';
import { runReplays } from '../run/replay/matrix.js';
import { LiveProgress } from './live-progress.js';
import { exitWithFindingIf, print, terminalWidth, warn } from './output.js';
import type { RunFlags } from './run-flags.js';
import { DEFAULT_TIMEOUT_SECONDS } from './run-flags.js';
import { openStore } from './store-flags.js';

const SIGNAL_EXITS = { SIGINT: 130, SIGTERM: 143 };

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
  return ['pec-bench', ...process.argv.slice(2).map(withoutCredentials).map(quote)].join(' ');
}

export interface Cells extends Pick<Matrix, 'inputs' | 'contenders' | 'retriesTimeouts' | 'leavesOut'> {
  readonly stopsEarly?: boolean;
  /** In the place of the one in the flags. */
  readonly timeoutSeconds?: number;
  /** For saying how long the run will take. */
  readonly expectedSeconds?: (cell: PlannedCell, settings: RunSettings) => number;
}

/** A record for these cells, with the rows of an interrupted run if there is one. */
export function newRecord(
  { inputs, contenders }: Pick<Cells, 'inputs' | 'contenders'>,
  flags: RunFlags,
  earlier?: ResultFile,
): ResultFile {
  const { timeout: timeoutSeconds = DEFAULT_TIMEOUT_SECONDS, memory: memoryMiB, seed, shard } = flags;
  const engines = contenders.map(({ id }) => id);
  return {
    ...earlier,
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
    replays: earlier?.replays ?? [],
    features: [
      ...(earlier?.features.filter(({ engine }) => !engines.includes(engine)) ?? []),
      ...contenders.flatMap(({ declaration }) => (declaration ? [featuresOf(declaration)] : [])),
    ],
    caseStudy: earlier?.caseStudy ?? [],
  };
}

export function newReplayRecord({ inputs, contenders }: ReplayMatrix, flags: RunFlags): ResultFile {
  const record = newRecord({ inputs: [], contenders: [] }, flags);
  const [traces, replayers] = [inputs, contenders].map((named) => named.map(({ id }) => id));
  return { ...record, run: { ...record.run!, traces, replayers } };
}

function settingsOf(flags: RunFlags, timeoutSeconds = flags.timeout ?? DEFAULT_TIMEOUT_SECONDS): RunSettings {
  const { memory: memoryMiB, seed, runs, maxPecs = DEFAULT_MAX_PECS, fieldOrder } = flags;
  return { timeoutSeconds, memoryMiB, seed, runs, maxPecs, fieldOrder };
}

/** Adds cells to a record, showing progress and saving each as it finishes. */
export class Session {
  /** `onInterrupt` is what to tell a user who stops it. */
  constructor(
    private readonly folder: ResultFolder,
    readonly record: ResultFile,
    private readonly flags: RunFlags,
    onInterrupt: string,
  ) {
    // Before any run, so that a folder that cannot be written costs nothing.
    folder.save(record);
    for (const [signal, code] of Object.entries(SIGNAL_EXITS)) {
      process.once(signal, () => {
        warn(`Interrupted. ${onInterrupt}`);
        process.exit(code);
      });
    }
  }

  async run(cells: Cells, onDataset?: (dataset: DatasetRow) => void): Promise<void> {
    const { record, folder, flags } = this;
    const { fieldOrder, shard } = flags;
    const settings = settingsOf(flags, cells.timeoutSeconds);
    const inputs = cells.inputs.map((input) => checkFieldOrder(input, fieldOrder));
    const progress = new LiveProgress();
    record.results = await runMatrix(
      { stopsEarly: false, ...cells, inputs, settings, shard, earlier: record.results },
      {
        planned: (planned) =>
          progress.planned(
            planned.length,
            cells.expectedSeconds && planned.map((cell) => (cell.isDone ? 0 : cells.expectedSeconds!(cell, settings))),
          ),
        started: (cell, tracker) => progress.started(cell, tracker),
        finished(row, results) {
          if (row) folder.save({ ...record, results });
          progress.finished(row, row && outcomeOf(row));
        },
        datasetFinished: (rows) => onDataset?.(datasetRows(rows)[0]!),
      },
    );
    exitWithFindingIf(record.results.some(({ status }) => status === 'wrong'));
  }

  async replay(matrix: ReplayMatrix, onTrace?: (rows: readonly Replay[]) => void): Promise<void> {
    const { record, folder } = this;
    const progress = new LiveProgress();
    progress.planned(matrix.inputs.length * matrix.contenders.length);
    record.replays = await runReplays(matrix, settingsOf(this.flags), {
      started: (cell, tracker) => progress.started(cell, tracker, 'replay'),
      finished(row, replays) {
        folder.save({ ...record, replays });
        progress.finished(row, row && replayOutcome(row));
      },
      datasetFinished: (rows) => onTrace?.(rows),
    });
    exitWithFindingIf(record.replays.some(({ status }) => status === 'wrong'));
  }
}

export function printDataset(dataset: DatasetRow): void {
  const width = terminalWidth();
  print(
    `\n${dataset.isAvailable ? benchReport(dataset, width) : wrapped(`${dataset.id}: unavailable: ${dataset.results[0]!.reason}`, width)}`,
  );
}
