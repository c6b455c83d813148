// Step 9 of docs/sweep.md: how many packets each PEC has, by Möbius inversion, an axis at a time from the last.
//
// Each path of a state's block gets the number of packets, on the axes from there on, for which it is the smallest path
// around them. That is the size of its first cell times the number of its tail, less the same for each path that is
// lifted to it.

import { IntList } from '../../shared/tables/arrays.js';
import { IMAGES, type Lifts, NO_LIFTS, OFFSET, SHEET, TIMES } from '../lifts/lifts.js';
import { ONE, Weights, ZERO } from './weights.js';

export interface Cardinalities {
  /** For each PEC, its packets on the axes, as one of the `weights`. */
  readonly ids: Int32Array;
  readonly weights: Weights;
}

/** The weight of each path of each state in a layer, block after block. */
interface Blocks {
  readonly ids: Int32Array;
  readonly starts: Int32Array;
}

/** Below this, a loop beats the call into the runtime. */
const SHORT_RUN = 24;

export function countPackets(allLifts: readonly Lifts[]): Cardinalities {
  const weights = new Weights(allLifts.reduce((bits, { axis }) => bits + axis.bits, 0));
  let blocks: Blocks = { ids: Int32Array.of(ONE), starts: Int32Array.of(0) };
  for (const lifts of allLifts.toReversed()) blocks = new LayerCount(lifts, blocks, weights);
  return { ids: blocks.ids, weights };
}

export function countZeros(ids: Int32Array): number {
  let zeros = 0;
  for (let at = ids.indexOf(ZERO); at >= 0; at = ids.indexOf(ZERO, at + 1)) zeros++;
  return zeros;
}

class LayerCount implements Blocks {
  readonly ids: Int32Array;
  readonly starts: Int32Array;
  /** By value, its size. */
  private readonly sizes: Int32Array;
  /** By list of lifts, the sum of the sizes of the edges that have it. */
  private readonly listSizes: Int32Array;
  /** The paths of the state under way whose weight is an open sum. Their place in `ids` holds `~` that sum's. */
  private readonly open = new IntList();
  /** By target, the size that its block was last multiplied by, and where that was written. */
  private readonly lastSizes: Int32Array;
  private readonly lastStarts: Int32Array;
  private stateStart = 0;
  private nextList = NO_LIFTS + 1;

  constructor(
    private readonly lifts: Lifts,
    private readonly tails: Blocks,
    private readonly weights: Weights,
  ) {
    const { pecs } = lifts.layer;
    this.starts = lifts.starts;
    this.ids = new Int32Array(this.starts[pecs.length]!);
    this.sizes = new Int32Array(lifts.axis.valueCount);
    this.lastSizes = new Int32Array(lifts.targetPecs.length);
    this.lastStarts = new Int32Array(lifts.targetPecs.length);
    this.listSizes = new Int32Array(lifts.firstSheet.length);
    for (let state = 0; state < pecs.length; state++) this.count(state);
  }

  private count(state: number): void {
    const { sizes, weights, ids, open } = this;
    const { layer, listOf, offsets, axis } = this.lifts;
    const start = this.starts[state]!;
    this.stateStart = start;
    const first = layer.firstEdge.items[state]!;
    const end = layer.firstEdge.items[state + 1]!;
    for (let edge = first; edge < end; edge++) {
      const value = layer.edgeValues.items[edge]!;
      sizes[value] ||= weights.idOf(axis.sizeOf(value));
      this.multiply(layer.edgeTargets.items[edge]!, sizes[value]!, start + offsets[edge]!);
    }
    this.sumSizes(first, end);
    for (let edge = first; edge < end; edge++)
      if (listOf[edge] === this.nextList) this.subtract(this.nextList++, layer.edgeTargets.items[edge]!, start);
    while (open.length > 0) {
      const path = open.pop();
      ids[path] = weights.closeSum(~ids[path]!);
    }
  }

  /** Edges with the same lifts are subtracted together. */
  private sumSizes(first: number, end: number): void {
    const { listSizes, weights, nextList } = this;
    const { layer, listOf } = this.lifts;
    let lists = nextList;
    for (let edge = first; edge < end; edge++) {
      const list = listOf[edge]!;
      if (list === NO_LIFTS) continue;
      if (list === lists) listSizes[lists++] = weights.openSum(ZERO);
      weights.add(listSizes[list]!, this.sizes[layer.edgeValues.items[edge]!]!, 1);
    }
    for (let list = nextList; list < lists; list++) listSizes[list] = weights.closeSum(listSizes[list]!);
  }

  private multiply(target: number, size: number, start: number): void {
    const { ids, weights } = this;
    const tails = this.tails.ids;
    const from = this.tails.starts[target]!;
    const paths = this.lifts.targetPecs[target]!;
    if (paths >= SHORT_RUN) {
      const { lastSizes, lastStarts } = this;
      const last = lastStarts[target]!;
      if (lastSizes[target] === size && last >= this.stateStart) return void ids.copyWithin(start, last, last + paths);
      lastSizes[target] = size;
      lastStarts[target] = start;
    }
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
    const { firstSheet, sheets, targetPecs } = this.lifts;
    const images = this.lifts.images.items;
    const tails = this.tails.ids;
    const firstTail = this.tails.starts[target]!;
    const paths = targetPecs[target]!;
    const size = this.listSizes[list]!;
    for (let at = firstSheet.items[list]!; at < firstSheet.items[list + 1]!; at += SHEET) {
      const firstImage = sheets.items[at + IMAGES]!;
      const block = start + sheets.items[at + OFFSET]! - 1;
      const times = sheets.items[at + TIMES]!;
      for (let path = 0; path < paths; path++) {
        const image = Math.abs(images[firstImage + path]!);
        if (image === 0 || tails[firstTail + path] === ZERO) continue;
        const packets = weights.times(tails[firstTail + path]!, size);
        const upper = block + image;
        const difference = ids[upper]! >= 0 && times === 1 ? weights.minus(ids[upper]!, packets) : -1;
        if (difference >= 0) {
          ids[upper] = difference;
        } else {
          if (ids[upper]! >= 0) this.openSumFor(upper);
          weights.add(~ids[upper]!, packets, -times);
        }
      }
    }
  }

  private openSumFor(path: number): void {
    this.ids[path] = ~this.weights.openSum(this.ids[path]!);
    this.open.push(path);
  }
}
