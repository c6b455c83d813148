// Step 9 of docs/sweep.md: how many packets each PEC has, by Möbius inversion, an axis at a time from the last.
//
// Each path of a state's block gets the number of packets, on the axes from there on, for which it is the smallest path
// around them. That is the size of its first cell times the number of its tail, less the same for each path that is
// lifted to it.

import { IntList } from '../../shared/tables/arrays.js';
import { ListPool } from '../../shared/tables/list-pool.js';
import { type Lifts, UNLIFTED } from '../lifts/lifts.js';
import { INDIRECT } from '../lifts/sheets.js';
import { ONE, Weights, ZERO } from './weights.js';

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
  /** Where the paths of the next edge start. */
  private start = 0;
  /** By value its size, and by family the sum of the sizes of its edges, which are subtracted together. */
  private readonly sizes: Int32Array;
  private readonly familySizes: Int32Array;
  /** All that the weights of an edge's paths depend on, and where those were first written. */
  private readonly recipe = new IntList();
  private readonly recipes = new ListPool();
  private readonly writtenAt = new IntList();
  /** The paths of the edge under way whose weight is an open sum. Their place in `ids` holds `~` that sum's. */
  private readonly open = new IntList();

  constructor(
    private readonly lifts: Lifts,
    private readonly tails: LayerWeights,
    private readonly weights: Weights,
  ) {
    this.ids = new Int32Array(lifts.blocks.starts.at(-1)!);
    this.sizes = new Int32Array(lifts.blocks.axis.bounds.count);
    this.familySizes = new Int32Array(lifts.firstMember.length - 1);
  }

  run(): LayerWeights {
    const { sizes, starts } = this.lifts.blocks;
    // The methods are the callbacks, since V8 would compile a copy of each into a loop or a closure around it.
    this.familySizes.forEach(this.sumSizes, this);
    sizes.forEach(this.count, this);
    return { ids: this.ids, starts };
  }

  private sizeOf(edge: number): number {
    const { values, axis } = this.lifts.blocks;
    const value = values[edge]!;
    if (this.sizes[value] === ZERO) this.sizes[value] = this.weights.idOf(axis.sizeOf(value));
    return this.sizes[value]!;
  }

  private sumSizes(_unknown: number, family: number): void {
    const { weights } = this;
    const { firstMember, members } = this.lifts;
    const first = firstMember[family]!;
    const end = firstMember[family + 1]!;
    if (family === UNLIFTED) return;
    let size = this.sizeOf(members[first]!);
    if (end > first + 1) {
      const sum = weights.openSum(size);
      for (let member = first + 1; member < end; member++) weights.add(sum, this.sizeOf(members[member]!), 1);
      size = weights.closeSum(sum);
    }
    this.familySizes[family] = size;
  }

  private count(paths: number, edge: number): void {
    const { ids, open, lifts, start } = this;
    const size = this.sizeOf(edge);
    this.start += paths;
    if (paths >= SHORT_BLOCK && this.copyEarlier(edge, size, start)) return;
    this.multiply(this.tails.starts[lifts.blocks.targets[edge]!]!, paths, size, start);
    for (let lift = lifts.lastInto[edge]!; lift >= 0; lift = lifts.earlier.items[lift]!) this.subtract(lift, start);
    while (open.length > 0) {
      const path = open.pop();
      ids[path] = this.weights.closeSum(~ids[path]!);
    }
  }

  /** False if no earlier edge had the same tails, the same size and the same to subtract. */
  private copyEarlier(edge: number, size: number, start: number): boolean {
    const { recipe, writtenAt, lifts } = this;
    recipe.length = 0;
    recipe.push(lifts.blocks.targets[edge]!);
    recipe.push(size);
    for (let lift = lifts.lastInto[edge]!; lift >= 0; lift = lifts.earlier.items[lift]!) {
      // A sheet is always used with the same lower block, and the same number of times.
      recipe.push(lifts.sheetOf.items[lift]!);
      recipe.push(this.familySizes[lifts.families.items[lift]!]!);
    }
    const known = this.recipes.intern(recipe.items, recipe.length);
    if (known === writtenAt.length) {
      writtenAt.push(start);
      return false;
    }
    const from = writtenAt.items[known]!;
    this.ids.copyWithin(start, from, from + lifts.blocks.sizes[edge]!);
    return true;
  }

  private multiply(from: number, paths: number, size: number, start: number): void {
    const { ids, weights } = this;
    const tails = this.tails.ids;
    for (let path = 0; path < paths; path++) ids[start + path] = weights.times(tails[from + path]!, size);
  }

  private subtract(lift: number, start: number): void {
    const { ids, weights, lifts } = this;
    const pairs = lifts.sheets.items;
    const tails = this.tails.ids;
    const family = lifts.families.items[lift]!;
    const from = this.tails.starts[lifts.blocks.targets[lifts.members[lifts.firstMember[family]!]!]!]!;
    const size = this.familySizes[family]!;
    const times = lifts.times.items[lift]!;
    for (let at = lifts.sheetOf.items[lift]!, end = lifts.sheets.end(at); at < end; at += 2) {
      const packets = weights.times(tails[from + pairs[at]!]!, size);
      const upper = start + (pairs[at + 1]! & ~INDIRECT);
      const weight = ids[upper]!;
      const difference = weight >= 0 && times === 1 ? weights.minus(weight, packets) : -1;
      if (difference >= 0) ids[upper] = difference;
      else this.addToSum(upper, packets, -times);
    }
  }

  private addToSum(path: number, packets: number, times: number): void {
    const { ids, weights } = this;
    if (ids[path]! >= 0) {
      ids[path] = ~weights.openSum(ids[path]!);
      this.open.push(path);
    }
    weights.add(~ids[path]!, packets, times);
  }
}
