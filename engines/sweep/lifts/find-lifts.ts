// Finds the lifts of step 7 of docs/sweep.md, from the last layer to the first.
//
// A path is lifted to each edge around its own on which some path contains it. Where those edges are nested, only the
// smallest matters. Where they overlap, each counts as the Möbius function says, which is inclusion and exclusion.

import { IntList, withRoom } from '../../shared/tables/arrays.js';
import type { Race } from '../fallback/race.js';
import type { ClassGraph } from '../graph/class-graph.js';
import { BlockMaps, NO_IMAGES, STEPS_FOR_A_PATH } from './block-maps.js';
import { IS_COVER, KIND, LIFT, Lifts, LOWER, NO_LIFTS, UPPER } from './lifts.js';

const STEPS_FOR_AN_EDGE = 2;

export function findLifts({ layers, crossings }: ClassGraph, race: Race): Lifts[] {
  const all: Lifts[] = [];
  let maps = new BlockMaps(race);
  for (let depth = crossings.length - 1; depth >= 0; depth--) {
    const lifts = new Lifts(layers[depth]!, crossings[depth]!.axis, layers[depth + 1]!.pecs);
    new LiftFinder(lifts, maps, race).run();
    maps = new BlockMaps(race, { lifts, nextMaps: maps });
    all.unshift(lifts);
  }
  return all;
}

class LiftFinder {
  /** By target, the last list that was made for an edge to it, and the smallest edge around that edge. */
  private readonly lastList: Int32Array;
  private readonly lastAbove: Int32Array;
  /** By path, the last edge for which it was lifted, plus one. */
  private liftedFor: Int32Array = new Int32Array(16);
  /** For one path, pairs of an edge that it is lifted to and how often it is subtracted there. */
  private readonly counted = new IntList();
  private readonly mapStarts = new IntList();

  constructor(
    private readonly lifts: Lifts,
    private readonly maps: BlockMaps,
    private readonly race: Race,
  ) {
    this.lastList = new Int32Array(lifts.targetPecs.length);
    this.lastAbove = new Int32Array(lifts.targetPecs.length).fill(-1);
  }

  run(): void {
    const { firstEdge, pecs } = this.lifts.layer;
    for (let state = 0; state < pecs.length; state++) {
      for (let edge = firstEdge.items[state]!; edge < firstEdge.items[state + 1]!; edge++)
        this.lifts.listOf[edge] = this.listFor(state, edge);
    }
  }

  private listFor(state: number, edge: number): number {
    const { lifts, lastList, lastAbove } = this;
    const isNested = lifts.around.above(state, edge);
    const { found } = lifts.around;
    this.race.spend(STEPS_FOR_AN_EDGE + found.length / 4);
    if (found.length === 0) return NO_LIFTS;
    const target = lifts.layer.edgeTargets.items[edge]!;
    if (!isNested) return this.liftToOverlapping(edge, target);
    if (lastAbove[target] !== found.items[0]) {
      lastAbove[target] = found.items[0]!;
      lastList[target] = this.liftToSmallest(edge, target);
    }
    return lastList[target]!;
  }

  private liftToSmallest(edge: number, target: number): number {
    const { lifts, maps } = this;
    const { entries, around, offsets, layer } = lifts;
    const size = lifts.sizeOf(edge);
    if (size > this.liftedFor.length) this.liftedFor = withRoom(this.liftedFor, size);
    entries.reserve(LIFT * size);
    const { liftedFor } = this;
    const { items } = entries;
    const full = entries.length + LIFT * size;
    let at = entries.length;
    for (let i = 0; i < around.found.length && at < full; i++) {
      const above = around.found.items[i]!;
      const from = maps.between(target, layer.edgeTargets.items[above]!);
      if (from === NO_IMAGES) continue;
      this.race.spend(1 + STEPS_FOR_A_PATH * size);
      const images = maps.images.items;
      const offset = offsets[above]! - 1;
      for (let path = 0; path < size; path++) {
        const image = images[from + path]!;
        if (image === 0 || liftedFor[path] === edge + 1) continue;
        liftedFor[path] = edge + 1;
        items[at + LOWER] = path;
        items[at + UPPER] = offset + Math.abs(image);
        items[at + KIND] = image > 0 ? IS_COVER : 1;
        at += LIFT;
      }
    }
    entries.length = at;
    return lifts.endList();
  }

  private liftToOverlapping(edge: number, target: number): number {
    const { lifts, mapStarts } = this;
    const { found } = lifts.around;
    mapStarts.length = 0;
    for (let i = 0; i < found.length; i++)
      mapStarts.push(this.maps.between(target, lifts.layer.edgeTargets.items[found.items[i]!]!));
    for (let path = 0; path < lifts.sizeOf(edge); path++) this.liftPath(path);
    return lifts.endList();
  }

  /** The path's packets must come out of each path above just once, counting the times that they came out of those inside it. */
  private liftPath(path: number): void {
    const { counted, mapStarts } = this;
    const { entries, around, offsets, axis, layer } = this.lifts;
    const values = layer.edgeValues.items;
    counted.length = 0;
    for (let i = 0; i < mapStarts.length; i++) {
      const from = mapStarts.items[i]!;
      const image = from === NO_IMAGES ? 0 : this.maps.images.items[from + path]!;
      if (image === 0) continue;
      const above = around.found.items[i]!;
      let times = 1;
      let isCover = image > 0;
      for (let j = 0; j < counted.length; j += 2) {
        if (!axis.contains(values[above]!, values[counted.items[j]!]!)) continue;
        times -= counted.items[j + 1]!;
        isCover = false;
      }
      this.race.spend(1 + counted.length / 4);
      if (times === 0) continue;
      counted.push(above);
      counted.push(times);
      entries.push(path);
      entries.push(offsets[above]! + Math.abs(image) - 1);
      entries.push(isCover ? IS_COVER : times);
    }
  }
}
