// The work of `replay`: to follow a trace of updates.

import { createHash } from 'node:crypto';
import { serialize } from 'node:v8';
import { z } from 'zod';
import { REPLAYERS } from '../../../engines/registry.js';
import { ADDRESSES } from '../../../engines/replayer.js';
import { lengthOf } from '../../../engines/shared/replay/trace.js';
import { checkReplay, REPLAYS } from '../../record/replays.js';
import { type Replay, wholeNumber } from '../../record/schema.js';
import type { ReplayAnswer, ReplayTask } from '../sampling/passes.js';
import { checked } from '../supervisor/engine-reports.js';
import { replayByExecutable } from './replay-executable.js';
import type { Work } from './work.js';

const census = z.object({ classes: wholeNumber.min(1), loopingAddresses: wholeNumber.max(ADDRESSES) });

/** The updates after which an engine of this run found a loop, by their hash. A record holds only the hash. */
const loopsByHash = new Map<string | null, readonly number[]>();

function firstDifference(row: Replay, other: Replay): string | undefined {
  const [own, theirs] = [loopsByHash.get(row.answersSha256), loopsByHash.get(other.answersSha256)];
  if (!own || !theirs) return undefined;
  const at = [...own, Infinity].findIndex((update, i) => update !== (theirs[i] ?? Infinity));
  const [mine = Infinity, others = Infinity] = [own[at], theirs[at]];
  return mine < others
    ? `at update ${mine} it finds a loop, and ${other.engine} finds none`
    : `at update ${others} it finds no loop, and ${other.engine} finds one`;
}

export const REPLAY: Work<ReplayTask, Replay> = {
  name: 'replay',
  kind: REPLAYS,
  builtIn: REPLAYERS.map(({ id }) => ({ id, groups: ['all'] })),

  factsOf: ({ trace }) => ({
    updates: lengthOf(trace),
    inputSha256: createHash('sha256')
      .update(JSON.stringify([trace.network, trace.entries]))
      .update(trace.rules)
      .update(trace.updates)
      .digest('hex'),
  }),

  isComplete: ({ status, checkpoints }, task) =>
    status !== 'ok' || task.checkpoints.every((wanted) => checkpoints.some(({ updates }) => updates === wanted)),

  forWorker: ({ task }) => ({ input: serialize(task) }),

  measureExecutable: replayByExecutable,

  finished({ answer, timing }, { task: { trace, checkpoints } }) {
    const { latencyMicros, loops, censuses, censusSeconds } = answer as ReplayAnswer;
    const counts = checked(z.array(census).length(checkpoints.length), censuses, 'bad census');
    const answersSha256 = createHash('sha256').update(loops.join()).digest('hex');
    loopsByHash.set(answersSha256, loops);
    const microsEach = (seconds: number): number => (1e6 * seconds) / lengthOf(trace);
    return {
      loopingUpdates: loops.length,
      answersSha256,
      checkpoints: counts.map((own, i) => ({ updates: checkpoints[i]!, ...own })),
      meanMicros: microsEach(timing.buildSeconds),
      medianMicros: latencyMicros.p50,
      p99Micros: latencyMicros.p99,
      maxMicros: latencyMicros.p100,
      latencyMicros,
      firstMeanMicros: microsEach(timing.firstRunSeconds),
      censusSeconds,
    };
  },

  failed: ({ tracker: { progress } }) => ({ updatesDone: progress && Math.floor(progress.done) }),

  check: checkReplay,

  describeDifference: ({ standsFor }, row, other) => (standsFor ? firstDifference(row, other) : undefined),
};
