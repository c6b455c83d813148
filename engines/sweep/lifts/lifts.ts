// Step 7 of docs/sweep.md. To lift a PEC on an axis is to swap its cell there for a larger one, and take the smallest PEC
// around the result. Every Hasse edge is a lift on the first axis where its two ends differ, and the cardinalities follow
// from the lifts by subtraction. Only lifts that leave the earlier axes alone are needed, so they belong to a state.

import { IntList } from '../../shared/tables/arrays.js';
import type { Axis } from '../axes/axis.js';
import type { Layer } from '../graph/layer.js';
import { type EdgesAround, edgesAround } from './edges-around.js';

/**
 * The lifts of an edge's block come in sheets. A sheet says where its images start, one for each path of the block, the
 * offset of the block that they lie in, and how often each path's packets are subtracted from those of its image.
 */
export const SHEET = 3;
export const IMAGES = 0;
export const OFFSET = 1;
export const TIMES = 2;
export const NO_LIFTS = 0;

/** The lifts of one layer, in lists. Edges of a state that have the same lifts share a list. */
export class Lifts {
  /** For each state and one more, the paths in the blocks of the states before it. */
  readonly starts: Int32Array;
  /** For each edge, the paths that come before it in its state's block. */
  readonly offsets: Int32Array;
  readonly listOf: Int32Array;
  /** List `l` is `sheets` from `firstSheet[l]` up to `firstSheet[l + 1]`. Lists are numbered in order of first use. */
  readonly firstSheet = new IntList();
  readonly sheets = new IntList();
  readonly around: EdgesAround;

  constructor(
    readonly layer: Layer,
    readonly axis: Axis,
    readonly targetPecs: readonly number[],
    /** An image is a path counted from 1, or 0 for none. It is negated if some PEC lies between the two. */
    readonly images: IntList,
  ) {
    const { firstEdge, edgeTargets, pecs } = layer;
    this.around = edgesAround(layer, axis);
    this.listOf = new Int32Array(edgeTargets.length);
    this.offsets = new Int32Array(edgeTargets.length);
    this.starts = new Int32Array(pecs.length + 1);
    for (let state = 0; state < pecs.length; state++) {
      this.starts[state + 1] = this.starts[state]! + pecs[state]!;
      for (let edge = firstEdge.items[state]! + 1; edge < firstEdge.items[state + 1]!; edge++)
        this.offsets[edge] = this.offsets[edge - 1]! + this.sizeOf(edge - 1);
    }
    this.firstSheet.push(0);
    this.endList();
  }

  /** The number of paths that start with this edge. */
  sizeOf(edge: number): number {
    return this.targetPecs[this.layer.edgeTargets.items[edge]!]!;
  }

  addSheet(images: number, offset: number, times: number): void {
    this.sheets.push(images);
    this.sheets.push(offset);
    this.sheets.push(times);
  }

  /** Returns where its images start. */
  addEmptySheet(paths: number, offset: number, times: number): number {
    const { images } = this;
    this.addSheet(images.length, offset, times);
    images.reserve(paths);
    images.length += paths;
    return images.length - paths;
  }

  /** Makes a list of the sheets since the last one. */
  endList(): number {
    this.firstSheet.push(this.sheets.length);
    return this.firstSheet.length - 2;
  }
}
