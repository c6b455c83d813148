// Finds the lifts of step 7 of docs/sweep.md, from the last layer to the first.
//
// A path is lifted to each edge around its own on which some path contains it. Where those edges are nested, only the
// smallest matters. Where they overlap, each counts as the Möbius function says, which is inclusion and exclusion.

import { IntList } from '../../shared/tables/arrays.js';
import type { Race } from '../fallback/race.js';
import type { ClassGraph } from '../graph/class-graph.js';
import { BlockMaps, stepsOver } from './block-maps.js';
import { Blocks } from './blocks.js';
import { Lifts } from './lifts.js';
import { EMPTY_SHEET, INDIRECT } from './sheets.js';

const STEPS_FOR_AN_EDGE = 2;

export function findLifts({ layers, crossings }: ClassGraph, race: Race): Lifts[] {
  const blocks = crossings.map(({ axis }, depth) => new Blocks(layers[depth]!, axis, layers[depth + 1]!.pecs));
  const all: Lifts[] = [];
  let maps = BlockMaps.final(race);
  for (let depth = blocks.length - 1; depth >= 0; depth--) {
    const lifts = new Lifts(blocks[depth]!, maps.sheets);
    new LiftFinder(lifts, maps, layers[depth + 1]!.pecs.length, race).run();
    if (depth > 0) maps = new BlockMaps(race, lifts, maps, blocks[depth - 1]!.largest);
    all.unshift(lifts);
  }
  return all;
}

class LiftFinder {
  /** By target, the last family that was made for an edge to it, and the smallest edge around that edge. */
  private readonly lastFamily: Int32Array;
  private readonly lastAbove: Int32Array;
  /** The edges around the one under way, each before those around it. */
  private readonly around = new IntList();
  private readonly chain = new IntList();
  private readonly taken = new IntList();

  constructor(
    private readonly lifts: Lifts,
    private readonly maps: BlockMaps,
    targets: number,
    private readonly race: Race,
  ) {
    this.lastFamily = new Int32Array(targets);
    this.lastAbove = new Int32Array(targets).fill(-1);
  }

  run(): void {
    const { firstEdge } = this.lifts.blocks;
    for (let state = 0; state + 1 < firstEdge.length; state++) this.liftState(firstEdge[state]!, firstEdge[state + 1]!);
    this.lifts.listMembers();
  }

  private liftState(first: number, end: number): void {
    const { lifts, lastFamily, lastAbove, around } = this;
    const { targets, wider, areNested } = lifts.blocks;
    for (let edge = first + 1; edge < end; edge++) {
      if (wider[edge]! < first) continue;
      const target = targets[edge]!;
      if (!areNested || lastAbove[target] !== wider[edge]) {
        const isChain = this.findAround(edge, first);
        if (around.length === 0) continue;
        if (!isChain || lastAbove[target] !== around.items[0]) {
          if (isChain) this.liftToSmallest(edge);
          else this.liftToOverlapping(edge);
          lastAbove[target] = isChain ? around.items[0]! : -1;
          lastFamily[target] = lifts.endFamily();
        }
      }
      lifts.familyOf[edge] = lastFamily[target]!;
    }
    this.race.spend(STEPS_FOR_AN_EDGE * (end - first));
  }

  /** Fills `around`. True if each of its edges lies inside the next. */
  private findAround(edge: number, first: number): boolean {
    const { around } = this;
    const { blocks } = this.lifts;
    const { values } = blocks;
    let isChain = true;
    around.length = 0;
    for (let inner = edge; ; ) {
      const above = blocks.nearestAround(values[edge]!, blocks.before(inner), first);
      if (above < first) break;
      isChain &&= blocks.axis.bounds.contains(values[above]!, values[inner]!);
      around.push(above);
      inner = above;
    }
    this.race.spend(around.length);
    return isChain;
  }

  private liftToSmallest(edge: number): void {
    const { lifts, around, chain } = this;
    const { sheets } = lifts;
    const { targets, sizes } = lifts.blocks;
    chain.length = 0;
    chain.push(targets[edge]!);
    for (let i = 0; i < around.length; i++) chain.push(targets[around.items[i]!]!);
    let sheet = this.maps.along(chain);
    for (let i = 0, left = sizes[edge]!; i < around.length && left > 0; i++, sheet = sheets.next(sheet)) {
      const paths = (sheets.end(sheet) - sheet) >> 1;
      if (paths > 0) lifts.add(sheet, around.items[i]!, 1);
      left -= paths;
    }
  }

  private liftToOverlapping(edge: number): void {
    const { lifts, around } = this;
    const { targets, values, sizes, axis } = lifts.blocks;
    const firstLift = lifts.uppers.length;
    for (let i = 0; i < around.length; i++) {
      const above = around.items[i]!;
      const sheet = this.maps.between(targets[edge]!, targets[above]!);
      if (sheet === EMPTY_SHEET) continue;
      const inner: number[] = [];
      for (let lift = firstLift; lift < lifts.uppers.length; lift++)
        if (axis.bounds.contains(values[above]!, values[lifts.uppers.items[lift]!]!)) inner.push(lift);
      this.race.spend((lifts.uppers.length - firstLift) * stepsOver(sizes[edge]!));
      if (inner.length === 0) lifts.add(sheet, above, 1);
      else this.addCorrections(sheet, above, inner, sizes[edge]!);
    }
  }

  /** A path's packets must come out of its image just once, counting the times that they come out by the inner lifts. */
  private addCorrections(whole: number, above: number, inner: readonly number[], paths: number): void {
    const { lifts } = this;
    const { sheets } = lifts;
    // By path: how often it has been subtracted, and INDIRECT if it has been lifted at all.
    this.taken.length = 0;
    this.taken.reserve(2 * paths);
    const taken = this.taken.items;
    for (let i = 0; i < 2 * paths; i++) taken[i] = 0;
    for (const lift of inner) {
      for (let at = lifts.sheetOf.items[lift]!, end = sheets.end(at); at < end; at += 2) {
        taken[2 * sheets.items[at]!]! += lifts.times.items[lift]!;
        taken[2 * sheets.items[at]! + 1] = INDIRECT;
      }
    }
    const wholeEnd = sheets.end(whole);
    for (let from = whole; from < wholeEnd; from += 2) {
      const times = 1 - taken[2 * sheets.items[from]!]!;
      if (times === 0) continue;
      // One sheet for all the paths from here on that need this correction.
      const sheet = sheets.open(paths);
      const pairs = sheets.items;
      let end = sheet;
      let direct = 0;
      for (let at = from; at < wholeEnd; at += 2) {
        const path = pairs[at]!;
        if (1 - taken[2 * path]! !== times) continue;
        taken[2 * path] = 1;
        pairs[end++] = path;
        pairs[end++] = pairs[at + 1]! | taken[2 * path + 1]!;
        if (pairs[end - 1]! >= 0) direct++;
      }
      sheets.close(sheet, end);
      sheets.setDirect(sheet, direct);
      lifts.add(sheet, above, times);
    }
  }
}
