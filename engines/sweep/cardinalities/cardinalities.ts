// Step 9 of docs/sweep.md: how many packets each PEC has, by Möbius inversion, an axis at a time from the last.
//
// Each path of a state's block gets the number of packets, on the axes from there on, for which it is the smallest path
// around them. That is the size of its first cell times the number of its tail, less the same for each path that is
// lifted to it.

import { IS_COVER, KIND, LIFT, type Lifts, LOWER, NO_LIFTS, UPPER } from '../lifts/lifts.js';
import { ONE, Weights, ZERO } from './weights.js';

export interface Cardinalities {
  /** For each PEC, the place of its cardinality in `values`. */
  readonly ids: Int32Array;
  readonly values: readonly bigint[];
}

/** The weight of each path of each state in a layer, block after block. */
interface Blocks {
  readonly ids: Int32Array;
  readonly starts: Int32Array;
}

/** `freeSize` is the number of values of all that no rule tests. */
export function countPackets(allLifts: readonly Lifts[], freeSize: bigint): Cardinalities {
  const weights = new Weights();
  let blocks: Blocks = { ids: Int32Array.of(ONE), starts: Int32Array.of(0) };
  for (const lifts of allLifts.toReversed()) blocks = new LayerCount(lifts, blocks, weights);
  return { ids: blocks.ids, values: weights.values.map((weight) => weight * freeSize) };
}

export function countZeros(ids: Int32Array): number {
  let zeros = 0;
  for (let i = 0; i < ids.length; i++) if (ids[i] === ZERO) zeros++;
  return zeros;
}

class LayerCount implements Blocks {
  readonly ids: Int32Array;
  readonly starts: Int32Array;
  /** By value, its size. */
  private readonly sizes: Int32Array;
  /** By list of lifts, the sum of the sizes of the edges that have it, until it is subtracted. */
  private readonly sums: Int32Array;

  constructor(
    private readonly lifts: Lifts,
    private readonly tails: Blocks,
    private readonly weights: Weights,
  ) {
    const { pecs } = lifts.layer;
    this.starts = new Int32Array(pecs.length + 1);
    for (let state = 0; state < pecs.length; state++) this.starts[state + 1] = this.starts[state]! + pecs[state]!;
    this.ids = new Int32Array(this.starts[pecs.length]!);
    this.sizes = new Int32Array(lifts.axis.valueCount);
    this.sums = new Int32Array(lifts.firstEntry.length);
    for (let state = 0; state < pecs.length; state++) this.count(state);
  }

  private count(state: number): void {
    const { sizes, sums, weights } = this;
    const { layer, listOf, offsets, axis } = this.lifts;
    const start = this.starts[state]!;
    const first = layer.firstEdge.items[state]!;
    const end = layer.firstEdge.items[state + 1]!;
    for (let edge = first; edge < end; edge++) {
      const value = layer.edgeValues.items[edge]!;
      const list = listOf[edge]!;
      sizes[value] ||= weights.idOf(axis.sizeOf(value));
      this.multiply(layer.edgeTargets.items[edge]!, sizes[value]!, start + offsets[edge]!);
      if (list !== NO_LIFTS) sums[list] = weights.plus(sums[list]!, sizes[value]!);
    }
    for (let edge = first; edge < end; edge++) {
      const list = listOf[edge]!;
      if (sums[list] !== ZERO) this.subtract(list, layer.edgeTargets.items[edge]!, start);
      sums[list] = ZERO;
    }
  }

  private multiply(target: number, size: number, start: number): void {
    const { ids, weights } = this;
    const tails = this.tails.ids;
    const from = this.tails.starts[target]!;
    const paths = this.lifts.targetPecs[target]!;
    for (let path = 0, tail = ZERO, product = ZERO; path < paths; path++) {
      if (tails[from + path] !== tail) {
        tail = tails[from + path]!;
        product = weights.times(tail, size);
      }
      ids[start + path] = product;
    }
  }

  private subtract(list: number, target: number, start: number): void {
    const { ids, weights } = this;
    const { firstEntry } = this.lifts;
    const entries = this.lifts.entries.items;
    const tails = this.tails.ids;
    const from = this.tails.starts[target]!;
    const size = this.sums[list]!;
    for (let at = firstEntry.items[list]!, end = firstEntry.items[list + 1]!; at < end; at += LIFT) {
      const kind = entries[at + KIND]!;
      const upper = start + entries[at + UPPER]!;
      let packets = weights.times(tails[from + entries[at + LOWER]!]!, size);
      if (kind !== IS_COVER && kind !== 1) packets = weights.times(packets, weights.idOf(BigInt(kind)));
      ids[upper] = weights.minus(ids[upper]!, packets);
    }
  }
}
