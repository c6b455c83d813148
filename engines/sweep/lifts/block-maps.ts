// For step 7 of docs/sweep.md. The paths from a state are its block. Given two states of a layer, this maps each path of
// the lower to the smallest path of the upper that contains it. The paths of a block are closed under intersection, so
// that one starts with the smallest edge from which any containing path goes on.

import { IntList } from '../../shared/tables/arrays.js';
import { PairMap } from '../../shared/tables/pair-map.js';
import type { Race } from '../fallback/race.js';
import { IMAGES, type Lifts, NO_LIFTS, OFFSET, SHEET } from './lifts.js';

/** Where a map would start, if no path has an image. */
export const NO_IMAGES = -1;
const STEPS_FOR_A_MAP = 4;

/** The steps of one pass over a block. They are whole, since a fraction would be allocated on the heap. */
export const stepsOver = (paths: number): number => 1 + (paths >> 4);

/** Gives the paths that have no image yet theirs from another map, moved on by `offset`. Returns how many got one. */
export function fillGaps(
  images: Int32Array,
  start: number,
  map: Int32Array,
  from: number,
  size: number,
  offset: number,
): number {
  let filled = 0;
  for (let path = 0; path < size; path++) {
    const image = map[from + path]!;
    if (image === 0 || images[start + path] !== 0) continue;
    images[start + path] = image > 0 ? image + offset : image - offset;
    filled++;
  }
  return filled;
}

interface LiftedLayer {
  readonly lifts: Lifts;
  readonly nextMaps: BlockMaps;
}

export class BlockMaps {
  /**
   * A map has an image for each lower path, as in `Lifts`, and before them stands how many have one. An image is negated if
   * a larger lower path has the same one.
   */
  readonly images = new IntList();
  private readonly starts = new PairMap();

  /** With no layer, it is for the final state, whose block is one empty path. */
  constructor(
    private readonly race: Race,
    private readonly layer?: LiftedLayer,
  ) {
    if (!layer) this.images.append(Int32Array.of(1, 1), 0, 2);
  }

  /** Where the map of these two states starts in `images`. */
  between(lower: number, upper: number): number {
    const { starts, layer } = this;
    if (!layer) return 1;
    let start = starts.get(lower, upper);
    if (start === 0) {
      start = this.map(layer, lower, upper);
      starts.add(lower, upper, start);
    }
    return start;
  }

  private map({ lifts, nextMaps }: LiftedLayer, lower: number, upper: number): number {
    const { images, race } = this;
    const { layer } = lifts;
    const start = images.length + 1;
    const size = layer.pecs[lower]!;
    const first = layer.firstEdge.items[lower]!;
    const end = layer.firstEdge.items[lower + 1]!;
    images.reserve(1 + size);
    race.spend(STEPS_FOR_A_MAP + end - first);
    let mapped = 0;
    for (let edge = first; edge < end; edge++) mapped += this.mapEdge(lifts, nextMaps, edge, upper);
    if (mapped === 0) return NO_IMAGES;
    for (let edge = first; edge < end; edge++)
      if (lifts.listOf[edge] !== NO_LIFTS) this.markCovered(lifts, edge, start);
    images.items[start - 1] = mapped;
    images.length += 1 + size;
    return start;
  }

  /** Maps the paths that start with this edge, and returns how many have an image. */
  private mapEdge(lifts: Lifts, nextMaps: BlockMaps, edge: number, upper: number): number {
    const { layer, around, offsets } = lifts;
    const start = this.images.length + 1 + offsets[edge]!;
    const images = this.images.items;
    const targets = layer.edgeTargets.items;
    const size = lifts.sizeOf(edge);
    around.containing(upper, layer.edgeValues.items[edge]!);
    let mapped = 0;
    for (let i = 0; i < around.found.length && mapped < size; i++) {
      const above = around.found.items[i]!;
      const from = nextMaps.between(targets[edge]!, targets[above]!);
      if (from === NO_IMAGES) continue;
      this.race.spend(stepsOver(size));
      mapped += fillGaps(images, start, nextMaps.images.items, from, size, offsets[above]!);
    }
    return mapped;
  }

  /** Negates the images of the edge's paths that have a parent on another edge with the same image. */
  private markCovered(lifts: Lifts, edge: number, start: number): void {
    const { sheets, firstSheet, listOf, offsets } = lifts;
    const images = this.images.items;
    const parents = lifts.images.items;
    const list = listOf[edge]!;
    const block = start + offsets[edge]!;
    const size = lifts.sizeOf(edge);
    for (let at = firstSheet.items[list]!; at < firstSheet.items[list + 1]!; at += SHEET) {
      const from = sheets.items[at + IMAGES]!;
      const parentBlock = start + sheets.items[at + OFFSET]! - 1;
      for (let path = 0; path < size; path++) {
        const image = images[block + path]!;
        const parent = parents[from + path]!;
        if (image > 0 && parent > 0 && image === Math.abs(images[parentBlock + parent]!)) images[block + path] = -image;
      }
    }
  }
}
