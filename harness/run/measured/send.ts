import { writeSync } from 'node:fs';
import type { Message } from '../protocol.js';
import { REPORT_FD } from '../protocol.js';

/** To the supervising process. Synchronous, because an engine never yields to the event loop. */
export function send(message: Message): void {
  for (let bytes = Buffer.from(`${JSON.stringify(message)}\n`); bytes.length > 0; ) {
    try {
      bytes = bytes.subarray(writeSync(REPORT_FD, bytes));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') process.exit(1);
    }
  }
}
