import { findRealTrace, type TraceInput } from '../../../datasets/catalogue/traces.js';
import { lengthOf, type UpdateTrace } from '../../../engines/shared/replay/trace.js';
import { crossCheckReplays } from '../../record/check-replays.js';
import { cellKey } from '../../record/rows.js';
import { makeReplay, type Replay } from '../../record/schema.js';
import { traceFingerprint } from '../fingerprint.js';
import type { CellObserver } from '../matrix.js';
import type { RunSettings } from '../messages.js';
import { Tracker } from '../tracker.js';
import type { ReplayContender } from './contenders.js';
import { runReplayCell } from './run-cell.js';

export interface ReplayMatrix {
  readonly inputs: readonly TraceInput[];
  readonly contenders: readonly ReplayContender[];
  /** In the place of each trace's own. */
  readonly checkpoints?: readonly number[];
  readonly warn: (message: string) => void;
}

function checkpointsOf({ id, provenance }: TraceInput, trace: UpdateTrace, matrix: ReplayMatrix): number[] {
  const references = findRealTrace(id, provenance)?.references ?? [];
  const wanted = matrix.checkpoints ?? [...trace.checkpoints, ...references.map(({ updates }) => updates)];
  const end = lengthOf(trace);
  const beyond = wanted.filter((updates) => updates > end);
  if (beyond.length > 0) matrix.warn(`${id} has ${end} updates, so there is no checkpoint at ${beyond.join(' or ')}.`);
  return [...new Set([...wanted.filter((updates) => updates < end), end])].sort((a, b) => a - b);
}

/** Runs the cells one at a time, so that each has the machine to itself. */
export async function runReplays(
  matrix: ReplayMatrix,
  settings: RunSettings,
  observer: CellObserver<Replay>,
): Promise<Replay[]> {
  let finished: Replay[] = [];
  for (const input of matrix.inputs) {
    const { id: dataset, provenance } = input;
    const answers = new Map<Replay, readonly number[] | undefined>();
    const checked = (): Replay[] => crossCheckReplays([...answers.keys()], (row) => answers.get(row));
    const finish = (row: Replay, loops?: readonly number[]): void => {
      answers.set(row, loops);
      const rows = checked();
      observer.finished(rows.at(-1), [...finished, ...rows]);
    };
    if ('load' in input) {
      const trace = await input.load();
      const task = { trace, checkpoints: checkpointsOf(input, trace, matrix) };
      const facts = { dataset, provenance, inputSha256: traceFingerprint(trace) };
      for (const contender of matrix.contenders) {
        const tracker = new Tracker();
        observer.started(cellKey({ dataset, engine: contender.id }), tracker);
        const { row, loops } = await runReplayCell(facts, task, contender, settings, tracker);
        finish(row, loops);
      }
    } else {
      for (const { id: engine } of matrix.contenders)
        finish(makeReplay({ dataset, provenance, engine, status: 'unavailable', reason: input.unavailable }));
    }
    const rows = checked();
    finished = [...finished, ...rows];
    observer.datasetFinished(rows);
  }
  return finished;
}
