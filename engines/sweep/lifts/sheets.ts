// For step 7 of docs/sweep.md. A sheet maps some paths of one block to their images in another.

import { withRoom } from '../../shared/tables/arrays.js';

/** This bit of an image says that some PEC lies between it and its path. */
export const INDIRECT = 1 << 31;
const HEADER = 2;

/** A sheet is a run of `items` with a path and its image in turn, and is known by where that starts. */
export class Sheets {
  items: Int32Array = new Int32Array(64);
  length = 0;

  /** Starts a sheet with room for this many paths. No other may be opened before it is closed. */
  open(paths: number): number {
    const sheet = this.length + HEADER;
    // This is the sweep's largest table after its results. Room that is never touched costs nothing, and copying does.
    if (sheet + 2 * paths > this.items.length) this.items = withRoom(this.items, 4 * sheet + 2 * paths);
    return sheet;
  }

  close(sheet: number, end: number, direct: number): void {
    this.items[sheet - 2] = direct;
    this.items[sheet - 1] = this.length = end;
  }

  end(sheet: number): number {
    return this.items[sheet - 1]!;
  }

  paths(sheet: number): number {
    return (this.items[sheet - 1]! - sheet) >> 1;
  }

  /** The sheet that was opened after this one. */
  next(sheet: number): number {
    return this.end(sheet) + HEADER;
  }

  /** How many images are not INDIRECT. */
  direct(sheet: number): number {
    return this.items[sheet - 2]!;
  }
}
