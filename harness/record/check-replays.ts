import { findRealTrace } from '../../datasets/catalogue/traces.js';
import { builtInReplayer } from '../../engines/registry.js';
import type { Checkpoint, Replay } from './schema.js';
import { finishedByInput, outvoted } from './vote.js';

export const CENSUS_KEYS = ['classes', 'loopingAddresses'] as const;

/** The updates, counted from 1, after which a row's engine found a loop. A record holds only their digest. */
export type AnswersOf = (row: Replay) => readonly number[] | undefined;

const isOurs = ({ engine }: Replay): boolean => builtInReplayer(engine) !== undefined;

export function censusAfter({ checkpoints }: Replay, updates: number): Checkpoint | undefined {
  return checkpoints.find((checkpoint) => checkpoint.updates === updates);
}

export function replayMarkedWrong(row: Replay, reason: string): Replay {
  return {
    ...row,
    status: 'wrong',
    reason,
    meanMicros: null,
    medianMicros: null,
    p99Micros: null,
    maxMicros: null,
    latencyMicros: null,
    firstMeanMicros: null,
    wallSeconds: null,
    spread: null,
  };
}

/** Holds a finished replay of a real trace against the reference figures at its checkpoints. */
export function checkReplay(row: Replay): Replay {
  const references = findRealTrace(row.dataset, row.provenance)?.references ?? [];
  const met = references.filter(({ updates }) => censusAfter(row, updates));
  for (const reference of met) {
    const found = censusAfter(row, reference.updates)!;
    const key = CENSUS_KEYS.find((name) => (reference[name] ?? found[name]) !== found[name]);
    if (!key) continue;
    const reason = `after ${found.updates} updates ${key} is ${found[key]}, and the reference is ${reference[key]}`;
    return { ...replayMarkedWrong(row, reason), matchesReference: false };
  }
  return met.length > 0 ? { ...row, matchesReference: true } : row;
}

function differenceInAnswers(row: Replay, other: Replay, answersOf: AnswersOf): string {
  const [own, theirs] = [answersOf(row), answersOf(other)];
  if (!own || !theirs) return `its answers differ from those of ${other.engine}`;
  const at = [...own, Infinity].findIndex((update, i) => update !== (theirs[i] ?? Infinity));
  const [mine = Infinity, others = Infinity] = [own[at], theirs[at]];
  return mine < others
    ? `at update ${mine} it finds a loop, and ${other.engine} finds none`
    : `at update ${others} it finds no loop, and ${other.engine} finds one`;
}

/** Holds engines against each other at every update and at every checkpoint. */
export function crossCheckReplays(rows: readonly Replay[], answersOf: AnswersOf = () => undefined): Replay[] {
  const reasons = new Map<Replay, string>();
  for (const group of finishedByInput(rows)) {
    for (const [row, other] of outvoted(group, ({ answersSha256 }) => answersSha256, isOurs))
      reasons.set(row, differenceInAnswers(row, other, answersOf));
    for (const updates of new Set(group.flatMap(({ checkpoints }) => checkpoints.map((one) => one.updates)))) {
      for (const key of CENSUS_KEYS) {
        const count = (row: Replay): number | null => censusAfter(row, updates)?.[key] ?? null;
        for (const [row, other] of outvoted(group, count, isOurs).filter(([loser]) => !reasons.has(loser)))
          reasons.set(row, `after ${updates} updates ${key} is ${count(row)}, and ${other.engine} has ${count(other)}`);
      }
    }
  }
  return rows.map((row) => (reasons.has(row) ? replayMarkedWrong(row, reasons.get(row)!) : row));
}
