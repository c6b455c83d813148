import type { Watch } from '../../rules/model/watch.js';
import { formatCount } from '../report/counts.js';
import { showStatus, warn } from './output.js';

const QUIET_SECONDS = 2;
/** A terminal's line is overwritten, while a log gets a new line each time. */
const SECONDS_BETWEEN = { terminal: 0.2, log: 10 };

/** Shows on standard error how an analysis is getting on, once it has run for a while. */
export function analysisProgress(): NonNullable<Watch['onProgress']> {
  let nextAt = QUIET_SECONDS;
  return ({ task, done, total }) => {
    const seconds = process.uptime();
    if (seconds < nextAt) return;
    const { isTTY } = process.stderr;
    const share = total === undefined ? `${formatCount(BigInt(done))} steps` : `${Math.floor((100 * done) / total)}%`;
    (isTTY ? showStatus : warn)(`${task}: ${share}, ${seconds.toFixed(0)} s`);
    nextAt = seconds + SECONDS_BETWEEN[isTTY ? 'terminal' : 'log'];
  };
}
