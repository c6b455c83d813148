// The docs' figures for the sweep against #PEC, from results/.

import { geometricMean } from 'simple-statistics';
import { readResults } from '../../harness/record/files.js';
import { forksOf } from '../../harness/record/forks.js';
import { intervalAround } from '../../harness/record/intervals.js';
import { timeRatio } from '../../harness/record/ratio.js';
import type { Result } from '../../harness/record/schema.js';
import type { Runs } from '../../harness/record/time.js';
import { formatCount } from '../../harness/report/counts.js';
import { datasetRows } from '../../harness/report/grid.js';
import { LARGE_PECS } from '../../harness/report/league/scores.js';
import { figureCell, formatInterval, formatLead, formatRatio, memoryCell } from '../../harness/report/numbers.js';
import { grid } from './grid.js';

type Race = Readonly<Record<'theirs' | 'full' | 'sweep', Result>>;

const races = datasetRows((await readResults('results/sweep')).results).map(
  (row): Race => ({ theirs: row.of('sharp-pec')!, full: row.of('sweep-full')!, sweep: row.of('sweep')! }),
);

const speedUp = (theirs: Result, full: Result, runs: Runs = 'steady'): number =>
  timeRatio(theirs, full, [], 'total', runs).low;

function table(shown: readonly Race[]): string {
  const cells = shown.map(({ theirs, full, sweep }) => [
    theirs.dataset + (theirs.provenance === 'substitute' ? ' (substitute)' : ''),
    formatCount(theirs.pecs),
    figureCell(theirs, []),
    figureCell(full, []),
    formatLead(timeRatio(theirs, full, [])),
    formatRatio(speedUp(theirs, full, 'first')),
    `${memoryCell(theirs)} / ${memoryCell(full)}`,
    figureCell(sweep, []),
  ]);
  return grid(
    ['Dataset', 'PECs', 'sharp-pec (s)', 'sweep-full (s)', 'Speed-up', 'On first runs', 'MiB of each', 'sweep (s)'],
    cells,
  );
}

/** Each round of forks gives one geometric mean over the sets, and the interval is that of those. */
function meanOver(sets: readonly Race[], runs: Runs): string {
  const mean = geometricMean(sets.map(({ theirs, full }) => speedUp(theirs, full, runs)));
  const rounds = forksOf(sets[0]!.full).map((_, fork) =>
    geometricMean(sets.map(({ theirs, full }) => speedUp(forksOf(theirs)[fork]!, forksOf(full)[fork]!, runs))),
  );
  return `**${formatRatio(mean)}** ${formatInterval(intervalAround(mean, rounds))}`;
}

function headline(): string {
  const bestFirst = races.toSorted((a, b) => speedUp(b.theirs, b.full) - speedUp(a.theirs, a.full));
  const large = bestFirst.filter(({ theirs }) => theirs.provenance !== 'synthetic' && theirs.pecs! >= LARGE_PECS);
  return (
    `On the ${large.length} public rule sets with at least ${formatCount(LARGE_PECS)} PECs, \`sweep-full\` is ${meanOver(large, 'steady')} as fast as \`sharp-pec\` in the\n` +
    `geometric mean. On first runs, which include compiling its code, that is ${meanOver(large, 'first')}. The brackets hold 95% intervals.\n` +
    'These are the best and the worst of those sets, and the worst of all that we ran:\n\n' +
    table([...new Set([large[0]!, large.at(-1)!, bestFirst.at(-1)!])])
  );
}

export const sweepBlocks: Record<string, string> = { headline: headline(), depths: table(races) };
