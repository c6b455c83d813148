import { CENSUS_KEYS, censusAfter } from '../record/check-replays.js';
import { makeResult, type Replay, type Result } from '../record/schema.js';

/** A pass over the trace stands in for a build, so that its time and memory meet the same gate. */
export function asResult(replay: Replay): Result {
  const { dataset, provenance, engine, status, samples, spread, fastestShare, peakMemoryMiB } = replay;
  const seconds = (micros: number | null): number | null => micros && (micros * (replay.updates ?? 1)) / 1e6;
  return makeResult({
    dataset,
    provenance,
    engine,
    status,
    samples,
    spread,
    fastestShare,
    peakMemoryMiB,
    buildSeconds: seconds(replay.meanMicros),
    firstRunSeconds: seconds(replay.firstMeanMicros),
    calibrationSeconds: replay.calibrationSeconds,
    inputSha256: replay.inputSha256,
  });
}

/** Checkpoints that only one of the runs has are not compared. */
export function changesInReplay(was: Replay, is: Replay): string[] {
  const totals = (['updates', 'loopingUpdates'] as const)
    .filter((key) => was[key] !== null && was[key] !== is[key])
    .map((key) => `${key} changed from ${was[key]} to ${is[key]}`);
  const answers = totals.length === 0 && was.answersSha256 !== null && was.answersSha256 !== is.answersSha256;
  const censuses = was.checkpoints.flatMap((before) => {
    const after = censusAfter(is, before.updates) ?? before;
    return CENSUS_KEYS.filter((key) => before[key] !== after[key]).map(
      (key) => `${key} after ${before.updates} updates changed from ${before[key]} to ${after[key]}`,
    );
  });
  return [...totals, ...(answers ? ['the updates that make a loop changed'] : []), ...censuses];
}
