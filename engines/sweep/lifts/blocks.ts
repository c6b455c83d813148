// For steps 7 to 9 of docs/sweep.md. The paths from a state are its block. This says where each path stands in its layer,
// and which edges of a state lie around which.

import type { ListPool } from '../../shared/tables/list-pool.js';
import type { Axis } from '../axes/axis.js';
import type { Bounds } from '../axes/bounds.js';
import type { Layer } from '../graph/layer.js';

export class Blocks {
  readonly bounds: Bounds;
  readonly firstEdge: Int32Array;
  readonly values: Int32Array;
  readonly targets: Int32Array;
  /** The bounds of each edge's value. */
  readonly firsts: Int32Array;
  readonly lasts: Int32Array;
  /** The paths of a layer are numbered block after block. This is the first of each state, and of each edge, and one more. */
  readonly starts: Int32Array;
  readonly firstPath: Int32Array;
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
    this.bounds = axis.bounds;
    this.firstEdge = new Int32Array(states.count + 1);
    this.values = new Int32Array(states.start(states.count) >> 1);
    this.targets = new Int32Array(this.values.length);
    this.firsts = new Int32Array(this.values.length);
    this.lasts = new Int32Array(this.values.length);
    this.starts = new Int32Array(this.firstEdge.length);
    this.firstPath = new Int32Array(this.values.length + 1);
    this.wider = new Int32Array(this.values.length);
    this.areNested = axis.parents !== undefined;
    for (let state = 0; state < states.count; state++) this.lay(states, state, targetPecs);
  }

  private lay(states: ListPool, state: number, targetPecs: readonly number[]): void {
    const { values, targets, firsts, lasts, firstPath, wider, bounds } = this;
    const { items } = states;
    const first = this.firstEdge[state]!;
    const end = states.end(state) >> 1;
    let path = firstPath[first]!;
    for (let edge = first; edge < end; edge++) {
      const value = items[2 * edge]!;
      const target = items[2 * edge + 1]!;
      const paths = targetPecs[target]!;
      if (paths > this.largest) this.largest = paths;
      path += paths;
      firsts[edge] = bounds.firsts[value]!;
      lasts[edge] = bounds.lasts[value]!;
      let before = edge - 1;
      while (before >= first && lasts[before]! < lasts[edge]!) before = wider[before]!;
      values[edge] = value;
      targets[edge] = target;
      firstPath[edge + 1] = path;
      wider[edge] = before;
    }
    this.firstEdge[state + 1] = end;
    this.starts[state + 1] = path;
  }

  /**
   * Going back from the edge `from` to the edge `first`, the nearest that contains `inner`, or else one before `first`.
   * None of them may start to the right of it.
   */
  nearestAround(inner: number, from: number, first: number): number {
    const { values, bounds, lasts, wider } = this;
    const last = lasts[inner]!;
    let edge = from;
    while (edge >= first) {
      if (lasts[edge]! < last) edge = wider[edge]!;
      else if (bounds.hasGaps && !bounds.contains(values[edge]!, values[inner]!)) edge--;
      else break;
    }
    return edge;
  }

  /** Where to go on from, for the next edge around a value that this one contains. */
  before(edge: number): number {
    return this.areNested ? this.wider[edge]! : edge - 1;
  }
}
