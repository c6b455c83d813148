// The docs' table of what users wait for.

import { formatCount, MISSING } from '../../harness/report/counts.js';
import { formatAmount } from '../../harness/report/numbers.js';
import type { StoredWait, Wait } from '../bench-waits.js';
import { grid } from './grid.js';

const seconds = (wait: Wait | undefined): string =>
  wait === undefined ? MISSING : wait.seconds === null ? 'timeout' : formatAmount(wait.seconds);

export function waitTable(waits: readonly StoredWait[]): string {
  return grid(
    ['Feature', 'Input', 'Command (s)', 'Library (s)', 'MiB', 'At 602ee49 (s, MiB)'],
    waits.map(({ feature, input, command, library, older }) => [
      feature,
      input,
      seconds(command),
      seconds(library),
      formatCount((command ?? library)!.peakMemoryMiB),
      older ? `${seconds(older)}, ${formatCount(older.peakMemoryMiB)}` : MISSING,
    ]),
  );
}
