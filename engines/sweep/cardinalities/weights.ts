// Numbers of packets, for step 9 of docs/sweep.md. They are big integers, but few distinct ones ever come up. So each has
// an id, and a product is worked out once and then looked up. They are kept as limbs, which allocates nothing.

import { IntList, withRoom } from '../../shared/tables/arrays.js';
import { addLimbs, fromLimbs, limbsFor, MOST_TIMES, multiplyLimbs, toLimbs } from '../../shared/tables/limbs.js';
import { ListPool } from '../../shared/tables/list-pool.js';
import { PairCache } from '../../shared/tables/pair-cache.js';

export const ZERO = 0;
export const ONE = 1;
const CACHE_BITS = 12;
/** A difference is worth a weight of its own while this many are looked up for each one that is worked out. */
const HITS_FOR_A_MISS = 8;

export class Weights {
  private readonly limbs: number;
  /** Every list has the same length, so weight `w` starts at `w * limbs`. */
  private readonly table = new ListPool();
  private readonly ids = new Map<bigint, number>();
  private readonly products = new PairCache(CACHE_BITS);
  private readonly differences = new PairCache(CACHE_BITS);
  private credit = HITS_FOR_A_MISS << CACHE_BITS;
  private readonly row: Int32Array;
  /** The limbs of the open sums, and their places. */
  private sums: Int32Array = new Int32Array(256);
  private readonly open = new IntList();

  /** No weight may be above 2^bits. The arithmetic wraps round, so a sum may fall below zero on the way. */
  constructor(bits: number) {
    this.limbs = limbsFor(bits);
    this.row = new Int32Array(this.limbs);
    this.idOf(0n);
    this.idOf(1n);
  }

  get count(): number {
    return this.table.count;
  }

  idOf(value: bigint): number {
    return this.ids.get(value) ?? this.fromBigint(value);
  }

  private fromBigint(value: bigint): number {
    const id = this.table.intern(toLimbs(value, this.row), this.limbs);
    this.ids.set(value, id);
    return id;
  }

  toBigint(id: number): bigint {
    return fromLimbs(this.table.view(id));
  }

  /** Multiplies the weights from `start` up to `end` by the factor. */
  multiplyEach(ids: Int32Array, start: number, end: number, factor: number): void {
    if (factor === ONE) return;
    const { products, table, limbs, row } = this;
    for (let at = start; at < end; at++) {
      const weight = ids[at]!;
      let product = products.get(weight, factor);
      if (product < 0) {
        multiplyLimbs(table.items, weight * limbs, table.items, factor * limbs, row);
        product = table.intern(row, limbs);
        products.set(weight, factor, product);
      }
      ids[at] = product;
    }
  }

  /**
   * Adds each term so many times to the weight at its place, and may overwrite the terms. While differences repeat, they are
   * looked up. Otherwise a sum is opened there, and the place holds `~` its start in `sums` until it is closed.
   */
  addEach(ids: Int32Array, places: Int32Array, terms: Int32Array, count: number, times: number): void {
    if (Math.abs(times) > MOST_TIMES) {
      this.multiplyEach(terms, 0, count, this.idOf(BigInt(Math.abs(times))));
      return void this.addEach(ids, places, terms, count, Math.sign(times));
    }
    const { limbs, open, table, differences } = this;
    for (let i = 0; i < count; i++) {
      const place = places[i]!;
      const term = terms[i]!;
      const weight = ids[place]!;
      if (term === ZERO) continue;
      if (weight === ZERO && times === 1) {
        ids[place] = term;
        continue;
      }
      const isDifference = weight >= 0 && times === -1;
      const known = isDifference ? differences.get(weight, term) : -1;
      if (known >= 0) {
        ids[place] = known;
        this.credit++;
        continue;
      }
      const sum = weight < 0 ? ~weight : limbs * open.length;
      if (sum + limbs > this.sums.length) this.sums = withRoom(this.sums, sum + limbs);
      const { sums } = this;
      const { items } = table;
      if (weight >= 0) for (let limb = 0; limb < limbs; limb++) sums[sum + limb] = items[weight * limbs + limb]!;
      addLimbs(sums, sum, items, term * limbs, times, limbs);
      if (isDifference && this.credit >= HITS_FOR_A_MISS) {
        this.credit -= HITS_FOR_A_MISS;
        ids[place] = table.intern(sums, limbs, sum);
        differences.set(weight, term, ids[place]);
      } else if (weight >= 0) {
        ids[place] = ~sum;
        open.push(place);
      }
    }
  }

  /** To be called before sums are opened in another array. */
  closeSums(ids: Int32Array): void {
    const { open, limbs, sums, table } = this;
    for (let i = 0; i < open.length; i++) ids[open.items[i]!] = table.intern(sums, limbs, i * limbs);
    open.length = 0;
  }
}
