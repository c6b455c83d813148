// Numbers of packets, for step 7 of docs/sweep.md. They are big integers, but few distinct ones ever come up. So each has
// an id, and a sum or product is worked out once and then looked up.
import { PairCache } from '../shared/tables/pair-cache.js';

export const ZERO = 0;
const ONE = 1;
const CACHE_BITS = 12;

export class Weights {
  readonly values: bigint[] = [];
  private readonly ids = new Map<bigint, number>();
  private readonly sums = new PairCache(CACHE_BITS);
  private readonly products = new PairCache(CACHE_BITS);

  constructor() {
    this.idOf(0n);
    this.idOf(1n);
  }

  idOf(value: bigint): number {
    let id = this.ids.get(value);
    if (id === undefined) {
      id = this.values.push(value) - 1;
      this.ids.set(value, id);
    }
    return id;
  }

  plus(a: number, b: number): number {
    if (a === ZERO) return b;
    let sum = this.sums.get(a, b);
    if (sum < 0) {
      sum = this.idOf(this.values[a]! + this.values[b]!);
      this.sums.set(a, b, sum);
    }
    return sum;
  }

  times(a: number, b: number): number {
    if (b === ONE) return a;
    let product = this.products.get(a, b);
    if (product < 0) {
      product = this.idOf(this.values[a]! * this.values[b]!);
      this.products.set(a, b, product);
    }
    return product;
  }
}
