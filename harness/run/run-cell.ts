import type { MatchSet } from '../../engines/shared/elements/match-set.js';
import { checkRow } from '../record/check-counts.js';
import { makeResult, type Result } from '../record/schema.js';
import type { Contender } from './contenders.js';
import type { RunSettings } from './messages.js';
import { RunFailure, timedOut } from './run-failure.js';
import type { SharedSlot } from './shared-builds.js';
import type { Tracker } from './tracker.js';

export type InputFacts = Pick<Result, 'dataset' | 'provenance' | 'rules' | 'distinct' | 'inputSha256'>;

/** One engine on one dataset. However the engine ends, the outcome is a row. */
export async function runCell(
  facts: InputFacts,
  matches: MatchSet,
  contender: Contender,
  settings: RunSettings,
  tracker: Tracker,
  shared?: SharedSlot,
): Promise<Result> {
  const { timeoutSeconds, fieldOrder } = settings;
  const known = (): InputFacts &
    Pick<Result, 'engine' | 'timeoutSeconds' | 'idleMemoryMiB' | 'threads' | 'buildFrom' | 'yields'> => ({
    ...facts,
    engine: contender.id,
    timeoutSeconds,
    idleMemoryMiB: tracker.idleMemoryMiB,
    threads: tracker.threads,
    buildFrom: shared?.donor?.engine ?? null,
    yields: contender.declaration?.yields ?? null,
  });
  try {
    const { counts, timing, peakMemoryMiB } = await contender.run(matches, settings, tracker, shared);
    // A very short limit can pass before the timer fires.
    if (timing.firstRunSeconds > timeoutSeconds) throw timedOut(timeoutSeconds);
    const row = makeResult({
      ...known(),
      status: 'ok',
      ...counts,
      ...timing,
      cpuSeconds: timing.cpuSeconds === null ? null : timing.cpuSeconds + (shared?.donor?.cpuSeconds ?? 0),
      peakMemoryMiB: peakMemoryMiB && Math.max(peakMemoryMiB, shared?.donor?.peakMemoryMiB ?? 0),
    });
    return checkRow(row, fieldOrder === undefined);
  } catch (error) {
    if (!(error instanceof RunFailure)) throw error;
    const { status, message, tooMany } = error;
    return makeResult({
      ...known(),
      status,
      reason: message,
      tooMany,
      ...(status === 'timeout' || status === 'out-of-memory' ? tracker.howFar() : {}),
    });
  }
}
