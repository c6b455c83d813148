// Finds the lifts of step 7 of docs/sweep.md, from the last layer to the first.
//
// A path is lifted to each edge around its own on which some path contains it. Where those edges are nested, only the
// smallest matters. Where they overlap, each counts as the Möbius function says, which is inclusion and exclusion.

import { IntList } from '../../shared/tables/arrays.js';
import type { Race } from '../fallback/race.js';
import type { ClassGraph } from '../graph/class-graph.js';
import { BlockMaps, stepsOver } from './block-maps.js';
import { Blocks } from './blocks.js';
import { Lifts, UNLIFTED } from './lifts.js';
import { INDIRECT } from './sheets.js';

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
  private readonly around: Int32Array;
  /** Its target, and then theirs. */
  private readonly chain: Int32Array;
  private readonly taken = new IntList();

  constructor(
    private readonly lifts: Lifts,
    private readonly maps: BlockMaps,
    targets: number,
    private readonly race: Race,
  ) {
    this.lastFamily = new Int32Array(targets);
    this.lastAbove = new Int32Array(targets).fill(-1);
    this.around = new Int32Array(lifts.blocks.bounds.count);
    this.chain = new Int32Array(this.around.length);
  }

  run(): void {
    const { firstEdge } = this.lifts.blocks;
    for (let state = 0; state + 1 < firstEdge.length; state++) this.liftState(firstEdge[state]!, firstEdge[state + 1]!);
    this.lifts.listMembers();
  }

  private liftState(first: number, end: number): void {
    for (let edge = first; edge < end; edge++) this.lifts.join(edge, this.lift(edge, first));
    this.race.spend(STEPS_FOR_AN_EDGE * (end - first));
  }

  /** Returns the edge's family. If each edge around it lies inside the next, they are a chain. */
  private lift(edge: number, first: number): number {
    const { lifts, around, chain, lastAbove, lastFamily } = this;
    const { blocks, sheets } = lifts;
    const { values, targets, firstPath, wider } = blocks;
    const target = targets[edge]!;
    if (wider[edge]! < first) return UNLIFTED;
    if (blocks.areNested && lastAbove[target] === wider[edge]) return lastFamily[target]!;
    let count = 0;
    let isChain = true;
    chain[0] = target;
    for (let inner = edge; ; ) {
      const above = blocks.nearestAround(edge, blocks.before(inner), first);
      if (above < first) break;
      isChain &&= blocks.bounds.contains(values[above]!, values[inner]!);
      around[count++] = inner = above;
      chain[count] = targets[above]!;
    }
    this.race.spend(count);
    if (count === 0) return UNLIFTED;
    if (isChain && lastAbove[target] === around[0]) return lastFamily[target]!;
    if (isChain) {
      // Each path goes to the smallest edge that has an image for it.
      let left = firstPath[edge + 1]! - firstPath[edge]!;
      let sheet = this.maps.along(chain, count + 1, left);
      for (let i = 0; i < count && left > 0; i++, sheet = sheets.next(sheet)) {
        const paths = sheets.paths(sheet);
        if (paths > 0) lifts.add(sheet, around[i]!, 1);
        left -= paths;
      }
    } else {
      this.liftToOverlapping(edge, count);
    }
    lastAbove[target] = isChain ? around[0]! : -1;
    lastFamily[target] = lifts.endFamily();
    return lastFamily[target];
  }

  private liftToOverlapping(edge: number, count: number): void {
    const { lifts, around } = this;
    const { targets, values, firstPath, bounds } = lifts.blocks;
    const paths = firstPath[edge + 1]! - firstPath[edge]!;
    const firstLift = lifts.count;
    for (let i = 0; i < count; i++) {
      const above = around[i]!;
      const sheet = this.maps.between(targets[edge]!, targets[above]!);
      if (lifts.sheets.paths(sheet) === 0) continue;
      const inner: number[] = [];
      for (let lift = firstLift; lift < lifts.count; lift++)
        if (bounds.contains(values[above]!, values[lifts.uppers[lift]!]!)) inner.push(lift);
      this.race.spend((lifts.count - firstLift) * stepsOver(paths));
      if (inner.length === 0) lifts.add(sheet, above, 1);
      else this.addCorrections(sheet, above, inner, paths);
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
      for (let at = lifts.sheetOf[lift]!, end = sheets.end(at); at < end; at += 2) {
        taken[2 * sheets.items[at]!]! += lifts.times[lift]!;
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
      sheets.close(sheet, end, direct);
      lifts.add(sheet, above, times);
    }
  }
}
