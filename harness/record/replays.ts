// The rows of engines that follow a trace of updates. One pass over the trace is one run.

import { findRealTrace } from '../../datasets/catalogue/traces.js';
import { builtInReplayer } from '../../engines/registry.js';
import type { Answer, RowKind } from './row-kind.js';
import { makeReplay, type Replay } from './schema.js';
import { markedWrong } from './vote.js';

const CENSUS_KEYS = ['classes', 'loopingAddresses', 'blackHoleAddresses'] as const;
/** To read and parse one update. */
const READING_MICROS = 20;

/** Holds a finished replay of a real trace against the reference figures at its checkpoints. */
export function checkReplay(row: Replay): Replay {
  let checked = row;
  for (const reference of findRealTrace(row.dataset, row.provenance)?.references ?? []) {
    const found = row.checkpoints.find(({ updates }) => updates === reference.updates);
    if (!found) continue;
    const key = CENSUS_KEYS.find(
      (name) => found[name] !== undefined && (reference[name] ?? found[name]) !== found[name],
    );
    if (key) {
      const reason = `after ${found.updates} updates ${key} is ${found[key]}, and the reference is ${reference[key]}`;
      return { ...markedWrong(REPLAYS, row, reason), matchesReference: false };
    }
    checked = { ...row, matchesReference: true };
  }
  return checked;
}

function answersOf({ answersSha256, totalsSha256, updates, loopingUpdates, checkpoints }: Replay): Answer[] {
  const totals = [
    { name: 'answersSha256', value: answersSha256, standsFor: 'the updates that make a loop' },
    { name: 'totalsSha256', value: totalsSha256, standsFor: 'the totals after some update' },
    { name: 'updates', value: updates },
    { name: 'loopingUpdates', value: loopingUpdates },
  ];
  return [
    ...totals.flatMap(({ value, ...answer }) => (value === null ? [] : [{ ...answer, value }])),
    ...checkpoints.flatMap((census) =>
      CENSUS_KEYS.flatMap((name) =>
        census[name] === undefined ? [] : { name, place: `after ${census.updates} updates`, value: census[name] },
      ),
    ),
  ];
}

export const REPLAYS: RowKind<Replay> = {
  rowsIn: ({ replays }) => replays,
  store: (rows) => ({ replays: [...rows] }),
  plan: ['traces', 'replayers'],
  make: makeReplay,
  isBuiltIn: (engine) => builtInReplayer(engine) !== undefined,
  answersOf,
  timeFields: [
    'meanMicros',
    'medianMicros',
    'p99Micros',
    'maxMicros',
    'latencyMicros',
    'firstMeanMicros',
    'loadMeanMicros',
    'changeMeanMicros',
    'changeP99Micros',
    'firstChangeMeanMicros',
    'censusSeconds',
  ],
  seconds({ status, meanMicros, firstMeanMicros, updates }, kind) {
    const micros = (kind === 'first' ? firstMeanMicros : null) ?? meanMicros;
    return status === 'ok' && micros !== null ? (micros * (updates ?? 1)) / 1e6 : null;
  },
  readingSeconds: ({ updates }) => (READING_MICROS * (updates ?? 0)) / 1e6,
  untimedSeconds: ({ censusSeconds }) => censusSeconds ?? 0,
  lesserJob: () => undefined,
};

const CHANGES: RowKind<Replay> = {
  ...REPLAYS,
  rankedSeconds: (row, kind) =>
    (row[kind === 'first' ? 'firstChangeMeanMicros' : 'changeMeanMicros']! * row.changes!) / 1e6,
};

/** Engines are ranked on the changes alone, unless the trace has none, or a row is from before those were timed apart. */
export function rankedOn(rows: readonly Replay[]): { kind: RowKind<Replay>; phase: 'change' | 'update' } {
  const finished = rows.filter(({ status }) => status === 'ok');
  const hasChanges = finished.every(
    (row) => row.changes && row.changeMeanMicros !== null && row.firstChangeMeanMicros !== null,
  );
  return hasChanges ? { kind: CHANGES, phase: 'change' } : { kind: REPLAYS, phase: 'update' };
}
