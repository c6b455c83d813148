// Warm runs repeat one input, so an engine that keeps work from one run to the next would seem to need no time at all.
// Outside engines are therefore tested for it, after their samples have been taken.

import type { Timing } from '../protocol.js';

export interface CarryOverProbe {
  /** Returns a timed run on an input that is as hard as the real one, but has other values. `pattern` is 1, 2 or 3. */
  onUnseenInput(pattern: number): () => Promise<number>;
  /** Whether the engine gives its usual answer to an input that cannot have that answer. */
  ignoresItsInput(): Promise<boolean>;
}

const PATTERNS = [1, 2, 3];
/** A second run on a new input must be this much faster than the first, for every pattern, to rule out chance. */
const REPEAT_SPEED_UP = 3;
/** The processor's caches can explain a difference up to this. */
const SMALLEST_GAIN_SECONDS = 0.00005;
/** An engine whose warm runs gain less than this on its first has not skipped the work. */
const WARM_SPEED_UP = 10;

async function isFasterOnRepeat(probe: CarryOverProbe): Promise<boolean> {
  for (const pattern of PATTERNS) {
    const run = probe.onUnseenInput(pattern);
    const [first, second] = [await run(), await run()];
    if (first < REPEAT_SPEED_UP * second + SMALLEST_GAIN_SECONDS) return false;
  }
  return true;
}

export async function carriesWork(timing: Timing, probe: CarryOverProbe): Promise<boolean> {
  if (!timing.warm) return false;
  const hasSpedUp = timing.firstRunSeconds > WARM_SPEED_UP * (timing.buildSeconds + (timing.emptinessSeconds ?? 0));
  try {
    return (await isFasterOnRepeat(probe)) || (hasSpedUp && (await probe.ignoresItsInput()));
  } catch {
    // An engine that fails on our made-up input has at least not answered from memory.
    return false;
  }
}
