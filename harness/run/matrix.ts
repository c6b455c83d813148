import type { Input } from '../../datasets/catalogue/load.js';
import { BUILT_IN, builtInEngine } from '../../engines/registry.js';
import { InputError } from '../../rules/model/input-error.js';
import type { Workload } from '../../rules/model/workload.js';
import { crossCheck } from '../record/check-counts.js';
import { cellKey } from '../record/rows.js';
import type { Row } from '../record/schema.js';
import { makeResult, type Result } from '../record/schema.js';
import type { Contender } from './contenders.js';
import { fingerprint } from './fingerprint.js';
import type { RunSettings } from './messages.js';
import { runCell } from './run-cell.js';
import { SharedBuilds } from './shared-builds.js';
import type { Outlook } from './tracker.js';
import { Tracker } from './tracker.js';

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

export interface PlannedCell {
  readonly input: Input;
  readonly engine: string;
  /** Whether an earlier run has settled it, if the data is still the same. */
  readonly isDone: boolean;
}

export interface CellObserver<R extends Row> {
  started(cell: string, tracker: Tracker): void;
  /** `row` is undefined for a cell that an earlier run has settled. `all` is every row so far. */
  finished(row: R | undefined, all: R[]): void;
  datasetFinished(rows: R[]): void;
}

export interface MatrixObserver extends CellObserver<Result> {
  planned(cells: readonly PlannedCell[]): void;
}

export interface Matrix {
  readonly inputs: readonly Input[];
  readonly contenders: readonly Contender[];
  readonly settings: RunSettings;
  /** Whether to give up a build that is projected to go far over the time limit. */
  readonly stopsEarly: boolean;
  /** Whether an earlier timeout is run again whatever its limit was. */
  readonly retriesTimeouts?: boolean;
  readonly leavesOut?: (cell: Omit<PlannedCell, 'isDone'>) => boolean;
  readonly shard?: Shard;
  /** Rows of an interrupted run. */
  readonly earlier: readonly Result[];
}

/** Deals the cells out in turn, starting each round one shard further on, so that no shard gets one engine's all. */
function shardOf(cell: number, shards: number): number {
  return 1 + ((cell + Math.floor(cell / shards)) % shards);
}

/** A timeout that came before this share of its limit was the harness's own decision. */
const GIVEN_UP_BEFORE = 0.95;

function isSettled(
  row: Result | undefined,
  inputSha256: string,
  { settings, stopsEarly, retriesTimeouts }: Matrix,
): boolean {
  if (row?.inputSha256 !== inputSha256) return false;
  if (row.status !== 'timeout') return true;
  const limit = row.timeoutSeconds ?? 0;
  const wasGivenUp = row.projectedSeconds !== null && (row.progress?.seconds ?? limit) < GIVEN_UP_BEFORE * limit;
  return !(retriesTimeouts || settings.timeoutSeconds > limit || (wasGivenUp && !stopsEarly));
}

function tooManyPecs({ reason, dataset }: Result): InputError {
  const counter = BUILT_IN.find(({ yields }) => yields.length === 0);
  return new InputError(
    `${reason}${counter ? `, or count them without listing them, with --engine ${counter.id}` : ''}`,
    dataset,
  );
}

/** Runs the cells one at a time, so that each has the machine to itself. */
class MatrixRun {
  private readonly rows: Map<string, Result>;

  constructor(
    private readonly matrix: Matrix,
    private readonly observer: MatrixObserver,
  ) {
    this.rows = new Map(matrix.earlier.map((row) => [cellKey(row), row]));
  }

  async run(): Promise<Result[]> {
    const { inputs, contenders, shard, leavesOut } = this.matrix;
    const plan = inputs.map((input, i) => ({
      input,
      engines: contenders
        .filter((_, j) => !shard || shardOf(i * contenders.length + j, shard.count) === shard.index)
        .filter(({ id }) => !leavesOut?.({ input, engine: id })),
    }));
    this.observer.planned(plan.flatMap(({ input, engines }) => engines.map(({ id }) => this.planned(input, id))));
    for (const { input, engines } of plan.filter((entry) => entry.engines.length > 0)) {
      if ('load' in input) await this.runDataset(input, await input.load(), engines);
      else for (const { id } of engines) this.noteUnavailable(input, id, input.unavailable);
      this.observer.datasetFinished(this.all().filter((row) => row.dataset === input.id));
    }
    return this.all();
  }

  private planned(input: Input, engine: string): PlannedCell {
    const row = this.rows.get(cellKey({ dataset: input.id, engine }));
    return { input, engine, isDone: isSettled(row, row?.inputSha256 ?? '', this.matrix) };
  }

  private all(): Result[] {
    return crossCheck([...this.rows.values()]);
  }

  private finish(row: Result | undefined): void {
    if (row) this.rows.set(cellKey(row), row);
    this.observer.finished(row, this.all());
  }

  private noteUnavailable({ id: dataset, provenance }: Input, engine: string, reason: string): void {
    const isKnown = this.rows.has(cellKey({ dataset, engine }));
    this.finish(isKnown ? undefined : makeResult({ dataset, provenance, engine, status: 'unavailable', reason }));
  }

  private async runDataset(
    { id: dataset, provenance }: Input,
    { rules, matches }: Workload,
    engines: readonly Contender[],
  ): Promise<void> {
    const { settings } = this.matrix;
    const facts = { dataset, provenance, rules, distinct: matches.count, inputSha256: fingerprint(matches) };
    const keyOf = ({ id }: Contender): string => cellKey({ dataset, engine: id });
    const open = engines.filter((engine) => !isSettled(this.rows.get(keyOf(engine)), facts.inputSha256, this.matrix));
    for (let settled = engines.length - open.length; settled > 0; settled--) this.finish(undefined);
    const builds = new SharedBuilds();
    try {
      for (const [i, engine] of open.entries()) {
        const tracker = new Tracker(this.outlook(facts.inputSha256));
        this.observer.started(keyOf(engine), tracker);
        // Repeated samples must each be whole runs.
        const slot = (settings.runs ?? 1) === 1 ? builds.slotFor(engine, open.slice(i + 1)) : undefined;
        const row = builds.foregoneRow(engine) ?? (await runCell(facts, matches, engine, settings, tracker, slot));
        builds.note(engine, row);
        this.finish(row);
        // No other engine that lists PECs would fare better on a lattice past the limit.
        if (provenance === 'file' && row.tooMany === 'PECs') throw tooManyPecs(row);
      }
    } finally {
      builds.close();
    }
  }

  /** Only our own engines are taken at their word. */
  private outlook(inputSha256: string): Outlook | undefined {
    const { settings, stopsEarly } = this.matrix;
    const known = [...this.rows.values()].find(
      (row) =>
        row.inputSha256 === inputSha256 && row.status === 'ok' && builtInEngine(row.engine) && (row.atoms ?? row.pecs),
    );
    return known && { total: (known.atoms ?? known.pecs)!, timeoutSeconds: settings.timeoutSeconds, stopsEarly };
  }
}

export function runMatrix(matrix: Matrix, observer: MatrixObserver): Promise<Result[]> {
  return new MatrixRun(matrix, observer).run();
}
