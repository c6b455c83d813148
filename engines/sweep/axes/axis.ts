// Step 1 of docs/sweep.md. The header is cut into axes, which the sweep takes one after another.
import type { Bounds } from './bounds.js';
import type { Cells } from './cells.js';

/** A field, or a slice of a ternary field. The rules' values are numbered in the order of `byPlace`. */
export interface Axis {
  readonly bits: number;
  /** The value of each match. */
  readonly ruleValues: Int32Array;
  readonly bounds: Bounds;
  /** Fills `cells` from the rules' distinct values, which stand in ascending order in every other place from `start` up to `end`. */
  close(values: Int32Array, start: number, end: number, cells: Cells): void;
  /** The order of cells, which also takes in the values that closing has added. */
  compare(a: number, b: number): number;
  /** The number of points in a value. */
  sizeOf(value: number): bigint;
  /** For each value, the smallest value around it, or -1. Only an axis whose values are all nested or disjoint has it. */
  parents?(): Int32Array;
  /** Writes a value into a packed row, whose bits for this axis are zero. */
  write(value: number, row: Int32Array): void;
  /** The id of a packed row's value, or -1 if it is not known. */
  find(row: Int32Array): number;
}
