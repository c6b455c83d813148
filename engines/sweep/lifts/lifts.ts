// Step 7 of docs/sweep.md. To lift a PEC on an axis is to swap its cell there for a larger one, and take the smallest PEC
// around the result. Every Hasse edge is a lift on the first axis where its two ends differ, and the cardinalities follow
// from the lifts by subtraction. Only lifts that leave the earlier axes alone are needed, so they belong to a state.

import { IntList } from '../../shared/tables/arrays.js';
import type { Axis } from '../axes/axis.js';
import type { Layer } from '../graph/layer.js';
import { type EdgesAround, edgesAround } from './edges-around.js';

/** A lift is a path in its edge's block, the path in the state's block that it is lifted to, and a kind. */
export const LIFT = 3;
export const LOWER = 0;
export const UPPER = 1;
export const KIND = 2;
/** The kind is how often the lower path's packets are subtracted from the upper's, or this for once, along a Hasse edge. */
export const IS_COVER = 0;
export const NO_LIFTS = 0;

/** The lifts of one layer, in lists. Edges of a state that have the same lifts share a list. */
export class Lifts {
  /** For each edge, the paths that come before it in its state's block. */
  readonly offsets: Int32Array;
  readonly listOf: Int32Array;
  /** List `l` is `entries` from `firstEntry[l]` up to `firstEntry[l + 1]`. Lists are numbered in order of first use. */
  readonly firstEntry = new IntList();
  readonly entries = new IntList();
  readonly around: EdgesAround;

  constructor(
    readonly layer: Layer,
    readonly axis: Axis,
    readonly targetPecs: readonly number[],
  ) {
    const { firstEdge, edgeTargets, pecs } = layer;
    this.around = edgesAround(layer, axis);
    this.listOf = new Int32Array(edgeTargets.length);
    this.offsets = new Int32Array(edgeTargets.length);
    for (let state = 0; state < pecs.length; state++) {
      for (let edge = firstEdge.items[state]! + 1; edge < firstEdge.items[state + 1]!; edge++)
        this.offsets[edge] = this.offsets[edge - 1]! + this.sizeOf(edge - 1);
    }
    this.firstEntry.push(0);
    this.endList();
  }

  /** The number of paths that start with this edge. */
  sizeOf(edge: number): number {
    return this.targetPecs[this.layer.edgeTargets.items[edge]!]!;
  }

  /** Makes a list of the entries since the last one. */
  endList(): number {
    this.firstEntry.push(this.entries.length);
    return this.firstEntry.length - 2;
  }
}
