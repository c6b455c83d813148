// Finds the lifts of step 7 of docs/sweep.md, from the last layer to the first.
//
// A path is lifted to each edge around its own on which some path contains it. Where those edges are nested, only the
// smallest matters. Where they overlap, each counts as the Möbius function says, which is inclusion and exclusion.

import { IntList } from '../../shared/tables/arrays.js';
import type { Race } from '../fallback/race.js';
import type { ClassGraph } from '../graph/class-graph.js';
import { BlockMaps, fillGaps, NO_IMAGES, stepsOver } from './block-maps.js';
import { IMAGES, Lifts, NO_LIFTS, SHEET, TIMES } from './lifts.js';

const STEPS_FOR_AN_EDGE = 2;

export function findLifts({ layers, crossings }: ClassGraph, race: Race): Lifts[] {
  const all: Lifts[] = [];
  let maps = new BlockMaps(race);
  for (let depth = crossings.length - 1; depth >= 0; depth--) {
    const lifts = new Lifts(layers[depth]!, crossings[depth]!.axis, layers[depth + 1]!.pecs, maps.images);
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
  /** The sheets of the edges inside the one that a block is being lifted to. */
  private readonly inner = new IntList();
  /** For each sheet of the list under way, the edge that it lifts to. */
  private readonly sheetEdges = new IntList();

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
    this.race.spend(STEPS_FOR_AN_EDGE + (found.length >> 2));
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
    const { images, around, offsets, layer } = lifts;
    const size = lifts.sizeOf(edge);
    let merged = NO_IMAGES;
    for (let i = 0, lifted = 0; i < around.found.length && lifted < size; i++) {
      const above = around.found.items[i]!;
      const from = maps.between(target, layer.edgeTargets.items[above]!);
      if (from === NO_IMAGES) continue;
      // A map that has an image for every path is the sheet as it stands.
      if (lifted === 0 && images.items[from - 1] === size) {
        lifts.addSheet(from, offsets[above]!, 1);
        break;
      }
      this.race.spend(stepsOver(size));
      if (lifted === 0) merged = lifts.addEmptySheet(size, 0, 1);
      lifted += fillGaps(images.items, merged, images.items, from, size, offsets[above]!);
    }
    return lifts.endList();
  }

  private liftToOverlapping(edge: number, target: number): number {
    const { lifts, inner, sheetEdges } = this;
    const { axis, layer, around, sheets } = lifts;
    const values = layer.edgeValues.items;
    const firstSheet = sheets.length;
    sheetEdges.length = 0;
    for (let i = 0; i < around.found.length; i++) {
      const above = around.found.items[i]!;
      const from = this.maps.between(target, layer.edgeTargets.items[above]!);
      if (from === NO_IMAGES) continue;
      inner.length = 0;
      for (let sheet = 0; sheet < sheetEdges.length; sheet++)
        if (axis.contains(values[above]!, values[sheetEdges.items[sheet]!]!)) inner.push(firstSheet + SHEET * sheet);
      this.race.spend(sheetEdges.length * stepsOver(lifts.sizeOf(edge)));
      if (inner.length === 0) lifts.addSheet(from, lifts.offsets[above]!, 1);
      else this.addCorrections(from, lifts.sizeOf(edge), lifts.offsets[above]!);
      while (firstSheet + SHEET * sheetEdges.length < sheets.length) sheetEdges.push(above);
    }
    return lifts.endList();
  }

  /** A path's packets must come out of its image just once, counting the times that they come out by the inner sheets. */
  private addCorrections(from: number, size: number, offset: number): void {
    const { lifts, inner } = this;
    const { images, sheets } = lifts;
    const firstOwn = sheets.length;
    for (let path = 0; path < size; path++) {
      let image = images.items[from + path]!;
      if (image === 0) continue;
      let times = 1;
      for (let i = 0; i < inner.length; i++) {
        if (images.items[sheets.items[inner.items[i]! + IMAGES]! + path] === 0) continue;
        times -= sheets.items[inner.items[i]! + TIMES]!;
        image = -Math.abs(image);
      }
      if (times === 0) continue;
      let sheet = firstOwn;
      while (sheet < sheets.length && sheets.items[sheet + TIMES] !== times) sheet += SHEET;
      if (sheet === sheets.length) lifts.addEmptySheet(size, offset, times);
      images.items[sheets.items[sheet + IMAGES]! + path] = image;
    }
  }
}
