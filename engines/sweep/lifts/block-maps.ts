// For step 7 of docs/sweep.md. Given two states of a layer, this maps each path of the lower to the smallest path of the upper
// that contains it. The paths of a block are closed under intersection, so that one starts with the smallest edge from which
// any containing path goes on.

import { IntList } from '../../shared/tables/arrays.js';
import { ListPool } from '../../shared/tables/list-pool.js';
import { PairMap } from '../../shared/tables/pair-map.js';
import type { Race } from '../fallback/race.js';
import { FINAL } from '../graph/layer.js';
import type { Lifts } from './lifts.js';
import { INDIRECT, Sheets } from './sheets.js';

const STEPS_FOR_A_SHEET = 4;

/** The steps of one pass over some paths. They are whole, since a fraction would be allocated on the heap. */
export const stepsOver = (paths: number): number => 1 + (paths >> 3);

export class BlockMaps {
  readonly sheets = new Sheets();
  private readonly maps = new PairMap();
  private readonly chains = new ListPool();
  private readonly chainSheets = new IntList();
  /** For each path of the block being mapped, where its image stands in the sheets. Places in earlier maps mean nothing. */
  private readonly places: Int32Array;
  /** For each edge of that block, how many of its paths have no image yet. */
  private readonly unmapped: Int32Array;

  /** `largest` is the most paths in a block. */
  constructor(
    private readonly race: Race,
    private readonly lifts: Lifts | undefined,
    private readonly next: BlockMaps | undefined,
    largest: number,
  ) {
    this.places = new Int32Array(largest);
    this.unmapped = new Int32Array(largest);
  }

  /** For the final state, whose block is one empty path. */
  static final(race: Race): BlockMaps {
    const maps = new BlockMaps(race, undefined, undefined, 1);
    const sheet = maps.sheets.open(1);
    maps.sheets.close(sheet, sheet + 2, 1);
    maps.maps.add(FINAL, FINAL, sheet);
    return maps;
  }

  /** The sheet of these two states. */
  between(lower: number, upper: number): number {
    return this.maps.get(lower, upper) || this.addSheet(lower, upper, 0);
  }

  /**
   * The chain is a lower state and then upper ones. Each of those in turn gets a sheet with the paths that have no image in an
   * earlier one, until no path is left. Returns the first sheet.
   */
  along(chain: Int32Array, length: number, paths: number): number {
    const { sheets, chainSheets } = this;
    if (length === 2 || !this.lifts) return this.between(chain[0]!, chain[1]!);
    const known = this.chains.intern(chain, length);
    if (known < chainSheets.length) return chainSheets.items[known]!;
    const first = sheets.open(0);
    for (let i = 1, left = paths; i < length && left > 0; i++)
      left -= sheets.paths(this.addSheet(chain[0]!, chain[i]!, first));
    chainSheets.push(first);
    return first;
  }

  /** Maps the paths that have no image in the sheets of the chain, which start at `firstSheet`. That is 0 for no chain. */
  private addSheet(lower: number, upper: number, firstSheet: number): number {
    const { places, unmapped, sheets } = this;
    const next = this.next!;
    const { blocks } = this.lifts!;
    const { firstEdge, values, targets, firsts, firstPath } = blocks;
    const lowerFirst = firstEdge[lower]!;
    const lowerEnd = firstEdge[lower + 1]!;
    const upperFirst = firstEdge[upper]!;
    const upperEnd = firstEdge[upper + 1]!;
    const lowerStart = firstPath[lowerFirst]!;
    const upperStart = firstPath[upperFirst]!;
    const sheet = sheets.open(firstPath[lowerEnd]! - lowerStart);
    const oldest = firstSheet || sheet;
    const pairs = sheets.items;
    let end = sheet;
    let direct = 0;
    let steps = STEPS_FOR_A_SHEET;
    for (let edge = lowerFirst, reached = upperFirst - 1; edge < lowerEnd; edge++, steps++) {
      const offset = firstPath[edge]! - lowerStart;
      const complete = end + 2 * (sheet === oldest ? firstPath[edge + 1]! - firstPath[edge]! : unmapped[offset]!);
      if (end === complete) continue;
      const value = values[edge]!;
      reached = lastStartingBy(firsts, reached, upperEnd, firsts[edge]!);
      let isWidened = false;
      for (let above = reached; end < complete; above = blocks.before(above), steps++) {
        above = blocks.nearestAround(edge, above, upperFirst);
        if (above < upperFirst) break;
        const tails = next.between(targets[edge]!, targets[above]!);
        const tailPairs = next.sheets.items;
        const imageOffset = firstPath[above]! - upperStart;
        for (let at = tails, tailsEnd = tailPairs[tails - 1]!; at < tailsEnd; at += 2) {
          const path = offset + tailPairs[at]!;
          if (places[path]! > oldest) continue;
          const image = (imageOffset + tailPairs[at + 1]!) | 0;
          pairs[end++] = path;
          places[path] = end;
          pairs[end++] = image;
          direct += ~image >>> 31;
          isWidened ||= values[above] !== value;
        }
      }
      unmapped[offset] = (complete - end) >> 1;
      if (isWidened && edge > lowerFirst) direct -= this.markIndirect(edge, lowerStart, sheet);
    }
    sheets.close(sheet, end, direct);
    if (firstSheet === 0) this.maps.add(lower, upper, sheet);
    this.race.spend(steps + stepsOver(end - sheet));
    return sheet;
  }

  /** An image is indirect if a larger path, on another edge, has the same one. Returns how many more are so in this sheet. */
  private markIndirect(edge: number, start: number, sheet: number): number {
    const { places } = this;
    const { familyOf, firstLift, uppers, sheetOf, blocks, sheets } = this.lifts!;
    const { firstPath } = blocks;
    const pairs = this.sheets.items;
    const lifted = sheets.items;
    const family = familyOf[edge]!;
    const offset = firstPath[edge]! - start;
    let marked = 0;
    for (let lift = firstLift[family]!, lastLift = firstLift[family + 1]!; lift < lastLift; lift++) {
      const upperOffset = firstPath[uppers[lift]!]! - start;
      for (let at = sheetOf[lift]!, end = lifted[at - 1]!; at < end; at += 2) {
        const larger = places[upperOffset + (lifted[at + 1]! & ~INDIRECT)]!;
        const place = places[offset + lifted[at]!]!;
        if (larger < sheet || place < sheet || pairs[place] !== (pairs[larger]! & ~INDIRECT)) continue;
        pairs[place]! |= INDIRECT;
        marked++;
      }
    }
    return marked;
  }
}

/** The last edge after `from` and before `end` that starts no later than the point, or else `from`. It is mostly near. */
function lastStartingBy(firsts: Int32Array, from: number, end: number, point: number): number {
  let edge = from;
  let step = 1;
  for (; edge + step < end && firsts[edge + step]! <= point; step *= 2) edge += step;
  for (step >>= 1; step > 0; step >>= 1) if (edge + step < end && firsts[edge + step]! <= point) edge += step;
  return edge;
}
