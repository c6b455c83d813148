// Step 9 of docs/sweep.md: how many packets each PEC has, by Möbius inversion, an axis at a time from the last.
//
// Each path of a state's block gets the number of packets, on the axes from there on, for which it is the smallest path
// around them. That is the size of its first cell times the number of its tail, less the same for each path that is
// lifted to it.

import { gather } from '../../shared/tables/arrays.js';
import { ListPool } from '../../shared/tables/list-pool.js';
import type { Lifts } from '../lifts/lifts.js';
import { INDIRECT } from '../lifts/sheets.js';
import { ONE, Weights } from './weights.js';

export interface Cardinalities {
  /** For each PEC, its packets on the axes, as one of the `weights`. */
  readonly ids: Int32Array;
  readonly weights: Weights;
}

/** The weight of each path of each state in a layer, block after block. */
interface LayerWeights {
  readonly ids: Int32Array;
  readonly starts: Int32Array;
}

/** A block with fewer paths is quicker to work out than to look up. */
const SHORT_BLOCK = 24;

export function countPackets(allLifts: readonly Lifts[]): Cardinalities {
  const weights = new Weights(allLifts.reduce((bits, { blocks }) => bits + blocks.axis.bits, 0));
  let layer: LayerWeights = { ids: Int32Array.of(ONE), starts: Int32Array.of(0, 0) };
  for (const lifts of allLifts.toReversed()) layer = new LayerCount(lifts, layer, weights).run();
  return { ids: layer.ids, weights };
}

class LayerCount {
  private readonly ids: Int32Array;
  /** By family, the sum of the sizes of its edges, which are subtracted together. */
  private readonly familySizes: Int32Array;
  /** All that the weights of an edge's paths depend on, and one more than where those were first written. */
  private readonly recipe: Int32Array;
  private readonly recipes = new ListPool();
  private readonly writtenAt: Int32Array;
  /** For each path of the lift under way, its packets and its image. */
  private readonly lifted: Int32Array;
  private readonly images: Int32Array;

  constructor(
    private readonly lifts: Lifts,
    private readonly tails: LayerWeights,
    private readonly weights: Weights,
  ) {
    const { starts, values, largest } = lifts.blocks;
    this.ids = new Int32Array(starts.at(-1)!);
    this.familySizes = new Int32Array(lifts.familyCount);
    this.recipe = new Int32Array(2 + 2 * lifts.count);
    this.writtenAt = new Int32Array(values.length);
    this.lifted = new Int32Array(largest);
    this.images = new Int32Array(largest);
  }

  run(): LayerWeights {
    const { weights, familySizes, lifts } = this;
    const { values, axis, starts } = lifts.blocks;
    const ofValues = new Int32Array(axis.bounds.count).map((_, value) => weights.idOf(axis.sizeOf(value)));
    const sizes = gather(values, ofValues);
    weights.addEach(familySizes, lifts.familyOf, sizes, sizes.length, 1);
    weights.closeSums(familySizes);
    // The method is the callback, since V8 would compile a copy of it into a loop or a closure around it.
    sizes.forEach(this.count, this);
    return { ids: this.ids, starts };
  }

  private count(size: number, edge: number): void {
    const { ids, weights, lifts, lifted, images, familySizes } = this;
    const { targets, firstPath } = lifts.blocks;
    const { ids: tails, starts } = this.tails;
    const start = firstPath[edge]!;
    const paths = firstPath[edge + 1]! - start;
    if (paths >= SHORT_BLOCK && this.copyEarlier(edge, size, start, paths)) return;
    for (let path = 0, from = starts[targets[edge]!]!; path < paths; path++) ids[start + path] = tails[from + path]!;
    weights.multiplyEach(ids, start, start + paths, size);
    const pairs = lifts.sheets.items;
    for (let lift = lifts.lastInto[edge]!; lift >= 0; lift = lifts.earlier[lift]!) {
      const family = lifts.families[lift]!;
      const from = starts[targets[lifts.members[lifts.firstMember[family]!]!]!]!;
      let count = 0;
      for (let at = lifts.sheetOf[lift]!, end = lifts.sheets.end(at); at < end; at += 2, count++) {
        lifted[count] = tails[from + pairs[at]!]!;
        images[count] = start + (pairs[at + 1]! & ~INDIRECT);
      }
      weights.multiplyEach(lifted, 0, count, familySizes[family]!);
      weights.addEach(ids, images, lifted, count, -lifts.times[lift]!);
    }
    weights.closeSums(ids);
  }

  /** False if no earlier edge had the same tails, the same size and the same to subtract. */
  private copyEarlier(edge: number, size: number, start: number, paths: number): boolean {
    const { recipe, recipes, writtenAt, lifts } = this;
    let length = 0;
    recipe[length++] = lifts.blocks.targets[edge]!;
    recipe[length++] = size;
    for (let lift = lifts.lastInto[edge]!; lift >= 0; lift = lifts.earlier[lift]!) {
      // A sheet is always used with the same lower block, and the same number of times.
      recipe[length++] = lifts.sheetOf[lift]!;
      recipe[length++] = this.familySizes[lifts.families[lift]!]!;
    }
    const known = recipes.intern(recipe, length);
    writtenAt[known] ||= start + 1;
    const from = writtenAt[known] - 1;
    // A new block is copied onto itself. V8 would throw away code that it had compiled before the first real copy.
    this.ids.copyWithin(start, from, from + paths);
    return from !== start;
  }
}
