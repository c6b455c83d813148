import type { Failure } from './protocol.js';

/** How a run ended, when it gave no counts. */
export class RunFailure extends Error {
  constructor(
    readonly status: Failure,
    reason: string,
    /** What there were too many of, if it met a limit on the lattice. */
    readonly tooMany?: string,
  ) {
    super(reason);
  }
}

export function timedOut(limitSeconds: number): RunFailure {
  return new RunFailure('timeout', `over the limit of ${limitSeconds} s`);
}
