// Sets of rule remainders, which states, needs and rivals are all made of. Equal sets have equal ids, so telling whether
// two paths have come to the same state is a comparison of a few numbers.

import { IntList, withRoom } from '../../shared/tables/arrays.js';
import { ListPool } from '../../shared/tables/list-pool.js';
import { PairCache } from '../../shared/tables/pair-cache.js';
import type { Race } from '../fallback/race.js';

/** The remainder of a rule that has only wildcards left. */
export const NOTHING_LEFT = 0;

export const EMPTY = 0;
/** Stands for any set with a finished rule in it, where all that matters is that some member holds for good. */
export const FINISHED = 1;

const CACHE_BITS = 12;

export class RuleSets {
  readonly pool = new ListPool();
  readonly scratch = new IntList();
  private singletons: Int32Array = new Int32Array(16);
  private readonly unions: PairCache;

  constructor(
    remainders: number,
    private readonly race: Race,
  ) {
    this.pool.intern(Int32Array.of(), 0);
    this.pool.intern(Int32Array.of(NOTHING_LEFT), 1);
    this.unions = new PairCache(Math.min(CACHE_BITS, 35 - Math.clz32(remainders)));
  }

  size(set: number): number {
    return this.pool.end(set) - this.pool.start(set);
  }

  /** The set of the ascending remainders in `scratch`. */
  internScratch(): number {
    const { items, length } = this.scratch;
    if (length === 0) return EMPTY;
    if (length > 1) return this.pool.intern(items, length);
    const only = items[0]!;
    if (only >= this.singletons.length) this.singletons = withRoom(this.singletons, only + 1);
    this.singletons[only] ||= this.pool.intern(items, 1);
    return this.singletons[only]!;
  }

  union(a: number, b: number): number {
    if (a === b || b === EMPTY) return a;
    if (a === EMPTY) return b;
    if (a === FINISHED || b === FINISHED) return FINISHED;
    let union = this.unions.get(a, b);
    if (union < 0) {
      union = this.merge(a, b);
      this.unions.set(a, b, union);
    }
    return union;
  }

  isSubset(inner: number, outer: number): boolean {
    const { pool } = this;
    const { items } = pool;
    const outerEnd = pool.end(outer);
    let j = pool.start(outer);
    for (let i = pool.start(inner), end = pool.end(inner); i < end; i++, j++) {
      while (j < outerEnd && items[j]! < items[i]!) j++;
      if (j === outerEnd || items[j] !== items[i]) return false;
    }
    return true;
  }

  private merge(a: number, b: number): number {
    const { pool, scratch } = this;
    const { items } = pool;
    const aEnd = pool.end(a);
    const bEnd = pool.end(b);
    let i = pool.start(a);
    let j = pool.start(b);
    scratch.items = withRoom(scratch.items, aEnd - i + bEnd - j);
    const merged = scratch.items;
    let length = 0;
    while (i < aEnd && j < bEnd) {
      const fromA = items[i]!;
      const fromB = items[j]!;
      merged[length++] = Math.min(fromA, fromB);
      if (fromA <= fromB) i++;
      if (fromB <= fromA) j++;
    }
    while (i < aEnd) merged[length++] = items[i++]!;
    while (j < bEnd) merged[length++] = items[j++]!;
    this.race.spend(length);
    return pool.intern(merged, length);
  }
}
