import type { Input } from '../../datasets/catalogue/load.js';
import { InputError } from '../../datasets/rules/input-error.js';
import { crossCheck } from '../record/check-counts.js';
import { cellKey } from '../record/rows.js';
import { makeResult, type Result } from '../record/schema.js';
import type { Contender } from './contenders.js';
import { fingerprint } from './fingerprint.js';
import type { RunSettings } from './messages.js';
import { runCell } from './run-cell.js';
import { Tracker } from './tracker.js';

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

export interface MatrixObserver {
  planned(cells: number): void;
  started(cell: string, tracker: Tracker): void;
  /** `row` is undefined for a cell that an earlier run has settled. `all` is every row so far. */
  finished(row: Result | undefined, all: Result[]): void;
  datasetFinished(rows: Result[]): void;
}

export interface Matrix {
  readonly inputs: readonly Input[];
  readonly contenders: readonly Contender[];
  readonly settings: RunSettings;
  readonly shard?: Shard;
  /** Rows of an interrupted run. */
  readonly earlier: readonly Result[];
}

/** Deals the cells out in turn, starting each round one shard further on, so that no shard gets one engine's all. */
function shardOf(cell: number, shards: number): number {
  return 1 + ((cell + Math.floor(cell / shards)) % shards);
}

function isSettled(row: Result | undefined, inputSha256: string, { timeoutSeconds }: RunSettings): boolean {
  return row?.inputSha256 === inputSha256 && !(row.status === 'timeout' && timeoutSeconds > (row.timeoutSeconds ?? 0));
}

/** Runs the cells one at a time, so that each has the machine to itself. */
export async function runMatrix(
  { inputs, contenders, settings, shard, earlier }: Matrix,
  observer: MatrixObserver,
): Promise<Result[]> {
  const rows = new Map(earlier.map((row) => [cellKey(row), row]));
  const all = (): Result[] => crossCheck([...rows.values()]);
  const plan = inputs.map((input, i) => ({
    input,
    engines: contenders.filter((_, j) => !shard || shardOf(i * contenders.length + j, shard.count) === shard.index),
  }));
  observer.planned(plan.reduce((cells, { engines }) => cells + engines.length, 0));
  for (const { input, engines } of plan.filter((entry) => entry.engines.length > 0)) {
    const { id: dataset, provenance } = input;
    const workload = 'load' in input ? await input.load() : undefined;
    const facts = workload && {
      dataset,
      provenance,
      rules: workload.rules,
      distinct: workload.matches.count,
      inputSha256: fingerprint(workload.matches),
    };
    for (const contender of engines) {
      const key = cellKey({ dataset, engine: contender.id });
      let row: Result | undefined;
      if ('unavailable' in input) {
        if (!rows.has(key))
          row = makeResult({
            dataset,
            provenance,
            engine: contender.id,
            status: 'unavailable',
            reason: input.unavailable,
          });
      } else if (!isSettled(rows.get(key), facts!.inputSha256, settings)) {
        const tracker = new Tracker();
        observer.started(key, tracker);
        row = await runCell(facts!, workload!.matches, contender, settings, tracker);
      }
      if (row) rows.set(key, row);
      observer.finished(row, all());
      // No other engine would fare better on a lattice past the limit.
      if (provenance === 'file' && row?.tooMany === 'PECs') throw new InputError(row.reason!, dataset);
    }
    observer.datasetFinished(all().filter((row) => row.dataset === dataset));
  }
  return all();
}
