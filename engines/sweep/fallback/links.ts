// The edges and the cardinalities of the full descent, from its cuts.
//
// By Lindig's test, an intersection is a child exactly if each holder that it has gained leads straight to it. The cardinalities
// are the fast Möbius inversion of Björklund and others. Every PEC starts at the size of its element. Then each rule in turn takes
// away the packets that it is the first to cut off, which are those that the intersection has left at that point.

import type { Edges } from '../../shared/lattice/edges.js';
import { runningTotals } from '../../shared/tables/arrays.js';
import { addLimbs } from '../../shared/tables/limbs.js';
import type { Cuts } from './cuts.js';

/** In the place of a cut's rule: the intersection has gained an earlier holder, so this rule takes nothing away. */
const TAKES_NOTHING = -1;

export class Links implements Edges {
  readonly first: Int32Array;
  readonly children: Int32Array;
  /** After each rule's place, the room that its subtractions take. */
  private readonly subtractions: Int32Array;
  /** For the PEC under way: by PEC, how many rules lead there, and by rule, 1 if it is a holder. */
  private readonly ways: Int32Array;
  private readonly isHolder: Uint8Array;

  constructor(private readonly cuts: Cuts) {
    this.first = new Int32Array(cuts.size + 1);
    this.children = new Int32Array(cuts.firstCut[cuts.size]! / 2);
    this.subtractions = new Int32Array(cuts.rules + 1);
    this.ways = new Int32Array(cuts.size);
    this.isHolder = new Uint8Array(cuts.rules);
    for (let pec = 0; pec < cuts.size; pec++) this.link(pec);
    this.children = this.children.subarray(0, this.first[cuts.size]);
  }

  private link(pec: number): void {
    const { cuts, first, children, subtractions, ways } = this;
    const { cuts: items, firstCut, firstHolder } = cuts;
    const end = firstCut[pec + 1]!;
    const holders = firstHolder[pec + 1]! - firstHolder[pec]!;
    let next = first[pec]!;
    let isMarked = false;
    for (let at = firstCut[pec]!; at < end; at += 2) {
      const meet = items[at + 1]!;
      const gained = firstHolder[meet + 1]! - firstHolder[meet]! - holders;
      if (gained === 1 || ++ways[meet]! === gained) children[next++] = meet;
      if (gained > 1 && !isMarked) cuts.markHolders(pec, 0, this.isHolder, 1);
      isMarked ||= gained > 1;
      if (gained > 1 && this.gainsEarlier(meet, items[at]!)) items[at] = TAKES_NOTHING;
      else subtractions[items[at]! + 1]! += 2;
    }
    first[pec + 1] = next;
    if (!isMarked) return;
    cuts.markHolders(pec, 0, this.isHolder, 0);
    for (let at = firstCut[pec]!; at < end; at += 2) ways[items[at + 1]!] = 0;
  }

  private gainsEarlier(meet: number, rule: number): boolean {
    const { holders, firstHolder } = this.cuts;
    for (let at = firstHolder[meet]!, end = firstHolder[meet + 1]!; at < end; at++)
      if (holders[at]! < rule && this.isHolder[holders[at]!] === 0) return true;
    return false;
  }

  /** Turns the limbs of each element's size into its PEC's cardinality. A rule takes only from PECs outside it, in any order. */
  subtract(counts: Int32Array, limbs: number): void {
    const next = this.subtractions.slice();
    runningTotals(next);
    const pairs = new Int32Array(next.at(-1)!);
    sortByRule(this.cuts, pairs, next);
    subtractEach(counts, limbs, pairs);
  }
}

function sortByRule({ cuts, firstCut, size }: Cuts, pairs: Int32Array, next: Int32Array): void {
  for (let pec = 0, at = 0; pec < size; pec++) {
    for (const end = firstCut[pec + 1]!; at < end; at += 2) {
      const rule = cuts[at]!;
      if (rule === TAKES_NOTHING) continue;
      const place = next[rule]!;
      pairs[place] = pec;
      pairs[place + 1] = cuts[at + 1]!;
      next[rule] = place + 2;
    }
  }
}

function subtractEach(counts: Int32Array, limbs: number, pairs: Int32Array): void {
  for (let at = 0; at < pairs.length; at += 2)
    addLimbs(counts, pairs[at]! * limbs, counts, pairs[at + 1]! * limbs, -1, limbs);
}
