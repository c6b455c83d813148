// Step 1 of docs/sweep.md. The header is cut into axes, which the sweep takes one after another. On each axis, the
// values of the rules in play are closed under intersection. Every value of that closure is a cell.
import { type IntList, withRoom } from '../../shared/tables/arrays.js';

export const WILDCARD_VALUE = 0;

/** Cell 0 is the wildcard, and a cell comes after its parents, the smallest cells around it. */
export class Cells {
  count = 0;
  values: Int32Array = new Int32Array(0);
  /** Cell `c` has the links `firstParent[c]` up to `firstParent[c + 1]`, and each leads to `parents[link]`. */
  firstParent: Int32Array = new Int32Array(0);
  parents: Int32Array = new Int32Array(0);
  /** 1 where smaller cells hold all of a cell's points. */
  covered: Uint8Array = new Uint8Array(0);
  /**
   * A link's separators are the rules' values that contain its cell but not its parent. The cell's own value is always
   * one. Where values overlap without nesting there can be others, and these are their cells, link by link.
   */
  separators: readonly (readonly number[] | undefined)[] = [undefined];
  /** The cells in ascending order of value id. Without it they are in that order already, which is preorder. */
  byValue: Int32Array | undefined = undefined;
  /** On an axis that keeps its closures, the number of this one. */
  closure = 0;

  makeRoom(cells: number, links: number): void {
    if (cells >= this.firstParent.length) {
      this.firstParent = withRoom(this.firstParent, cells + 1);
      this.values = new Int32Array(this.firstParent.length);
      this.covered = new Uint8Array(this.firstParent.length);
    }
    if (links > this.parents.length) this.parents = withRoom(this.parents, links);
  }
}

/** A field, or a slice of a ternary field, with its values numbered. */
export interface Axis {
  readonly bits: number;
  /** The value of each match. */
  readonly ruleValues: Int32Array;
  readonly valueCount: number;
  /** Closes distinct ascending values. The result may be overwritten by the next call. */
  close(values: IntList): Cells;
  /** The number of points in a value. */
  sizeOf(value: number): bigint;
  overlaps(a: number, b: number): boolean;
  contains(outer: number, inner: number): boolean;
  /**
   * Appends, as ascending half-open spans of ids from `from` on, the values that overlap this one. Only an axis that can
   * list them cheaply has it.
   */
  spansOverlapping?(value: number, from: number, spans: IntList): void;
  /** Writes a value into a packed row, whose bits for this axis are zero. */
  write(value: number, row: Int32Array): void;
  /** The id of a packed row's value, or -1 if it is not known. */
  find(row: Int32Array): number;
}
