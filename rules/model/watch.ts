import { runInNewContext } from 'node:vm';
import { LimitError } from '../../engines/shared/elements/limit-error.js';

/** For work that may take long. */
export interface Watch {
  /** In seconds. Past it, a LimitError is thrown. */
  readonly timeout?: number;
  /** Called often. There is no `total` where it is not known. */
  readonly onProgress?: (progress: { readonly task: string; readonly done: number; readonly total?: number }) => void;
}

/** Runs work that never yields, and stops it from outside when its time is up, wherever it is. */
export function inTime<T>({ timeout }: Watch, work: () => T): T {
  if (timeout === undefined) return work();
  try {
    return runInNewContext(
      'work()',
      { work },
      { timeout: Math.min(2 ** 31 - 1, Math.max(1, Math.ceil(1000 * timeout))) },
    );
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT'
      ? new LimitError('seconds', timeout, '--timeout')
      : error;
  }
}
