// A shared first phase in a file: the length of a header, the header, and then each array as it lies in memory.

import { readSync, writeSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import type { SharedBuild } from '../../engines/engine.js';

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

/** False if it could not be written, to a full disk say. The other engines then build for themselves. */
export function writeShared(fd: number, { arrays, rest }: SharedBuild): boolean {
  const header = serialize([arrays.map(({ length }) => length), rest]);
  try {
    [Int32Array.of(header.length), header, ...arrays].forEach(transfers(fd, writeSync));
    return true;
  } catch {
    return false;
  }
}

export function readShared(fd: number): SharedBuild {
  const fill = transfers(fd, readSync);
  const next = <T extends ArrayBufferView>(array: T): T => {
    fill(array);
    return array;
  };
  const [lengths, rest]: [number[], unknown] = deserialize(next(new Uint8Array(next(new Int32Array(1))[0]!)));
  return { arrays: lengths.map((length) => next(new Int32Array(length))), rest };
}
