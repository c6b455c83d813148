// Numbers of packets, for step 9 of docs/sweep.md. They are big integers, but few distinct ones ever come up. So each has
// an id, and a sum, difference or product is worked out once and then looked up.
import { IntList } from '../../shared/tables/arrays.js';
import { PairCache } from '../../shared/tables/pair-cache.js';

export const ZERO = 0;
export const ONE = 1;
const CACHE_BITS = 12;

export class Weights {
  readonly values: bigint[] = [];
  /** By its nearest double, the last id with it, and for each id the one before. V8 hashes big integers too poorly. */
  private readonly lastNear = new Map<number, number>();
  private readonly earlierNear = new IntList();
  private readonly sums = new PairCache(CACHE_BITS);
  private readonly differences = new PairCache(CACHE_BITS);
  private readonly products = new PairCache(CACHE_BITS);

  constructor() {
    this.idOf(0n);
    this.idOf(1n);
  }

  idOf(value: bigint): number {
    const near = Number(value);
    const last = this.lastNear.get(near) ?? -1;
    for (let id = last; id >= 0; id = this.earlierNear.items[id]!) if (this.values[id] === value) return id;
    this.earlierNear.push(last);
    this.lastNear.set(near, this.values.length);
    return this.values.push(value) - 1;
  }

  plus(a: number, b: number): number {
    if (a === ZERO) return b;
    const sum = this.sums.get(a, b);
    return sum >= 0 ? sum : this.remember(this.sums, a, b, this.values[a]! + this.values[b]!);
  }

  minus(a: number, b: number): number {
    if (b === ZERO) return a;
    const difference = this.differences.get(a, b);
    return difference >= 0 ? difference : this.remember(this.differences, a, b, this.values[a]! - this.values[b]!);
  }

  times(a: number, b: number): number {
    if (b === ONE) return a;
    const product = this.products.get(a, b);
    return product >= 0 ? product : this.remember(this.products, a, b, this.values[a]! * this.values[b]!);
  }

  private remember(cache: PairCache, a: number, b: number, result: bigint): number {
    const id = this.idOf(result);
    cache.set(a, b, id);
    return id;
  }
}
