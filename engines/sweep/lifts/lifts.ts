// Step 7 of docs/sweep.md. To lift a PEC on an axis is to swap its cell there for a larger one, and take the smallest PEC
// around the result. Every Hasse edge is a lift on the first axis where its two ends differ, and the cardinalities follow
// from the lifts by subtraction. Only lifts that leave the earlier axes alone are needed, so they belong to a state.

import { identity, runningTotals, withRoom } from '../../shared/tables/arrays.js';
import { sortByKey } from '../../shared/tables/radix-sort.js';
import type { Blocks } from './blocks.js';
import type { Sheets } from './sheets.js';

/** The family of the edges that have no other around them. */
export const UNLIFTED = 0;

/** The lifts of one layer. The edges of a state that have the same target and the same edges around them are a family. */
export class Lifts {
  count = 0;
  familyCount = 1;
  readonly familyOf: Int32Array;
  /** Family `f` has the edges `members[firstMember[f]]` up to `members[firstMember[f + 1]]`. */
  readonly firstMember: Int32Array;
  members: Int32Array = new Int32Array(0);
  /** Family `f` has the lifts `firstLift[f]` up to `firstLift[f + 1]`. */
  readonly firstLift: Int32Array;
  /** A lift takes the block of each edge in a family, by a sheet, into the block of an upper edge. */
  families: Int32Array = new Int32Array(0);
  sheetOf: Int32Array = new Int32Array(0);
  uppers: Int32Array = new Int32Array(0);
  /** How often each path's packets are subtracted from those of its image. */
  times: Int32Array = new Int32Array(0);
  /** For each edge the last lift into it, and for each lift the one before it into the same edge, or -1. */
  readonly lastInto: Int32Array;
  earlier: Int32Array = new Int32Array(0);

  constructor(
    readonly blocks: Blocks,
    readonly sheets: Sheets,
  ) {
    const edges = blocks.values.length;
    this.familyOf = new Int32Array(edges).fill(UNLIFTED);
    this.firstMember = new Int32Array(edges + 2);
    this.firstLift = new Int32Array(edges + 2);
    this.lastInto = new Int32Array(edges).fill(-1);
    this.makeRoom(edges);
  }

  private makeRoom(lifts: number): void {
    this.families = withRoom(this.families, lifts);
    this.sheetOf = withRoom(this.sheetOf, lifts);
    this.uppers = withRoom(this.uppers, lifts);
    this.times = withRoom(this.times, lifts);
    this.earlier = withRoom(this.earlier, lifts);
  }

  add(sheet: number, upper: number, times: number): void {
    const lift = this.count++;
    if (lift === this.uppers.length) this.makeRoom(lift + 1);
    this.earlier[lift] = this.lastInto[upper]!;
    this.lastInto[upper] = lift;
    this.families[lift] = this.familyCount;
    this.sheetOf[lift] = sheet;
    this.uppers[lift] = upper;
    this.times[lift] = times;
  }

  /** Makes a family of the lifts since the last one. */
  endFamily(): number {
    this.firstLift[this.familyCount + 1] = this.count;
    return this.familyCount++;
  }

  join(edge: number, family: number): void {
    this.familyOf[edge] = family;
    this.firstMember[family + 1]!++;
  }

  /** To be called when each edge has joined its family. */
  listMembers(): void {
    const { familyOf } = this;
    runningTotals(this.firstMember.subarray(0, this.familyCount + 1));
    this.members = sortByKey(identity(familyOf.length), familyOf, 32 - Math.clz32(this.familyCount));
  }
}
