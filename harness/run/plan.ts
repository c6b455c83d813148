// Which cells a run has, and which of them an earlier run has settled.

import type { Settled } from '../../datasets/catalogue/load.js';
import { findsAtoms } from '../record/builds.js';
import { forksOf } from '../record/forks.js';
import { SINGLE_RUN_ALLOWANCE } from '../record/ratio.js';
import { LONG_RUN_SECONDS } from '../record/rows.js';
import type { Environment, Row } from '../record/schema.js';
import { isReplay, timeOf } from '../record/time.js';
import type { RunSettings } from './protocol.js';
import type { Contender } from './work/work.js';

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

/** One engine on one dataset or trace. */
export interface Cell {
  readonly input: Settled<unknown>;
  readonly engine: string;
}

/** How cells are measured, and so when an earlier row will do. */
export interface Method {
  readonly settings: RunSettings;
  /** Fresh processes for each cell. By default a few for short runs, and one for long ones. */
  readonly forks?: number;
  /** Whether a run that clearly cannot finish may be skipped. */
  readonly maySkip?: boolean;
  /** Whether further forks are only for the engines that could win. */
  readonly isFirstLook?: boolean;
}

export interface Plan<Task> extends Method {
  readonly inputs: readonly Settled<Task>[];
  readonly contenders: readonly Contender<Task>[];
  readonly leavesOut?: (cell: Cell) => boolean;
  readonly shard?: Shard;
  /** Where the new rows are measured, if that is not where their record was begun. */
  readonly environment?: Environment;
}

export const DEFAULT_FORKS = 3;
/** A little more than one fork may be off by, since the fastest engine's time can still move. */
const NEAR = 1.25 * SINGLE_RUN_ALLOWANCE;

/** Deals the cells out in turn, starting each round one shard further on, so that no shard gets one engine's all. */
function shardOf(cell: number, shards: number): number {
  return 1 + ((cell + Math.floor(cell / shards)) % shards);
}

/** Each input that has cells in this run, with their engines. */
export function cellsOf<Task>(plan: Plan<Task>): { input: Settled<Task>; engines: Contender<Task>[] }[] {
  const { inputs, contenders, shard, leavesOut } = plan;
  return inputs
    .map((input, i) => ({
      input,
      engines: contenders
        .filter((_, j) => !shard || shardOf(i * contenders.length + j, shard.count) === shard.index)
        .filter(({ id }) => !leavesOut?.({ input, engine: id })),
    }))
    .filter(({ engines }) => engines.length > 0);
}

/** Whether a row on today's input is of no use, so that its cell must start anew. */
export function mustRerun(row: Row, codeSha256: string | undefined, { settings, maySkip }: Method): boolean {
  if (row.engineSha256 !== null && row.engineSha256 !== codeSha256) return true;
  if (row.status === 'out-of-memory') return settings.memoryMiB > (row.memoryLimitMiB ?? 0);
  if (row.status === 'timeout')
    return settings.timeoutSeconds > (row.timeoutSeconds ?? 0) || (row.skipped === true && !maySkip);
  // Its cause may lie outside the engine, as when its process was killed.
  return row.status === 'error' || row.status === 'unavailable';
}

export function needsAnotherFork(row: Row, { settings, forks }: Method): boolean {
  // Another fork of a long cell would have no reference beside it.
  if (row.status !== 'ok' || row.reference) return false;
  if (forks !== undefined) return row.forks! < forks;
  // The first fork decides, so that the number of forks does not depend on how the later ones went.
  return settings.runs !== 1 && row.forks! < DEFAULT_FORKS && timeOf(forksOf(row)[0], [])!.low < LONG_RUN_SECONDS;
}

/** Whether it gave the atoms, and is the fastest that did, the runner-up, or too near the fastest for one fork to tell. */
export function couldWin(row: Row, rivals: readonly Row[]): boolean {
  const firstFork = (own: Row): number =>
    own.status === 'ok' && !isReplay(own) && findsAtoms(own) ? timeOf(forksOf(own)[0], [])!.low : Infinity;
  const [fastest, runnerUp = 0] = rivals.map(firstFork).sort((a, b) => a - b);
  return firstFork(row) < Infinity && firstFork(row) <= Math.max(runnerUp, NEAR * fastest!);
}

/** A further fork has at least the limits under which its cell has finished. */
export function settingsForAnotherFork(row: Row, settings: RunSettings): RunSettings {
  return {
    ...settings,
    timeoutSeconds: Math.max(settings.timeoutSeconds, row.timeoutSeconds ?? 0),
    memoryMiB: Math.max(settings.memoryMiB, row.memoryLimitMiB ?? 0),
  };
}
