// Three engines differ from #PEC only in their second phase. After a long run, #PEC leaves its diagram in a scratch file,
// and they go on from there. The file holds the length of a header, the header, and each array as it lies in memory.

import { fstatSync, ftruncateSync, readSync, writeSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import type { SharedBuild } from '../../../engines/engine.js';

/** A first phase, and what it cost the engine that made it. */
export interface StoredBuild extends SharedBuild {
  readonly cost: { readonly seconds: number; readonly cpuSeconds: number; readonly peakMemoryMiB: number };
}

const LARGEST_TRANSFER = 2 ** 30;

/** Moves one array after another, from the start of the file. */
function transfers(fd: number, move: typeof readSync | typeof writeSync): (array: ArrayBufferView) => void {
  let position = 0;
  return ({ buffer, byteOffset, byteLength }) => {
    for (let done = 0; done < byteLength; ) {
      const part = new Uint8Array(buffer, byteOffset + done, Math.min(LARGEST_TRANSFER, byteLength - done));
      const moved = (move as typeof readSync)(fd, part, 0, part.length, position);
      if (moved === 0) throw new Error('the shared first phase is cut off');
      done += moved;
      position += moved;
    }
  };
}

/** If the disk is full, say, the file is left empty, and the other engines build for themselves. */
export function writeBuild(fd: number, key: string, { arrays, ...rest }: StoredBuild): void {
  const header = serialize([key, arrays.map(({ length }) => length), rest]);
  const write = transfers(fd, writeSync);
  try {
    // The length comes last, so that a file which was cut off by a signal has no header.
    for (const array of [Int32Array.of(0), header, ...arrays]) write(array);
    transfers(fd, writeSync)(Int32Array.of(header.length));
  } catch {
    ftruncateSync(fd);
  }
}

/** Undefined unless the file holds the build with this key. */
export function readBuild(fd: number, key: string): StoredBuild | undefined {
  const fill = transfers(fd, readSync);
  const next = <T extends ArrayBufferView>(array: T): T => {
    fill(array);
    return array;
  };
  const headerLength = fstatSync(fd).size > 0 ? next(new Int32Array(1))[0]! : 0;
  if (headerLength === 0) return undefined;
  const [storedKey, lengths, rest]: [string, number[], StoredBuild] = deserialize(next(new Uint8Array(headerLength)));
  return storedKey === key ? { ...rest, arrays: lengths.map((length) => next(new Int32Array(length))) } : undefined;
}
