import type { IntList } from '../shared/tables/arrays.js';

export const WILDCARD_VALUE = 0;

/**
 * Some values of an axis, closed under intersection, each a cell. Cell 0 is the wildcard, and a cell comes after
 * its parents, the smallest cells around it.
 */
export interface Cells {
  readonly count: number;
  readonly values: Int32Array;
  /** The parents of cell `c` are `parents[firstParent[c]]` up to `parents[firstParent[c + 1]]`. */
  readonly firstParent: Int32Array;
  readonly parents: Int32Array;
  /** 1 where smaller cells hold all of a cell's points. */
  readonly covered: Uint8Array;
  /**
   * Only where values overlap without nesting. For each entry of `parents`, the cells of the given values that
   * contain the child but not that parent. Where values nest, that is the child alone.
   */
  readonly separators?: readonly (readonly number[])[];
  /** The cells in ascending order of value id, if that is not their own order. */
  readonly byValue?: Int32Array;
  /** The points of a cell that no smaller cell holds. */
  ownSize(cell: number): bigint;
}

/** A field, or a slice of a ternary field, with its values numbered. */
export interface Axis {
  readonly bits: number;
  /** The value of each match. */
  readonly ruleValues: Int32Array;
  readonly valueCount: number;
  /** Closes distinct ascending values. The result may be overwritten by the next call. */
  close(values: IntList): Cells;
  contains(outer: number, inner: number): boolean;
  /** Writes a value into a packed row, whose bits for this axis are zero. */
  write(value: number, row: Int32Array): void;
  /** The id of a packed row's value, or -1 if it is not known. */
  find(row: Int32Array): number;
}
