// For steps 7 to 9 of docs/sweep.md. The paths from a state are its block. This says where each path stands in its block,
// and which edges of a state lie around which.

import type { ListPool } from '../../shared/tables/list-pool.js';
import type { Axis } from '../axes/axis.js';
import type { Layer } from '../graph/layer.js';

export class Blocks {
  readonly firstEdge: Int32Array;
  readonly values: Int32Array;
  readonly targets: Int32Array;
  /** For each state and one more, the paths in the blocks of the states before it. */
  readonly starts: Int32Array;
  /** For each edge, the paths that start with it, and the paths that come before those in its state's block. */
  readonly sizes: Int32Array;
  readonly offsets: Int32Array;
  /**
   * For each edge, the nearest one before it in its state that reaches as far to the right, or else an edge before the
   * state. Among prefixes, that is the next larger one.
   */
  readonly wider: Int32Array;
  /** Whether any two values are nested or disjoint. */
  readonly areNested: boolean;
  /** The most paths that start with one edge. */
  largest = 1;

  constructor(
    layer: Layer,
    readonly axis: Axis,
    targetPecs: readonly number[],
  ) {
    const { states } = layer;
    this.firstEdge = new Int32Array(states.count + 1);
    this.values = new Int32Array(states.start(states.count) >> 1);
    this.targets = new Int32Array(this.values.length);
    this.starts = new Int32Array(this.firstEdge.length);
    this.sizes = new Int32Array(this.values.length);
    this.offsets = new Int32Array(this.values.length);
    this.wider = new Int32Array(this.values.length);
    this.areNested = axis.spansOverlapping !== undefined;
    for (let state = 0; state < states.count; state++) this.lay(states, state, targetPecs);
  }

  private lay(states: ListPool, state: number, targetPecs: readonly number[]): void {
    const { values, targets, sizes, offsets, wider } = this;
    const { lasts } = this.axis.bounds;
    const first = this.firstEdge[state]!;
    const end = states.end(state) >> 1;
    let offset = 0;
    for (let edge = first; edge < end; edge++) {
      values[edge] = states.items[2 * edge]!;
      targets[edge] = states.items[2 * edge + 1]!;
      const size = targetPecs[targets[edge]!]!;
      sizes[edge] = size;
      offsets[edge] = offset;
      offset += size;
      this.largest = Math.max(this.largest, size);
      let before = edge - 1;
      while (before >= first && lasts[values[before]!]! < lasts[values[edge]!]!) before = wider[before]!;
      wider[edge] = before;
    }
    this.firstEdge[state + 1] = end;
    this.starts[state + 1] = this.starts[state]! + offset;
  }

  /**
   * Going back from the edge `from` to the edge `first`, the nearest that contains the value, or else one before `first`.
   * None of them may start to the right of the value.
   */
  nearestAround(value: number, from: number, first: number): number {
    const { values, wider } = this;
    const { bounds } = this.axis;
    const { lasts } = bounds;
    let edge = from;
    while (edge >= first) {
      if (lasts[values[edge]!]! < lasts[value]!) edge = wider[edge]!;
      else if (bounds.hasGaps && !bounds.contains(values[edge]!, value)) edge--;
      else break;
    }
    return edge;
  }

  /** Where to go on from, for the next edge around a value that this one contains. */
  before(edge: number): number {
    return this.areNested ? this.wider[edge]! : edge - 1;
  }
}
