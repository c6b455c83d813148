// The docs' figures for the sweep against #PEC, from results/.

import { geometricMean } from 'simple-statistics';
import { readResults } from '../../harness/record/files.js';
import { forksOf, ratioInterval } from '../../harness/record/forks.js';
import { intervalAround } from '../../harness/record/intervals.js';
import type { Result } from '../../harness/record/schema.js';
import { datasetRows } from '../../harness/report/grid.js';
import { formatCount, formatInterval, formatRatio, formatSeconds, memoryCell } from '../../harness/report/numbers.js';
import { grid } from './grid.js';

const LARGE_PECS = 100_000;

const firstRun = (row: Result): number => row.firstRunSeconds!;

const races = datasetRows((await readResults('results/sweep')).results).map((row) => {
  const [theirs, full, sweep] = ['sharp-pec', 'sweep-full', 'sweep'].map((id) => row.of(id)!) as [
    Result,
    Result,
    Result,
  ];
  const name = row.provenance === 'substitute' ? `${row.id} (substitute)` : row.id;
  return {
    name,
    isReal: row.provenance !== 'synthetic',
    theirs,
    full,
    sweep,
    ratio: firstRun(theirs) / firstRun(full),
  };
});

function table(shown: typeof races): string {
  const cells = shown.map(({ name, theirs, full, sweep, ratio }) => [
    name,
    formatCount(theirs.pecs),
    formatSeconds(firstRun(theirs)),
    formatSeconds(firstRun(full)),
    `${formatRatio(ratio)} ${formatInterval(ratioInterval(theirs, full, firstRun)!)}`,
    `${memoryCell(theirs)} / ${memoryCell(full)}`,
    formatSeconds(firstRun(sweep)),
  ]);
  return grid(['Dataset', 'PECs', 'sharp-pec (s)', 'sweep-full (s)', 'Speed-up', 'MiB of each', 'sweep (s)'], cells);
}

/** Each round of forks gives one geometric mean over the sets, and the interval is that of those. */
function headline(): string {
  const large = races
    .filter(({ isReal, theirs }) => isReal && theirs.pecs! >= LARGE_PECS)
    .sort((a, b) => b.ratio - a.ratio);
  const mean = geometricMean(large.map(({ ratio }) => ratio));
  const rounds = forksOf(large[0]!.full).map((_, fork) =>
    geometricMean(large.map(({ theirs, full }) => firstRun(forksOf(theirs)[fork]!) / firstRun(forksOf(full)[fork]!))),
  );
  const worst = races.reduce((a, b) => (b.ratio < a.ratio ? b : a));
  return (
    `On the ${large.length} public rule sets with at least ${formatCount(LARGE_PECS)} PECs, \`sweep-full\` is **${formatRatio(mean)}** as fast as \`sharp-pec\` in the\n` +
    `geometric mean, with a 95% interval of ${formatInterval(intervalAround(mean, rounds))}. These are the best and the worst of those sets, and the worst of all that we ran:\n\n` +
    table([...new Set([large[0]!, large.at(-1)!, worst])])
  );
}

export const sweepBlocks: Record<string, string> = { headline: headline(), depths: table(races) };
