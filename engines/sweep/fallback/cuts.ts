// What the full descent finds. For each PEC: its element, its holders, which are the rules that contain it, and its cuts. A cut is
// a rule that overlaps the PEC without containing it, and the PEC that is their intersection.

import type { Packing } from '../../shared/elements/packing.js';
import { type IntList, withRoom } from '../../shared/tables/arrays.js';

/** A table is replaced when it grows. */
export class Cuts {
  size = 0;
  rows: Int32Array;
  /** PEC `p` has `holders` from `firstHolder[p]` up to `firstHolder[p + 1]`: those of its parent, and then those that it gained. */
  firstHolder: Int32Array;
  holders: Int32Array = new Int32Array(64);
  /** Likewise its cuts, in ascending order of rule. Each is the rule and then the intersection. */
  firstCut: Int32Array;
  cuts: Int32Array = new Int32Array(64);

  constructor(
    readonly packing: Packing,
    readonly rules: number,
  ) {
    // Every rule is a PEC.
    this.firstHolder = new Int32Array(rules + 2);
    this.firstCut = new Int32Array(rules + 2);
    this.rows = new Int32Array((rules + 2) * packing.width);
  }

  /** Returns the new PEC, whose cuts are still to be written. */
  add(row: Int32Array, parent: number, { items, length }: IntList, cutCount: number): number {
    const pec = this.size++;
    if (pec + 1 === this.firstCut.length) this.makeRoom();
    const { rows, firstHolder, firstCut } = this;
    for (let i = 0, start = pec * row.length; i < row.length; i++) rows[start + i] = row[i]!;
    firstCut[pec + 1] = firstCut[pec]! + 2 * cutCount;
    if (firstCut[pec + 1]! > this.cuts.length) this.cuts = withRoom(this.cuts, firstCut[pec + 1]!);
    const parentsEnd = firstHolder[parent + 1]!;
    let next = firstHolder[pec]!;
    const end = next + parentsEnd - firstHolder[parent]! + length;
    if (end > this.holders.length) this.holders = withRoom(this.holders, end);
    const { holders } = this;
    for (let at = firstHolder[parent]!; at < parentsEnd; at++) holders[next++] = holders[at]!;
    for (let i = 0; i < length; i++) holders[next++] = items[i]!;
    firstHolder[pec + 1] = end;
    return pec;
  }

  private makeRoom(): void {
    this.firstCut = withRoom(this.firstCut, this.size + 1);
    this.firstHolder = withRoom(this.firstHolder, this.firstCut.length);
    this.rows = withRoom(this.rows, this.firstCut.length * this.packing.width);
  }

  /** Sets the marks of a PEC's holders, but for the first `skipped`. */
  markHolders(pec: number, skipped: number, marks: Uint8Array, mark: number): void {
    const { firstHolder, holders } = this;
    for (let at = firstHolder[pec]! + skipped; at < firstHolder[pec + 1]!; at++) marks[holders[at]!] = mark;
  }
}
