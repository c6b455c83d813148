// Numbers of packets, for step 9 of docs/sweep.md. They are big integers, but few distinct ones ever come up. So each has
// an id, and a product is worked out once and then looked up. They are kept as limbs, which allocates nothing.
import { fromLimbs, LIMB, LIMB_BITS } from '../../shared/lattice/element-sizes.js';
import { withRoom } from '../../shared/tables/arrays.js';
import { PairCache } from '../../shared/tables/pair-cache.js';
import { RowTable } from '../../shared/tables/row-table.js';

export const ZERO = 0;
export const ONE = 1;
const LIMB_MASK = LIMB - 1;
const CACHE_BITS = 12;
/** A difference is worth a weight of its own while this many are looked up for each one that is worked out. */
const HITS_FOR_A_MISS = 8;
/** A limb times this, plus a limb and a carry, fits in 31 bits. */
const MOST_TIMES = 32;

export class Weights {
  private readonly limbs: number;
  private readonly table: RowTable;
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
    this.limbs = Math.floor(bits / LIMB_BITS) + 1;
    this.table = new RowTable(this.limbs);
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
    const { row } = this;
    row.fill(0);
    for (let i = 0, rest = value; rest > 0n; rest >>= BigInt(LIMB_BITS)) row[i++] = Number(rest % BigInt(LIMB));
    const id = this.table.intern(row);
    this.ids.set(value, id);
    return id;
  }

  toBigint(id: number): bigint {
    return fromLimbs(this.table.rows.subarray(id * this.limbs, (id + 1) * this.limbs));
  }

  times(a: number, b: number): number {
    if (b === ONE || a === ZERO) return a;
    const product = this.products.get(a, b);
    return product >= 0 ? product : this.multiply(a, b);
  }

  /** `a` less `b`, or -1 if differences have stopped repeating. A sum is then the cheaper way. */
  minus(a: number, b: number): number {
    const difference = this.differences.get(a, b);
    if (difference >= 0) this.credit++;
    return difference >= 0 || this.credit < HITS_FOR_A_MISS ? difference : this.subtract(a, b);
  }

  /** Opens a sum at this weight, and returns its place. */
  openSum(weight: number): number {
    const { limbs } = this;
    const place = limbs * this.openSums++;
    if (place + limbs > this.sums.length) this.sums = withRoom(this.sums, place + limbs);
    for (let i = 0; i < limbs; i++) this.sums[place + i] = this.table.rows[weight * limbs + i]!;
    return place;
  }

  add(place: number, weight: number, times: number): void {
    if (Math.abs(times) > MOST_TIMES)
      return void this.add(place, this.times(weight, this.idOf(BigInt(Math.abs(times)))), Math.sign(times));
    const { sums, limbs } = this;
    const { rows } = this.table;
    for (let i = 0, carry = 0; i < limbs; i++) {
      const limb = sums[place + i]! + Math.imul(times, rows[weight * limbs + i]!) + carry;
      sums[place + i] = limb & LIMB_MASK;
      carry = limb >> LIMB_BITS;
    }
  }

  /** The weight that a sum has come to. All open sums must be closed before the next is opened. */
  closeSum(place: number): number {
    this.openSums = 0;
    return this.table.intern(this.sums, place);
  }

  private subtract(a: number, b: number): number {
    const { limbs, row } = this;
    const { rows } = this.table;
    for (let i = 0, borrow = 0; i < limbs; i++) {
      const limb = rows[a * limbs + i]! - rows[b * limbs + i]! + borrow;
      row[i] = limb & LIMB_MASK;
      borrow = limb >> LIMB_BITS;
    }
    const difference = this.table.intern(row);
    this.differences.set(a, b, difference);
    this.credit -= HITS_FOR_A_MISS;
    return difference;
  }

  private multiply(a: number, b: number): number {
    const { limbs, row } = this;
    const { rows } = this.table;
    for (let i = 0; i < limbs; i++) row[i] = 0;
    for (let j = 0; j < limbs; j++) {
      const factor = rows[b * limbs + j]!;
      for (let i = j, carry = 0; i < limbs && factor !== 0; i++) {
        const limb = row[i]! + rows[a * limbs + i - j]! * factor + carry;
        row[i] = limb & LIMB_MASK;
        carry = (limb / LIMB) | 0;
      }
    }
    const product = this.table.intern(row);
    this.products.set(a, b, product);
    return product;
  }
}
