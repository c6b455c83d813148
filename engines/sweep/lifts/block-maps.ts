// For step 7 of docs/sweep.md. Given two states of a layer, this maps each path of the lower to the smallest path of the upper
// that contains it. The paths of a block are closed under intersection, so that one starts with the smallest edge from which
// any containing path goes on.

import { IntList } from '../../shared/tables/arrays.js';
import { ListPool } from '../../shared/tables/list-pool.js';
import { PairMap } from '../../shared/tables/pair-map.js';
import type { Race } from '../fallback/race.js';
import { FINAL } from '../graph/layer.js';
import type { Lifts } from './lifts.js';
import { EMPTY_SHEET, INDIRECT, Sheets } from './sheets.js';

const STEPS_FOR_A_SHEET = 4;

/** The steps of one pass over some paths. They are whole, since a fraction would be allocated on the heap. */
export const stepsOver = (paths: number): number => 1 + (paths >> 3);

export class BlockMaps {
  readonly sheets = new Sheets();
  private readonly maps = new PairMap();
  private readonly chains = new ListPool();
  private readonly chainSheets = new IntList();
  /** For the block being mapped: each path's image so far, counted from 1, and for each edge how many of its paths have one. */
  private readonly images: Int32Array;
  private readonly mapped: Int32Array;

  /** `largest` is the most paths in a block. */
  constructor(
    private readonly race: Race,
    private readonly lifts: Lifts | undefined,
    private readonly next: BlockMaps | undefined,
    largest: number,
  ) {
    this.images = new Int32Array(largest);
    this.mapped = new Int32Array(lifts ? lifts.familyOf.length : 0);
  }

  /** For the final state, whose block is one empty path. */
  static final(race: Race): BlockMaps {
    const maps = new BlockMaps(race, undefined, undefined, 1);
    const sheet = maps.sheets.open(1);
    maps.sheets.close(sheet, sheet + 2);
    maps.sheets.setDirect(sheet, 1);
    maps.maps.add(FINAL, FINAL, sheet);
    return maps;
  }

  /** The sheet of these two states. */
  between(lower: number, upper: number): number {
    return this.maps.get(lower, upper) || this.map(lower, upper);
  }

  private map(lower: number, upper: number): number {
    const { sheets } = this;
    const before = sheets.length;
    let sheet = this.addSheet(lower, upper, 1);
    if (sheets.end(sheet) > sheet) {
      this.finish(lower, sheet);
    } else {
      sheets.length = before;
      sheet = EMPTY_SHEET;
    }
    this.maps.add(lower, upper, sheet);
    return sheet;
  }

  /**
   * The chain is a lower state and then upper ones. Each of those in turn gets a sheet with the paths that have no image in an
   * earlier one, until no path is left. Returns the first sheet.
   */
  along(chain: IntList): number {
    const { sheets, chainSheets } = this;
    const lower = chain.items[0]!;
    if (chain.length === 2 || !this.lifts) return this.between(lower, chain.items[1]!);
    const known = this.chains.intern(chain.items, chain.length);
    if (known < chainSheets.length) return chainSheets.items[known]!;
    const { starts } = this.lifts.blocks;
    const first = sheets.open(0);
    for (let i = 1, base = 1, left = starts[lower + 1]! - starts[lower]!; i < chain.length && left > 0; i++) {
      const upper = chain.items[i]!;
      const sheet = this.addSheet(lower, upper, base);
      left -= (sheets.end(sheet) - sheet) >> 1;
      base += starts[upper + 1]! - starts[upper]!;
    }
    this.finish(lower, first);
    chainSheets.push(first);
    return first;
  }

  /** Maps the paths that have no image yet. `base` sets these images apart from those in other blocks. */
  private addSheet(lower: number, upper: number, base: number): number {
    const { images, mapped, sheets } = this;
    const next = this.next!;
    const { blocks } = this.lifts!;
    const { firstEdge, values, targets, sizes, offsets, starts } = blocks;
    const { firsts } = blocks.axis.bounds;
    const sheet = sheets.open(starts[lower + 1]! - starts[lower]!);
    const pairs = sheets.items;
    const upperFirst = firstEdge[upper]!;
    const upperEnd = firstEdge[upper + 1]!;
    const lowerEnd = firstEdge[lower + 1]!;
    let end = sheet;
    let steps = STEPS_FOR_A_SHEET;
    for (let edge = firstEdge[lower]!, reached = upperFirst - 1; edge < lowerEnd; edge++, steps++) {
      const complete = end + 2 * (sizes[edge]! - mapped[edge]!);
      if (end === complete) continue;
      const value = values[edge]!;
      reached = lastStartingBy(firsts, values, reached, upperEnd, firsts[value]!);
      for (let above = reached; end < complete; above = blocks.before(above), steps++) {
        above = blocks.nearestAround(value, above, upperFirst);
        if (above < upperFirst) break;
        const tails = next.between(targets[edge]!, targets[above]!);
        const tailPairs = next.sheets.items;
        const offset = offsets[edge]!;
        const imageOffset = offsets[above]!;
        for (let at = tails, tailsEnd = tailPairs[tails - 1]!; at < tailsEnd; at += 2) {
          const path = offset + tailPairs[at]!;
          if (images[path] !== 0) continue;
          const image = (imageOffset + tailPairs[at + 1]!) | 0;
          images[path] = base + image;
          pairs[end++] = path;
          pairs[end++] = image;
        }
      }
      mapped[edge] = sizes[edge]! - ((complete - end) >> 1);
    }
    sheets.close(sheet, end);
    this.race.spend(steps + stepsOver(end - sheet));
    return sheet;
  }

  /**
   * Marks the indirect images in the sheets from this one on, and clears the way for the next block. An image is indirect if a
   * larger path, on another edge, has the same one.
   */
  private finish(lower: number, firstSheet: number): void {
    const { images, mapped, sheets } = this;
    const { familyOf, firstLift, uppers, sheetOf, blocks } = this.lifts!;
    const { firstEdge, offsets } = blocks;
    const lifted = this.lifts!.sheets.items;
    // From the right, since an edge's parents stand before it.
    for (let edge = firstEdge[lower + 1]! - 1, first = firstEdge[lower]!; edge >= first; mapped[edge--] = 0) {
      if (mapped[edge] === 0) continue;
      const family = familyOf[edge]!;
      for (let lift = firstLift.items[family]!, lastLift = firstLift.items[family + 1]!; lift < lastLift; lift++) {
        const upper = uppers.items[lift]!;
        if (mapped[upper] === 0) continue;
        const offset = offsets[edge]!;
        const upperOffset = offsets[upper]!;
        for (let at = sheetOf.items[lift]!, end = lifted[at - 1]!; at < end; at += 2) {
          const path = offset + lifted[at]!;
          const image = images[path]!;
          if (image > 0 && image === (images[upperOffset + (lifted[at + 1]! & ~INDIRECT)]! & ~INDIRECT))
            images[path] = image | INDIRECT;
        }
      }
    }
    const pairs = sheets.items;
    for (let sheet = firstSheet; sheet <= sheets.length; sheet = sheets.next(sheet)) {
      let direct = 0;
      for (let at = sheet, end = sheets.end(sheet); at < end; at += 2) {
        const image = images[pairs[at]!]!;
        images[pairs[at]!] = 0;
        if (image < 0) pairs[at + 1]! |= INDIRECT;
        else direct++;
      }
      sheets.setDirect(sheet, direct);
    }
  }
}

/** The last edge after `from` and before `end` that starts no later than the point, or else `from`. It is mostly near. */
function lastStartingBy(firsts: Int32Array, values: Int32Array, from: number, end: number, point: number): number {
  let edge = from;
  let step = 1;
  for (; edge + step < end && firsts[values[edge + step]!]! <= point; step *= 2) edge += step;
  for (step >>= 1; step > 0; step >>= 1) if (edge + step < end && firsts[values[edge + step]!]! <= point) edge += step;
  return edge;
}
