// What is said in words about builds. The terminal and the report both say all of it.

import { BUILDS, workOf } from '../record/builds.js';
import { formatShare } from '../record/rows.js';
import type { Result } from '../record/schema.js';
import { timeOf } from '../record/time.js';
import { formatCount } from './counts.js';
import type { DatasetRow } from './grid.js';
import { formatAmount } from './numbers.js';
import { Ranking } from './ranking.js';

function whyNoTime({ status, reason, skipped, progress }: Result): string {
  if (skipped) return 'skipped';
  if (!progress || progress.phase === 'loading') return `${status}: ${reason}`;
  const done = progress.total
    ? `, ${formatCount(progress.done)} of ${formatCount(progress.total)} ${progress.unit}`
    : '';
  return `${status}: after ${formatAmount(progress.seconds)} s of ${progress.phase}${done}`;
}

/** For the line that says that a cell has had its first turn. */
export function outcomeOf(row: Result): string {
  return row.status === 'ok' ? `${formatAmount(timeOf({ ...row, reference: undefined }, [])!.low)} s` : whyNoTime(row);
}

/** For each row that needs one: why it has no time, or what to bear in mind about it. */
export function remarksOn({ results, subsamples }: DatasetRow): [row: Result, remark: string][] {
  const ranking = new Ranking(BUILDS, results);
  const remarks = ranking.rows.map((row): [Result, string] => {
    const parts =
      row.status === 'ok'
        ? [...ranking.remarksOn(row), row.note, (row.threads ?? 1) > 1 && `${row.threads} threads`]
        : [whyNoTime(row)];
    return [row, parts.filter(Boolean).join('; ')];
  });
  const onSubsamples = subsamples
    .filter(({ status }) => status === 'wrong' || status === 'error')
    .map((row): [Result, string] => [row, `on ${formatShare(row.share!)} of the matches, ${whyNoTime(row)}`]);
  return [...remarks.filter(([, remark]) => remark !== ''), ...onSubsamples];
}

export function verdictOn({ results }: DatasetRow): string {
  return new Ranking(BUILDS, results).verdict({
    time: (seconds) => `${formatAmount(seconds)} s`,
    aboutRival(rival, leader) {
      const lacks = (kind: 'cardinalities' | 'edges'): boolean =>
        workOf(rival).includes(kind) && !workOf(leader).includes(kind);
      return lacks('cardinalities') || lacks('edges') ? ', which works out more about each PEC' : '';
    },
  });
}
