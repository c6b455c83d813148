import { intervalsSize } from '../elements/intervals.js';
import { MASK, type Packing } from '../elements/packing.js';
import { popcount } from '../tables/arrays.js';
import { LIMB_BITS, limbsFor, multiplyLimbs, toLimbs } from '../tables/limbs.js';

/** The cardinality of an element, as limbs, with no BigInt allocated for each node. */
export class ElementSizes {
  readonly limbs: number;
  /** For each interval field, the size of each of its values. */
  private readonly factors: Int32Array[][];
  private readonly size: Int32Array;
  private readonly product: Int32Array;

  constructor(private readonly packing: Packing) {
    this.limbs = limbsFor(packing.layout.reduce((sum, field) => sum + field.bits, 0));
    this.factors = packing.tables.map(() => []);
    this.size = new Int32Array(this.limbs);
    this.product = new Int32Array(this.limbs);
  }

  /** Writes the limbs into `out` from `at` on, where it must be zero. */
  write(rows: Int32Array, element: number, out: Int32Array | Float64Array, at: number): void {
    const { width, ternaryWidth, ternaryBits } = this.packing;
    const start = element * width;
    let freeBits = ternaryBits;
    for (let i = start + MASK; i < start + ternaryWidth; i += 2) if (rows[i] !== 0) freeBits -= popcount(rows[i]!);
    const place = (freeBits / LIMB_BITS) | 0;
    const power = 1 << (freeBits % LIMB_BITS);
    if (width === ternaryWidth) {
      out[at + place] = power;
      return;
    }
    const { limbs } = this;
    let { size, product } = this;
    for (let i = 0; i < limbs; i++) size[i] = i === place ? power : 0;
    for (let field = 0; field < this.factors.length; field++) {
      multiplyLimbs(size, 0, this.factor(field, rows[start + ternaryWidth + field]!), 0, product);
      const spare = size;
      size = product;
      product = spare;
    }
    for (let i = 0; i < limbs; i++) out[at + i] = size[i]!;
  }

  private factor(field: number, value: number): Int32Array {
    const known = this.factors[field]!;
    const { values } = this.packing.tables[field]!;
    while (known.length <= value) known.push(toLimbs(intervalsSize(values[known.length]!), new Int32Array(this.limbs)));
    return known[value]!;
  }
}
