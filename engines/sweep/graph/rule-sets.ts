// Sets of rule remainders, which states, needs and rivals are all made of. Equal sets have equal ids, so telling whether
// two paths have come to the same state is a comparison of a few numbers.
//
// A set is a list of groups in the order of the axis. A group is a value, and the set of the tails of the members that have it,
// which belongs to the next axis. So sets share their parts, and work on a part is done once for them all.

import { ListPool } from '../../shared/tables/list-pool.js';
import { PairCache } from '../../shared/tables/pair-cache.js';
import type { Axis } from '../axes/axis.js';
import { type Bounds, WILDCARD_VALUE } from '../axes/bounds.js';
import type { Race } from '../fallback/race.js';

export const EMPTY = 0;
/**
 * The lowest bit of an id says that a member has only wildcards left, and the other bits number the list of the rest. Where
 * all that matters is that some member holds for good, FINISHED stands for any such set.
 */
export const FINISHED = 1;

export const unfinishedOf = (set: number): number => set & -2;
export const witnessesOf = (set: number): number => (set & 1 ? 1 : set);

const CACHE_BITS = 12;

/** A cache need not be larger than a few times the rules. */
export const cacheBitsFor = (rules: number): number => Math.min(CACHE_BITS, 34 - Math.clz32(rules));

/** The sets that are about to cross one axis. */
export class RuleSets {
  readonly lists = new ListPool();
  readonly bounds: Bounds;
  /** Has room for any list. */
  readonly scratch: Int32Array;
  private readonly unions: PairCache;

  /** After the last axis there is none, and no list but the empty one. */
  constructor(
    readonly axis: Axis,
    readonly next: RuleSets | undefined,
    private readonly race: Race,
  ) {
    this.bounds = axis.bounds;
    this.scratch = new Int32Array(2 * axis.bounds.count);
    this.unions = new PairCache(cacheBitsFor(axis.ruleValues.length));
    this.ofScratch(0);
  }

  /** A set's values and tails stand in turn in `lists.items`, from here up to `end`. */
  start(set: number): number {
    return this.lists.start(set >> 1);
  }

  end(set: number): number {
    return this.lists.end(set >> 1);
  }

  groups(set: number): number {
    const { starts } = this.lists;
    return (starts[(set >> 1) + 1]! - starts[set >> 1]!) >> 1;
  }

  ofScratch(length: number): number {
    return this.lists.intern(this.scratch, length) << 1;
  }

  /** The set of the rules from `start` up to `end` in `order`, which is by their values on this axis and the next ones. */
  ofRules(order: Int32Array, start: number, end: number): number {
    const { scratch, next } = this;
    const { ruleValues } = this.axis;
    let length = 0;
    let finished = 0;
    for (let from = start, to = start; from < end; from = to) {
      const value = ruleValues[order[from]!]!;
      while (to < end && ruleValues[order[to]!] === value) to++;
      let tails = next ? next.ofRules(order, from, to) : FINISHED;
      if (value === WILDCARD_VALUE) {
        finished = tails & FINISHED;
        tails = unfinishedOf(tails);
        if (tails === EMPTY) continue;
      }
      scratch[length++] = value;
      scratch[length++] = tails;
    }
    return length === 0 ? finished : this.ofScratch(length) | finished;
  }

  /** This is in one piece for the reason that ListPool gives. */
  private merge(a: number, b: number): number {
    const finished = (a | b) & FINISHED;
    const known = this.unions.get(a >> 1, b >> 1);
    if (known >= 0) return known | finished;
    const { scratch, next } = this;
    const { items, starts } = this.lists;
    const aEnd = starts[(a >> 1) + 1]!;
    const bEnd = starts[(b >> 1) + 1]!;
    let i = starts[a >> 1]!;
    let j = starts[b >> 1]!;
    let length = 0;
    while (i < aEnd && j < bEnd) {
      const order = items[i]! - items[j]!;
      if (order < 0) {
        scratch[length++] = items[i++]!;
        scratch[length++] = items[i++]!;
      } else if (order > 0) {
        scratch[length++] = items[j++]!;
        scratch[length++] = items[j++]!;
      } else {
        scratch[length++] = items[i]!;
        scratch[length++] = RuleSets.union(next, items[i + 1]!, items[j + 1]!);
        i += 2;
        j += 2;
      }
    }
    while (i < aEnd) scratch[length++] = items[i++]!;
    while (j < bEnd) scratch[length++] = items[j++]!;
    const union = this.ofScratch(length);
    this.unions.set(a >> 1, b >> 1, union);
    this.race.spend(length >> 1);
    return union | finished;
  }

  static union(sets: RuleSets | undefined, a: number, b: number): number {
    return (a ^ b) < 2 || a < 2 || b < 2 ? a | b : sets!.merge(a, b);
  }

  /** The union, or just FINISHED if it has a finished member. */
  static either(sets: RuleSets | undefined, a: number, b: number): number {
    return (a | b) & 1 ? 1 : RuleSets.union(sets, a, b);
  }

  static isSubset(sets: RuleSets | undefined, inner: number, outer: number): boolean {
    if (inner & ~outer & FINISHED) return false;
    if (!sets || inner >> 1 === outer >> 1) return true;
    const { items } = sets.lists;
    const outerEnd = sets.end(outer);
    for (let i = sets.start(inner), j = sets.start(outer), end = sets.end(inner); i < end; i += 2) {
      while (j < outerEnd && items[j]! < items[i]!) j += 2;
      if (j === outerEnd || items[j] !== items[i] || !RuleSets.isSubset(sets.next, items[i + 1]!, items[j + 1]!))
        return false;
    }
    return true;
  }
}
