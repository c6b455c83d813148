// Step 1 of docs/sweep.md. On each axis, the values of the rules in play are closed under intersection. Every value of that
// closure is a cell.

import { withRoom } from '../../shared/tables/arrays.js';
import type { Bounds } from './bounds.js';
import { WILDCARD_VALUE } from './bounds.js';

/** Cells stand in the order of their axis. So cell 0 is the wildcard, and a cell comes after its parents, the smallest around it. */
export class Cells {
  count = 0;
  values: Int32Array = new Int32Array(0);
  /** Cell `c` has the links `firstParent[c]` up to `firstParent[c + 1]`, and each leads to `parents[link]`. */
  firstParent: Int32Array = new Int32Array(0);
  parents: Int32Array = new Int32Array(0);
  /** 1 where smaller cells hold all of a cell's points. */
  covered: Uint8Array = new Uint8Array(0);
  /** Whether any two cells are nested or disjoint. */
  areNested = true;
  /**
   * A link's separators are the rules' values that contain its cell but not its parent. The cell's own value is always
   * one. Unless the cells are nested there can be others, and these are those values, link by link.
   */
  readonly separators: (readonly number[])[] = [];
  /** For each cell, the first point that no cell inside it has been seen to hold. */
  private uncovered: Int32Array = new Int32Array(0);

  makeRoom(cells: number, links: number): void {
    if (cells >= this.firstParent.length) {
      this.firstParent = withRoom(this.firstParent, cells + 1);
      this.values = new Int32Array(this.firstParent.length);
      this.covered = new Uint8Array(this.firstParent.length);
      this.uncovered = new Int32Array(this.firstParent.length);
    }
    if (links > this.parents.length) this.parents = withRoom(this.parents, links);
  }

  /**
   * If the values are nested or disjoint, as prefixes always are, closing them adds nothing: they are the cells, and form a
   * tree. Gives up, with false, if they are not, or if one has gaps.
   */
  nest(bounds: Bounds, given: Int32Array, start: number, end: number): boolean {
    this.makeRoom(1 + ((end - start) >> 1), (end - start) >> 1);
    const { values, firstParent, parents, covered, uncovered } = this;
    const { firsts, lasts } = bounds;
    uncovered[0] = firsts[0]!;
    covered[0] = firstParent[1] = 0;
    let count = 1;
    for (let i = start < end && given[start] === WILDCARD_VALUE ? start + 2 : start; i < end; i += 2, count++) {
      const value = given[i]!;
      const first = firsts[value]!;
      const last = lasts[value]!;
      // The previous cell and those around it are the stack.
      let parent = count - 1;
      while (lasts[values[parent]!]! < first) parent = parents[parent - 1]!;
      const parentsLast = lasts[values[parent]!]!;
      if (last > parentsLast || (bounds.hasGaps && bounds.isGapped(value))) return false;
      values[count] = value;
      parents[count - 1] = parent;
      firstParent[count + 1] = count;
      covered[count] = 0;
      uncovered[count] = first;
      if (uncovered[parent] !== first) continue;
      if (last === parentsLast) covered[parent] = 1;
      else uncovered[parent] = last + 1;
    }
    this.count = count;
    this.areNested = true;
    return true;
  }
}
