import { IntList, withRoom } from '../shared/tables/arrays.js';
import { ListPool } from '../shared/tables/list-pool.js';
import type { Budget } from './budget.js';

/** The remainder of a rule that has only wildcards left. */
export const NOTHING_LEFT = 0;

export const EMPTY = 0;
/** Stands for any set with a finished rule in it, where all that matters is that some member holds for good. */
export const FINISHED = 1;

const CACHE_BITS = 12;

/** Sets of rule remainders, sorted and interned: equal sets have equal ids. */
export class RuleSets {
  readonly pool = new ListPool();
  readonly scratch = new IntList();
  private singletons: Int32Array = new Int32Array(16);
  private readonly unions: Int32Array;
  private readonly cacheShift: number;

  constructor(
    remainders: number,
    private readonly budget: Budget,
  ) {
    this.pool.intern(Int32Array.of(), 0);
    this.pool.intern(Int32Array.of(NOTHING_LEFT), 1);
    const cacheBits = Math.min(CACHE_BITS, 35 - Math.clz32(remainders));
    this.unions = new Int32Array(3 << cacheBits);
    this.cacheShift = 32 - cacheBits;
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
    const { unions } = this;
    const entry = 3 * ((Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b)) >>> this.cacheShift);
    if (unions[entry] !== a || unions[entry + 1] !== b) {
      unions[entry + 2] = this.merge(a, b);
      unions[entry] = a;
      unions[entry + 1] = b;
    }
    return unions[entry + 2]!;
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
    this.budget.spend(length);
    return pool.intern(merged, length);
  }
}
