// The one runner. It takes the inputs in order, and on each lets the engines take turns, one process at a time.

import { isDeepStrictEqual } from 'node:util';
import type { Settled } from '../../datasets/catalogue/load.js';
import { withFork } from '../record/forks.js';
import { cellKey, isSubsample } from '../record/rows.js';
import type { Row } from '../record/schema.js';
import { crossCheck } from '../record/vote.js';
import { type Facts, runFork } from './fork.js';
import {
  type Cell,
  cellsOf,
  couldWin,
  type Method,
  mustRerun,
  needsAnotherFork,
  type Plan,
  settingsForAnotherFork,
} from './plan.js';
import type { RunSettings } from './protocol.js';
import { Tracker } from './supervisor/tracker.js';
import type { Contender, Work } from './work/work.js';

export interface Observer<R extends Row> {
  /** `isDone` is whether an earlier run has settled a cell, if its data is still the same. */
  planned(cells: readonly (Cell & { readonly isDone: boolean })[]): void;
  started(label: string, tracker: Tracker): void;
  /** After each process, and whenever else the rows change. */
  changed(all: R[]): void;
  /**
   * A planned cell has had its first turn. `row` is undefined if an earlier run has settled it. `isRepeat` marks a cell
   * that was told before and has been started over, as with a longer limit.
   */
  cellFinished(row: R | undefined, isRepeat?: boolean): void;
  inputFinished(rows: R[]): void;
}

/** An input that is ready for the engines. */
export interface Prepared<Task, R> {
  readonly task: Task;
  readonly facts: Facts<R>;
}

/** How to run the cells of one input, where that is more than to let the engines take turns. */
export type Strategy<Task, R extends Row> = (
  runner: Runner<Task, R>,
  input: Prepared<Task, R>,
  engines: readonly Contender<Task>[],
) => Promise<void>;

export class Runner<Task, R extends Row> {
  private readonly rows: Map<string, R>;
  private readonly finishedCells = new Set<string>();

  /** `earlier` are the rows of an interrupted run. */
  constructor(
    private readonly work: Work<Task, R>,
    readonly plan: Plan<Task>,
    earlier: readonly R[],
    readonly observer: Observer<R>,
  ) {
    this.rows = new Map(earlier.map((row) => [cellKey(row), row]));
  }

  async run(strategy: Strategy<Task, R> = (_, input, engines) => this.takeTurns(input, engines)): Promise<R[]> {
    const cells = cellsOf(this.plan);
    this.observer.planned(
      cells.flatMap(({ input, engines }) =>
        engines.map(({ id: engine, codeSha256 }) => {
          const row = this.rows.get(cellKey({ dataset: input.id, engine }));
          return { input, engine, isDone: row !== undefined && !mustRerun(row, codeSha256, this.plan) };
        }),
      ),
    );
    for (const { input, engines } of cells) {
      if ('load' in input) {
        const prepared = this.prepare({ dataset: input.id, provenance: input.provenance }, await input.load());
        this.dropStaleSubsamples(prepared);
        await strategy(this, prepared, engines);
      } else {
        for (const { id } of engines) this.noteUnavailable(input, id);
      }
      this.observer.inputFinished(this.all().filter(({ dataset }) => dataset === input.id));
    }
    return this.all();
  }

  prepare({ dataset, provenance }: Pick<Row, 'dataset' | 'provenance'>, task: Task): Prepared<Task, R> {
    const { environment } = this.plan;
    return { task, facts: { ...this.work.factsOf(task), dataset, provenance, ...(environment && { environment }) } };
  }

  /** Every row so far, held against the others. */
  all(): R[] {
    return crossCheck(this.work.kind, [...this.rows.values()], this.work.describeDifference);
  }

  /** An engine's row on this very input, from this run or an earlier one. */
  rowOf({ facts, task }: Prepared<Task, R>, engine: string): R | undefined {
    const row = this.rows.get(cellKey({ ...facts, engine }));
    return row && row.inputSha256 === facts.inputSha256 && (this.work.isComplete?.(row, task) ?? true)
      ? row
      : undefined;
  }

  store(row: R): void {
    this.rows.set(cellKey(row), row);
    this.observer.changed(this.all());
  }

  remove(isUnwanted: (row: R) => boolean): void {
    for (const [key, row] of this.rows) if (isUnwanted(row)) this.rows.delete(key);
  }

  /** One process, whose row is not stored. */
  fork({ task, facts }: Prepared<Task, R>, contender: Contender<Task>, settings: RunSettings, number = 1): Promise<R> {
    const tracker = new Tracker();
    this.observer.started(
      `${cellKey({ ...facts, engine: contender.id })}${number > 1 ? `, fork ${number}` : ''}`,
      tracker,
    );
    return runFork(this.work, facts, { task, contender, settings, tracker, number });
  }

  /**
   * Gives each engine one fork in each round, so that a machine whose speed drifts hits them alike. `skip` may give the
   * row of an engine that is not to run.
   */
  async takeTurns(
    input: Prepared<Task, R>,
    engines: readonly Contender<Task>[],
    method: Method = this.plan,
    skip?: (engine: Contender<Task>) => Promise<R | undefined>,
  ): Promise<void> {
    const { work } = this;
    const rowOf = (engine: string): R | undefined => this.rowOf(input, engine);
    for (const engine of engines) {
      const earlier = rowOf(engine.id);
      const isOpen = earlier === undefined || mustRerun(earlier, engine.codeSha256, method);
      const row = isOpen ? ((await skip?.(engine)) ?? (await this.fork(input, engine, method.settings))) : undefined;
      if (row) this.store(row);
      if (input.facts.share === undefined) this.noteFinished(cellKey({ ...input.facts, engine: engine.id }), row);
      if (row) work.refuse?.(row);
    }
    // A row is from one commit and one machine.
    const mayGoOn = (row: R): boolean =>
      needsAnotherFork(row, method) &&
      (!method.isFirstLook ||
        couldWin(
          row,
          engines.map(({ id }) => rowOf(id)!),
        )) &&
      isDeepStrictEqual(row.environment, this.plan.environment);
    for (;;) {
      // After an interruption, the engines that had not yet had their turn in a round come first.
      const waiting = engines.filter(({ id }) => mayGoOn(rowOf(id)!));
      if (waiting.length === 0) return;
      const done = Math.min(...waiting.map(({ id }) => rowOf(id)!.forks!));
      for (const engine of waiting.filter(({ id }) => rowOf(id)!.forks === done)) {
        const row = rowOf(engine.id)!;
        const fork = await this.fork(input, engine, settingsForAnotherFork(row, method.settings), done + 1);
        this.store(withFork(work.kind, row, fork));
      }
    }
  }

  /** The subsamples of a dataset whose data has changed are shares of something else. */
  private dropStaleSubsamples({ facts: { dataset, inputSha256 } }: Prepared<Task, R>): void {
    const isStale = [...this.rows.values()].some(
      (row) => row.dataset === dataset && !isSubsample(row) && row.inputSha256 !== inputSha256,
    );
    if (isStale) this.remove((row) => row.dataset === dataset && isSubsample(row));
  }

  private noteFinished(key: string, row: R | undefined): void {
    this.observer.cellFinished(row, this.finishedCells.has(key));
    this.finishedCells.add(key);
  }

  private noteUnavailable(input: Settled<Task> & { readonly unavailable: string }, engine: string): void {
    const { id: dataset, provenance, unavailable: reason } = input;
    const fields = { dataset, provenance, engine, status: 'unavailable', reason } as Parameters<
      typeof this.work.kind.make
    >[0];
    if (!this.rows.has(cellKey(fields))) this.store(this.work.kind.make(fields));
    this.observer.cellFinished(undefined);
  }
}
