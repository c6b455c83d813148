// For step 7 of docs/sweep.md: which of a state's edges have a value around a given one.

import { firstAtLeast, IntList } from '../../shared/tables/arrays.js';
import type { Axis } from '../axes/axis.js';
import { IntervalAxis } from '../axes/interval-axis.js';
import type { Layer } from '../graph/layer.js';

/** Each search overwrites `found`, where an edge stands before those around it. */
export interface EdgesAround {
  readonly found: IntList;
  /** Finds the state's edges whose value contains this one. */
  containing(state: number, value: number): void;
  /** Finds the other edges of the state around this one. True only if each of them lies inside the next. */
  above(state: number, edge: number): boolean;
}

export const edgesAround = (layer: Layer, axis: Axis): EdgesAround =>
  axis instanceof IntervalAxis ? new IntervalEdges(layer, axis) : new PrefixEdges(layer, axis);

const NONE = -1;

/** A state's edges are in preorder, and form a forest. */
class PrefixEdges implements EdgesAround {
  readonly found = new IntList();
  private readonly parents: Int32Array;

  constructor(
    private readonly layer: Layer,
    private readonly axis: Axis,
  ) {
    const { firstEdge, edgeValues, pecs } = layer;
    this.parents = new Int32Array(edgeValues.length);
    for (let state = 0; state < pecs.length; state++) {
      for (let edge = firstEdge.items[state]!, last = NONE; edge < firstEdge.items[state + 1]!; last = edge++)
        this.parents[edge] = this.climb(last, edgeValues.items[edge]!);
    }
  }

  containing(state: number, value: number): void {
    const { firstEdge, edgeValues } = this.layer;
    const first = firstEdge.items[state]!;
    const next = firstAtLeast(edgeValues.items, first, firstEdge.items[state + 1]!, value + 1);
    this.listFrom(next === first ? NONE : this.climb(next - 1, value));
  }

  above(_state: number, edge: number): boolean {
    this.listFrom(this.parents[edge]!);
    return true;
  }

  private climb(from: number, value: number): number {
    const values = this.layer.edgeValues.items;
    let edge = from;
    while (edge !== NONE && !this.axis.contains(values[edge]!, value)) edge = this.parents[edge]!;
    return edge;
  }

  private listFrom(smallest: number): void {
    this.found.length = 0;
    for (let edge = smallest; edge !== NONE; edge = this.parents[edge]!) this.found.push(edge);
  }
}

class IntervalEdges implements EdgesAround {
  readonly found = new IntList();

  constructor(
    private readonly layer: Layer,
    private readonly axis: IntervalAxis,
  ) {}

  containing(state: number, value: number): void {
    const same = this.layer.edgeWith(state, value);
    this.found.length = 0;
    if (same >= 0) this.found.push(same);
    this.addLarger(state, value);
  }

  above(state: number, edge: number): boolean {
    this.found.length = 0;
    return this.addLarger(state, this.layer.edgeValues.items[edge]!);
  }

  private addLarger(state: number, value: number): boolean {
    const { values, areNested } = this.axis.around(this.layer.closures.items[state]!, value);
    for (let i = 0; i < values.length; i++) {
      const edge = values[i] === value ? NONE : this.layer.edgeWith(state, values[i]!);
      if (edge !== NONE) this.found.push(edge);
    }
    return areNested || this.found.length < 2;
  }
}
