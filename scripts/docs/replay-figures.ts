// The docs' tables of replays, from results/.

import { geometricMean } from 'simple-statistics';
import { readResults } from '../../harness/record/files.js';
import type { Replay } from '../../harness/record/schema.js';
import { nameOf } from '../../harness/report/names.js';
import { formatCount, formatMicros, formatRatio, MISSING, markOf, memoryCell } from '../../harness/report/numbers.js';
import { groupBy } from '../../rules/model/group-by.js';
import { grid } from './grid.js';

const [real, hard, totals, scaled] = (await Promise.all(
  ['replay', 'replay-hard', 'replay-totals', 'replay-scale'].map(
    async (name) => (await readResults(`results/${name}`)).replays,
  ),
)) as [Replay[], Replay[], Replay[], Replay[]];

const firstChange = (row: Replay): string => formatMicros(row.firstChangeMeanMicros) + markOf(row);

function againstApkeep(rows: readonly Replay[]): string {
  const pairs = Array.from(groupBy(rows, ({ dataset }) => dataset).values(), (own) => {
    const [ours, theirs] = ['prefix-tree', 'apkeep'].map((id) => own.find(({ engine }) => engine === id)!) as [
      Replay,
      Replay,
    ];
    return { ours, theirs, ratio: theirs.firstChangeMeanMicros! / ours.firstChangeMeanMicros! };
  });
  const cells = pairs.map(({ ours, theirs, ratio }) => [
    ours.dataset,
    `${firstChange(ours)} / ${firstChange(theirs)}`,
    formatRatio(ratio),
    ours.warm && theirs.warm ? formatRatio(theirs.changeMeanMicros! / ours.changeMeanMicros!) : MISSING,
    `${memoryCell(ours)} / ${memoryCell(theirs)}`,
  ]);
  const mean = ['Geometric mean', '', formatRatio(geometricMean(pairs.map(({ ratio }) => ratio))), '', ''];
  return grid(['Trace', 'A change, first pass', 'Ratio', 'Warm ratio', 'MiB'], [...cells, mean]);
}

export const replayBlocks: Record<string, string> = {
  replays: grid(
    ['Trace', 'Engine', 'Load', 'Change', 'Change 99%', 'Change, first pass', 'MiB'],
    real
      .filter(({ status }) => status === 'ok')
      .map((row) => [
        row.dataset,
        nameOf(row.engine),
        ...[row.loadMeanMicros, row.changeMeanMicros, row.changeP99Micros].map(formatMicros),
        firstChange(row),
        memoryCell(row),
      ]),
  ),
  'replay-loops': againstApkeep([...real, ...hard]),
  'replay-totals': againstApkeep(totals),
  'replay-scale': grid(
    ['Generated trace', 'Updates', 'Mean', '99%', 'MiB'],
    scaled.map((row) => [
      row.dataset,
      formatCount(row.updates),
      formatMicros(row.meanMicros),
      formatMicros(row.p99Micros),
      memoryCell(row),
    ]),
  ),
};
