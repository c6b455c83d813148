// Which of a record's timeouts are run to their end, with what limit and in which order.

import { BUILT_IN, enginePlaying } from '../../engines/registry.js';
import type { Result } from '../record/schema.js';
import { timeOf } from '../record/time.js';
import { DatasetRow } from '../report/grid.js';
import { isPlain } from '../report/names.js';
import { REFERENCE_RUNS } from '../run/long-cell.js';
import type { Strategy } from '../run/runner.js';
import type { BuildTask } from '../run/work/build.js';
import { guessedSeconds } from './duration.js';
import { isMainRow } from './main-table.js';

const PLAIN_LIMIT_SECONDS = 160 * 60;
const OTHER_LIMIT_SECONDS = 10 * 60;

export interface LongCell {
  readonly row: Result;
  /** The engine that runs before and after it. */
  readonly reference: string;
  readonly timeoutSeconds: number;
  /** Guesses at its own time, and at that of all its reference runs. */
  readonly seconds: number;
  readonly referenceSeconds: number;
}

/** The plan that docs/method.md explains. It leaves out what no verdict and no row of the paper's tables needs. */
export const FULL_RUN = {
  dataset: ['reannz', 'azure', 'berkeley', 'stanford', 'diekmann'],
  engine: BUILT_IN.filter(
    ({ groups, isStandIn, yields }) => groups.includes('paper') && !isStandIn && yields.length > 0,
  ).map(({ id }) => id),
  timeout: 10,
  forks: 5,
};

/** A plain engine is there to judge the paper and to fill its main table, so it gets more time only for those. */
function limitOf({ engine, provenance }: Result, dataset: DatasetRow): number {
  if (!isPlain(engine)) return OTHER_LIMIT_SECONDS;
  if (provenance === 'paper') return PLAIN_LIMIT_SECONDS;
  return isMainRow(dataset) ? OTHER_LIMIT_SECONDS : 0;
}

/** No verdict rests on other data, where plain #PEC can take ten minutes itself. So the tuned one does there. */
const referenceOf = ({ engine, provenance }: Result): string =>
  enginePlaying('#PEC', isPlain(engine) && provenance === 'paper' ? 'plain' : 'tuned')!.id;

const needsLonger = (row: Result, limit: number): boolean =>
  row.status === 'timeout' && (row.timeoutSeconds ?? 0) < limit;

function secondsOf(row: Result, dataset: DatasetRow, limit: number): number {
  return Math.min(
    limit,
    Math.max(guessedSeconds(dataset.id, row.engine), 2 * (timeOf(row, dataset.results)?.low ?? 0)),
  );
}

export const costOf = ({ seconds, referenceSeconds }: LongCell): number => seconds + referenceSeconds;

/** The cheapest first. */
export function longCells(datasets: readonly DatasetRow[]): LongCell[] {
  const cells = datasets.flatMap((dataset) =>
    dataset.results.flatMap((row): LongCell[] => {
      const [reference, timeoutSeconds] = [referenceOf(row), limitOf(row, dataset)];
      // In a shard, the reference's own row may be elsewhere.
      const recorded = dataset.of(reference);
      if (!needsLonger(row, timeoutSeconds) || (recorded && recorded.status !== 'ok')) return [];
      const referenceSeconds =
        2 * REFERENCE_RUNS * (recorded?.firstRunSeconds ?? guessedSeconds(dataset.id, reference));
      return [{ row, reference, timeoutSeconds, seconds: secondsOf(row, dataset, timeoutSeconds), referenceSeconds }];
    }),
  );
  return cells.sort((a, b) => costOf(a) - costOf(b));
}

/** Starts no cell that is expected to outlast the budget, and stops one that does. */
export async function runWithin(
  budgetSeconds: number,
  cells: readonly LongCell[],
  run: (cell: LongCell) => Promise<void>,
  now = (): number => performance.now() / 1000,
): Promise<void> {
  const end = now() + budgetSeconds;
  for (const cell of cells) {
    const timeoutSeconds = Math.min(cell.timeoutSeconds, Math.floor(end - now() - cell.referenceSeconds));
    if (cell.seconds <= timeoutSeconds && needsLonger(cell.row, timeoutSeconds)) await run({ ...cell, timeoutSeconds });
  }
}

/** #PEC ties the long cells to the short ones, so it gets its long limit among the short ones. */
export function withReferencesFinished(strategy?: Strategy<BuildTask, Result>): Strategy<BuildTask, Result> {
  return async (runner, input, engines) => {
    await (strategy?.(runner, input, engines) ?? runner.takeTurns(input, engines));
    for (const engine of engines) {
      const row = runner.rowOf(input, engine.id)!;
      const timeoutSeconds = limitOf(row, new DatasetRow(row.dataset, [row]));
      if (referenceOf(row) !== engine.id || !needsLonger(row, timeoutSeconds)) continue;
      const { plan } = runner;
      await runner.takeTurns(input, [engine], { ...plan, settings: { ...plan.settings, timeoutSeconds } });
    }
  };
}
