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

type Pair = readonly [ours: Replay, theirs: Replay];

const firstChange = (row: Replay): string => formatMicros(row.firstChangeMeanMicros) + markOf(row);
const ratioOf = ([ours, theirs]: Pair): number => theirs.firstChangeMeanMicros! / ours.firstChangeMeanMicros!;

function pairsIn(rows: readonly Replay[]): Pair[] {
  return Array.from(groupBy(rows, ({ dataset }) => dataset).values(), (own) => {
    const [ours, theirs] = ['prefix-tree', 'apkeep'].map((id) => own.find(({ engine }) => engine === id)!);
    return [ours!, theirs!];
  });
}

function againstApkeep(): string {
  const loops = pairsIn([...real, ...hard]);
  const withTotals = loops.map(([{ dataset }]) => pairsIn(totals).find(([row]) => row.dataset === dataset)!);
  const cells = loops.map(([ours, theirs], i) => [
    ours.dataset,
    firstChange(ours),
    firstChange(theirs),
    formatRatio(ratioOf([ours, theirs])),
    formatRatio(ratioOf(withTotals[i]!)),
    `${memoryCell(ours)} / ${memoryCell(theirs)}`,
  ]);
  const means = [loops, withTotals].map((pairs) => formatRatio(geometricMean(pairs.map(ratioOf))));
  return grid(
    ['Trace', 'prefix-tree', 'apkeep', 'Speed-up', 'With totals', 'MiB of each'],
    [...cells, ['Geometric mean', '', '', ...means, '']],
  );
}

function onRealTraces(): string {
  const engines = [...new Set(real.map(({ engine }) => engine))];
  const cell = (row: Replay | undefined): string =>
    row?.status === 'ok' ? `${formatMicros(row.changeMeanMicros)} (${formatMicros(row.changeP99Micros)})` : MISSING;
  return grid(
    ['Trace', ...engines.map(nameOf)],
    Array.from(
      groupBy(real, ({ dataset }) => dataset),
      ([trace, own]) => [trace, ...engines.map((id) => cell(own.find(({ engine }) => engine === id)))],
    ),
  );
}

function atScale(): string {
  const { updates, meanMicros, peakMemoryMiB } = scaled.reduce((a, b) => (b.updates! > a.updates! ? b : a));
  return `On a generated trace of ${formatCount(updates)} updates, \`prefix-tree\` takes ${formatMicros(meanMicros)} microseconds for each, in ${formatCount(Math.round(peakMemoryMiB!))} MiB.\n`;
}

export const replayBlocks: Record<string, string> = {
  replays: onRealTraces(),
  'replay-apkeep': againstApkeep(),
  'replay-scale': atScale(),
};
