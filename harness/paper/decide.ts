import { cellKey } from '../record/rows.js';
import type { Result } from '../record/schema.js';
import { datasetRows } from '../report/grid.js';
import type { OpenClaim, Rerun } from './open-claims.js';
import { openClaims } from './open-claims.js';

/**
 * Reruns one cell at a time, always for the claim that is cheapest to decide, and plans again after each: a cell that
 * finishes changes what the others need. `run` returns all the rows after a rerun, with those of ladders.
 */
export async function decideClaims(
  results: readonly Result[],
  budgetSeconds: number,
  run: (rerun: Rerun, claim: OpenClaim) => Promise<readonly Result[]>,
  now = (): number => performance.now() / 1000,
): Promise<void> {
  const end = now() + budgetSeconds;
  const limitsTried = new Map<string, number>();
  for (let rows = results; ; ) {
    const left = Math.floor(end - now());
    const isWorthRunning = (rerun: Rerun): boolean =>
      rerun.seconds <= left && Math.min(rerun.timeoutSeconds, left) > (limitsTried.get(cellKey(rerun)) ?? 0);
    const open = openClaims(datasetRows(rows)).find(({ reruns }) => reruns.length > 0 && isWorthRunning(reruns[0]!));
    if (!open) return;
    const rerun = { ...open.reruns[0]!, timeoutSeconds: Math.min(open.reruns[0]!.timeoutSeconds, left) };
    limitsTried.set(cellKey(rerun), rerun.timeoutSeconds);
    rows = await run(rerun, open);
  }
}
