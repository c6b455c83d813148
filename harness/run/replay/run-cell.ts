import { createHash } from 'node:crypto';
import { z } from 'zod';
import { ADDRESSES } from '../../../engines/replayer.js';
import { lengthOf } from '../../../engines/shared/replay/trace.js';
import { checkReplay } from '../../record/check-replays.js';
import { type Checkpoint, explain, makeReplay, type Replay, wholeNumber } from '../../record/schema.js';
import type { ReplayTask, RunSettings } from '../messages.js';
import { RunFailure, timedOut } from '../run-failure.js';
import type { Tracker } from '../tracker.js';
import type { ReplayContender } from './contenders.js';

const census = z.object({ classes: wholeNumber.min(1), loopingAddresses: wholeNumber.max(ADDRESSES) });

function checkedCensuses(censuses: readonly unknown[], checkpoints: readonly number[]): Checkpoint[] {
  const { data, error } = z.array(census).length(checkpoints.length).safeParse(censuses);
  if (error) throw new RunFailure('error', `bad census: ${explain(error)}`);
  return data.map((counts, i) => ({ updates: checkpoints[i]!, ...counts }));
}

/** One engine on one trace. However the engine ends, the outcome is a row. `loops` are its answers, if it finished. */
export async function runReplayCell(
  facts: Pick<Replay, 'dataset' | 'provenance' | 'inputSha256'>,
  task: ReplayTask,
  contender: ReplayContender,
  settings: RunSettings,
  tracker: Tracker,
): Promise<{ row: Replay; loops?: readonly number[] }> {
  const { timeoutSeconds } = settings;
  const updates = lengthOf(task.trace);
  const known = { ...facts, engine: contender.id, updates, timeoutSeconds };
  try {
    const { timing, latencyMicros, loops, censuses, peakMemoryMiB } = await contender.run(task, settings, tracker);
    // A very short limit can pass before the timer fires.
    if (timing.firstRunSeconds > timeoutSeconds) throw timedOut(timeoutSeconds);
    const { samples, spread, fastestShare, warm, wallSeconds, calibrationSeconds } = timing;
    const row = makeReplay({
      ...known,
      status: 'ok',
      loopingUpdates: loops.length,
      answersSha256: createHash('sha256').update(loops.join()).digest('hex'),
      checkpoints: checkedCensuses(censuses, task.checkpoints),
      meanMicros: (1e6 * timing.buildSeconds) / updates,
      medianMicros: latencyMicros.p50,
      p99Micros: latencyMicros.p99,
      maxMicros: latencyMicros.p100,
      latencyMicros,
      firstMeanMicros: (1e6 * timing.firstRunSeconds) / updates,
      samples,
      spread,
      fastestShare,
      warm,
      wallSeconds,
      calibrationSeconds,
      peakMemoryMiB,
      idleMemoryMiB: tracker.idleMemoryMiB,
    });
    return { row: checkReplay(row), loops };
  } catch (error) {
    if (!(error instanceof RunFailure)) throw error;
    const updatesDone = tracker.progress && Math.floor(tracker.progress.done);
    return { row: makeReplay({ ...known, status: error.status, reason: error.message, updatesDone }) };
  }
}
