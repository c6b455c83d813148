import { randomUUID } from 'node:crypto';
import { openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

let descriptor: number | undefined;

/** One file with no name, so that nothing is left behind however we end. Undefined if there is nowhere to put it. */
export function scratchFile(): number | undefined {
  if (descriptor !== undefined) return descriptor;
  const path = join(tmpdir(), `pec-bench-${randomUUID()}`);
  try {
    descriptor = openSync(path, 'wx+', 0o600);
    rmSync(path);
  } catch {
    // The engines then share no builds.
  }
  return descriptor;
}
