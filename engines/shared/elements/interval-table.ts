import { PairCache } from '../tables/pair-cache.js';
import { fieldSize } from './fields.js';
import { complementIntervals, intersectIntervals } from './intervals.js';
import type { Field, Intervals } from './types.js';

export const NO_VALUE = -1;
const CACHE_BITS = 12;

/** Numbers the values of one interval field, the wildcard as 0, and caches their intersections. */
export class IntervalTable {
  readonly values: Intervals[] = [];
  private readonly ids = new Map<string, number>();
  /** Where each value starts and ends. Rounding keeps the order, so values that lie apart by these are disjoint. */
  private readonly firsts: number[] = [];
  private readonly lasts: number[] = [];
  /** Each id plus one, since the cache cannot hold NO_VALUE. */
  private readonly meets = new PairCache(CACHE_BITS);
  private wildcard: Intervals | undefined;
  private readonly complements: number[] = [];

  constructor(
    readonly field: Field,
    known: readonly Intervals[] = [],
  ) {
    this.intern([0n, fieldSize(field)]);
    for (const value of known) this.intern(value);
  }

  intern(value: Intervals): number {
    if (value.length === 0) return NO_VALUE;
    // Readers hand out one array for the wildcard, which is by far the commonest value.
    if (value === this.wildcard) return 0;
    const key = value.join();
    let id = this.ids.get(key);
    if (id === undefined) {
      id = this.values.push(value) - 1;
      this.ids.set(key, id);
      this.firsts.push(Number(value[0]));
      this.lasts.push(Number(value.at(-1)! - 1n));
    }
    if (id === 0) this.wildcard = value;
    return id;
  }

  meet(a: number, b: number): number {
    if (a === b || b === 0) return a;
    if (a === 0) return b;
    const cached = this.meets.get(a, b);
    if (cached >= 0) return cached - 1;
    return this.lasts[a]! < this.firsts[b]! || this.lasts[b]! < this.firsts[a]! ? NO_VALUE : this.intersect(a, b);
  }

  private intersect(a: number, b: number): number {
    const meet = this.intern(intersectIntervals(this.values[a]!, this.values[b]!));
    this.meets.set(a, b, meet + 1);
    return meet;
  }

  minus(a: number, b: number): number {
    this.complements[b] ??= this.intern(complementIntervals(this.values[b]!, fieldSize(this.field)));
    return this.complements[b] === NO_VALUE ? NO_VALUE : this.meet(a, this.complements[b]);
  }
}
