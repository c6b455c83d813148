import { intervalsSize } from '../elements/intervals.js';
import { MASK } from '../elements/packing.js';
import { popcount } from '../tables/arrays.js';
import type { ElementStore } from './element-store.js';

/** Big integers are little-endian limbs. At 24 bits, a double adds up 2^29 of them, or multiplies two, exactly. */
export const LIMB_BITS = 24;
export const LIMB = 2 ** LIMB_BITS;

export const fromLimbs = (limbs: Int32Array): bigint =>
  limbs.reduceRight((size, limb) => (size << BigInt(LIMB_BITS)) | BigInt(limb), 0n);

/** The cardinality of an element, as limbs, with no BigInt allocated for each node. */
export class ElementSizes {
  readonly limbs: number;
  private readonly factors: number[][][];
  private readonly product: Float64Array;

  constructor(private readonly store: ElementStore) {
    const bits = store.packing.layout.reduce((sum, field) => sum + field.bits, 0);
    this.limbs = Math.floor(bits / LIMB_BITS) + 1;
    this.factors = store.packing.tables.map(() => []);
    this.product = new Float64Array(this.limbs);
  }

  write(element: number, out: Float64Array): void {
    const { table, width, ternaryWidth, packing } = this.store;
    const start = element * width;
    let freeBits = packing.ternaryBits;
    for (let i = MASK; i < ternaryWidth; i += 2) freeBits -= popcount(table.rows[start + i]!);
    for (let i = 0; i < this.limbs; i++) out[i] = 0;
    out[Math.floor(freeBits / LIMB_BITS)] = 1 << (freeBits % LIMB_BITS);
    for (let field = 0; field < this.factors.length; field++) {
      const factor = this.factor(field, table.rows[start + ternaryWidth + field]!);
      if (factor.length > 1 || factor[0] !== 1) this.multiply(out, factor);
    }
  }

  private factor(field: number, value: number): number[] {
    const known = this.factors[field]!;
    while (known.length <= value) {
      const limbs: number[] = [];
      let size = intervalsSize(this.store.packing.tables[field]!.values[known.length]!);
      for (; size > 0n; size >>= BigInt(LIMB_BITS)) limbs.push(Number(size % BigInt(LIMB)));
      known.push(limbs);
    }
    return known[value]!;
  }

  private multiply(number: Float64Array, factor: readonly number[]): void {
    const { product, limbs } = this;
    for (let j = 0; j < factor.length; j++) {
      for (let i = j, carry = 0; i < limbs; i++) {
        const sum = (j === 0 ? 0 : product[i]!) + number[i - j]! * factor[j]! + carry;
        carry = Math.floor(sum / LIMB);
        product[i] = sum - carry * LIMB;
      }
    }
    for (let i = 0; i < limbs; i++) number[i] = product[i]!;
  }
}
