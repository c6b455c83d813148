// Numbers of packets, for step 9 of docs/sweep.md. They are big integers, but few distinct ones ever come up. So each has
// an id, and a product is worked out once and then looked up. They are kept as limbs, which allocates nothing.

import { withRoom } from '../../shared/tables/arrays.js';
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
  /** The limbs of the open sums. */
  private sums: Int32Array = new Int32Array(256);
  private openSums = 0;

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

  times(a: number, b: number): number {
    if (b === ONE || a === ZERO) return a;
    const product = this.products.get(a, b);
    return product >= 0 ? product : this.multiply(a, b);
  }

  /** `a` less `b`, or -1 if differences have stopped repeating. A sum is then the cheaper way. */
  minus(a: number, b: number): number {
    if (b === ZERO) return a;
    const difference = this.differences.get(a, b);
    if (difference >= 0) this.credit++;
    return difference >= 0 || this.credit < HITS_FOR_A_MISS ? difference : this.subtract(a, b);
  }

  /** Opens a sum at this weight, and returns its place. */
  openSum(weight: number): number {
    const { limbs } = this;
    const place = limbs * this.openSums++;
    if (place + limbs > this.sums.length) this.sums = withRoom(this.sums, place + limbs);
    for (let i = 0; i < limbs; i++) this.sums[place + i] = this.table.items[weight * limbs + i]!;
    return place;
  }

  add(place: number, weight: number, times: number): void {
    if (Math.abs(times) > MOST_TIMES)
      return void this.add(place, this.times(weight, this.idOf(BigInt(Math.abs(times)))), Math.sign(times));
    addLimbs(this.sums, place, this.table.items, weight * this.limbs, times, this.limbs);
  }

  /** The weight that a sum has come to. All open sums must be closed before the next is opened. */
  closeSum(place: number): number {
    this.openSums = 0;
    return this.table.intern(this.sums, this.limbs, place);
  }

  private subtract(a: number, b: number): number {
    const { limbs, row } = this;
    const rows = this.table.items;
    for (let i = 0; i < limbs; i++) row[i] = rows[a * limbs + i]!;
    addLimbs(row, 0, rows, b * limbs, -1, limbs);
    const difference = this.table.intern(row, limbs);
    this.differences.set(a, b, difference);
    this.credit -= HITS_FOR_A_MISS;
    return difference;
  }

  private multiply(a: number, b: number): number {
    const { limbs, row } = this;
    const rows = this.table.items;
    multiplyLimbs(rows, a * limbs, rows, b * limbs, row);
    const product = this.table.intern(row, limbs);
    this.products.set(a, b, product);
    return product;
  }
}
