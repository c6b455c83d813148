// How well the estimates of stopped checks agreed with the times of the same checks, run to their end.

import { widened } from '../../harness/record/intervals.js';
import { paceOf } from '../../harness/record/pace.js';
import type { Result } from '../../harness/record/schema.js';
import { datasetRows } from '../../harness/report/grid.js';
import { formatRatio } from '../../harness/report/numbers.js';

export function estimateCheck(rows: readonly Result[]): string {
  const checks = datasetRows(rows).flatMap(({ results }) =>
    results.flatMap((row) => {
      // The long run may be from a faster or slower machine than its estimate.
      const pace = paceOf(row, results);
      if (row.status !== 'ok' || !row.earlierEstimate || !pace) return [];
      return [{ estimate: widened(row.earlierEstimate), seconds: pace.factor * row.emptinessSeconds! }];
    }),
  );
  const held = checks.filter(({ estimate, seconds }) => estimate.low <= seconds && seconds <= estimate.high);
  const errors = checks.map(({ estimate, seconds }) => estimate.seconds / seconds);
  return (
    `Of ${checks.length} SAT and BDD checks that were estimated and later run to their end, ${held.length} ended within the estimate's interval. The estimates\n` +
    `were from ${formatRatio(Math.min(...errors))} to ${formatRatio(Math.max(...errors))} the true time.\n`
  );
}
