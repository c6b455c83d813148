// The docs' tables of replays, from results/.

import { geometricMean } from 'simple-statistics';
import { readResults } from '../../harness/record/files.js';
import { timeRatio } from '../../harness/record/ratio.js';
import type { Replay } from '../../harness/record/schema.js';
import type { Runs } from '../../harness/record/time.js';
import { formatCount, MISSING } from '../../harness/report/counts.js';
import { nameOf } from '../../harness/report/names.js';
import { figureCell, formatAmount, formatLead, formatRatio, memoryCell } from '../../harness/report/numbers.js';
import { groupBy } from '../../rules/model/group-by.js';
import { grid } from './grid.js';

const [real, hard, totals, reach, scaled] = (await Promise.all(
  ['replay', 'replay-hard', 'replay-totals', 'replay-reach', 'replay-scale'].map(
    async (name) => (await readResults(`results/${name}`)).replays,
  ),
)) as [Replay[], Replay[], Replay[], Replay[], Replay[]];

type Pair = readonly [ours: Replay, theirs: Replay];

const changeCell = (row: Replay): string => figureCell(row, [], 'changes', 'steady', row.changes! / 1e6);
const ratioOf = ([ours, theirs]: Pair, runs: Runs): number => timeRatio(theirs, ours, [], 'changes', runs).low;

function pairsIn(rows: readonly Replay[]): Pair[] {
  return Array.from(groupBy(rows, ({ dataset }) => dataset).values(), (own) => {
    const [ours, theirs] = ['prefix-tree', 'apkeep'].map((id) => own.find(({ engine }) => engine === id)!);
    return [ours!, theirs!];
  });
}

function againstBestOther(rows: readonly Replay[]): Pair {
  const [ours, ...others] = rows.filter(({ status }) => status === 'ok') as [Replay, ...Replay[]];
  return [ours, others.reduce((a, b) => (b.changeMeanMicros! < a.changeMeanMicros! ? b : a))];
}

function againstApkeep(): string {
  const loops = pairsIn([...real, ...hard]);
  const withTotals = loops.map(([{ dataset }]) => pairsIn(totals).find(([row]) => row.dataset === dataset)!);
  const ratios = [
    loops.map((pair) => ratioOf(pair, 'steady')),
    loops.map((pair) => ratioOf(pair, 'first')),
    withTotals.map((pair) => ratioOf(pair, 'steady')),
  ];
  const cells = loops.map(([ours, theirs], i) => [
    ours.dataset,
    changeCell(ours),
    changeCell(theirs),
    ...ratios.map((column) => formatRatio(column[i]!)),
    `${memoryCell(ours)} / ${memoryCell(theirs)}`,
  ]);
  const means = ratios.map((column) => formatRatio(geometricMean(column)));
  return grid(
    ['Trace', 'prefix-tree', 'apkeep', 'Speed-up', 'On first runs', 'With totals', 'MiB of each'],
    [...cells, ['Geometric mean', '', '', ...means, '']],
  );
}

function onRealTraces(): string {
  const engines = [...new Set(real.map(({ engine }) => engine))];
  const cell = (row: Replay | undefined): string =>
    row?.status === 'ok' ? `${changeCell(row)} (${formatAmount(row.changeP99Micros)})` : MISSING;
  const lead = (rows: readonly Replay[]): string => {
    const [ours, best] = againstBestOther(rows);
    return formatLead(timeRatio(best, ours, [], 'changes'));
  };
  return grid(
    ['Trace', ...engines.map(nameOf), 'Against the best other'],
    Array.from(
      groupBy(real, ({ dataset }) => dataset),
      ([trace, own]) => [trace, ...engines.map((id) => cell(own.find(({ engine }) => engine === id))), lead(own)],
    ),
  );
}

function inBatches(): string {
  const cells = Array.from(
    groupBy(reach, ({ dataset }) => dataset),
    ([trace, rows]) => {
      const [ours, best] = againstBestOther(rows);
      const over = (row: Replay | undefined): string => (row ? formatRatio(ratioOf([ours, row], 'steady')) : MISSING);
      return [
        trace,
        formatAmount(ours.changes! / ours.batches!),
        figureCell(ours, [], 'changes', 'steady', ours.batches! / 1e6),
        over(rows.find(({ engine, status }) => engine === 'apkeep' && status === 'ok')),
        `${over(best)} (${nameOf(best.engine)})`,
      ];
    },
  );
  return grid(['Trace', 'Updates in a batch', 'prefix-tree', 'Against apkeep', 'Against the best other'], cells);
}

function atScale(): string {
  const row = scaled.reduce((a, b) => (b.updates! > a.updates! ? b : a));
  return `On a generated trace of ${formatCount(row.updates)} updates, \`prefix-tree\` takes ${formatAmount(row.meanMicros)} microseconds for each, in ${memoryCell(row)} MiB.\n`;
}

export const replayBlocks: Record<string, string> = {
  replays: onRealTraces(),
  'replay-apkeep': againstApkeep(),
  'replay-reach': inBatches(),
  'replay-scale': atScale(),
};
