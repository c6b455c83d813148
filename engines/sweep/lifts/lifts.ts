// Step 7 of docs/sweep.md. To lift a PEC on an axis is to swap its cell there for a larger one, and take the smallest PEC
// around the result. Every Hasse edge is a lift on the first axis where its two ends differ, and the cardinalities follow
// from the lifts by subtraction. Only lifts that leave the earlier axes alone are needed, so they belong to a state.

import { IntList, runningTotals } from '../../shared/tables/arrays.js';
import type { Blocks } from './blocks.js';
import type { Sheets } from './sheets.js';

/** The family of the edges that have no other around them. */
export const UNLIFTED = 0;

/** The lifts of one layer. The edges of a state that have the same target and the same edges around them are a family. */
export class Lifts {
  readonly familyOf: Int32Array;
  /** Family `f` has the edges `members[firstMember[f]]` up to `members[firstMember[f + 1]]`. */
  firstMember: Int32Array = new Int32Array(0);
  readonly members: Int32Array;
  /** Family `f` has the lifts `firstLift[f]` up to `firstLift[f + 1]`. */
  readonly firstLift = new IntList();
  /** A lift takes the block of each edge in a family, by a sheet, into the block of an upper edge. */
  readonly families = new IntList();
  readonly sheetOf = new IntList();
  readonly uppers = new IntList();
  /** How often each path's packets are subtracted from those of its image. */
  readonly times = new IntList();
  /** For each edge the last lift into it, and for each lift the one before it into the same edge, or -1. */
  readonly lastInto: Int32Array;
  readonly earlier = new IntList();

  constructor(
    readonly blocks: Blocks,
    readonly sheets: Sheets,
  ) {
    const edges = blocks.values.length;
    this.familyOf = new Int32Array(edges).fill(UNLIFTED);
    this.members = new Int32Array(edges);
    this.lastInto = new Int32Array(edges).fill(-1);
    this.firstLift.push(0);
    this.endFamily();
  }

  add(sheet: number, upper: number, times: number): void {
    this.earlier.push(this.lastInto[upper]!);
    this.lastInto[upper] = this.families.length;
    this.families.push(this.firstLift.length - 1);
    this.sheetOf.push(sheet);
    this.uppers.push(upper);
    this.times.push(times);
  }

  /** Makes a family of the lifts since the last one. */
  endFamily(): number {
    this.firstLift.push(this.families.length);
    return this.firstLift.length - 2;
  }

  /** To be called when each edge has its family. */
  listMembers(): void {
    const { familyOf, members } = this;
    const ends = new Int32Array(this.firstLift.length);
    for (let edge = 0; edge < familyOf.length; edge++) ends[familyOf[edge]!]!++;
    runningTotals(ends);
    for (let edge = familyOf.length - 1; edge >= 0; edge--) members[--ends[familyOf[edge]!]!] = edge;
    this.firstMember = ends;
  }
}
