import { isTernaryField } from '../elements/fields.js';
import { MASK, type Packing, VALUE } from '../elements/packing.js';
import type { Intervals } from '../elements/types.js';
import { type Bdd, FALSE, TRUE } from './bdd.js';

/** Encodes packed elements, a variable for each bit: the ternary fields first, then the interval fields. */
export class Encoder {
  readonly variables: number;
  /** For each field, the variable of its most significant bit. */
  readonly firstVariable: number[];
  private readonly intervalFields: { first: number; bits: number; encoded: Map<number, number> }[] = [];

  constructor(
    private readonly bdd: Bdd,
    private readonly packing: Packing,
    /** The first variable. */
    private readonly offset = 0,
  ) {
    let next = offset + packing.ternaryBits;
    this.firstVariable = packing.layout.map((field, f) => {
      if (isTernaryField(field)) return offset + packing.positions[f]!;
      this.intervalFields.push({ first: next, bits: field.bits, encoded: new Map() });
      next += field.bits;
      return next - field.bits;
    });
    this.variables = next;
  }

  /** What a collection must keep for this encoder. */
  roots(): number[] {
    return this.intervalFields.flatMap(({ encoded }) => [...encoded.values()]);
  }

  /** The element at `start`. With `given`, the start of an element around it, only what it adds to that element. */
  encode(rows: Int32Array, start: number, given = -1): number {
    const { bdd } = this;
    const { ternaryWidth, width } = this.packing;
    let node = TRUE;
    for (let i = width - 1; i >= ternaryWidth; i--) {
      if (given >= 0 && rows[start + i] === rows[given + i]) continue;
      node = bdd.and(this.intervalValue(i - ternaryWidth, rows[start + i]!), node);
    }
    for (let i = ternaryWidth - 2; i >= 0; i -= 2) {
      const value = rows[start + i + VALUE]!;
      const known = given >= 0 ? rows[given + i + MASK]! : 0;
      for (let mask = rows[start + i + MASK]! & ~known; mask !== 0; mask &= mask - 1) {
        const bit = mask & -mask;
        const variable = this.offset + 16 * i + Math.clz32(bit);
        node = value & bit ? bdd.node(variable, FALSE, node) : bdd.node(variable, node, FALSE);
      }
    }
    return node;
  }

  intervalValue(table: number, value: number): number {
    const { first, bits, encoded } = this.intervalFields[table]!;
    let node = encoded.get(value);
    if (node === undefined) {
      node = this.intervals(this.packing.tables[table]!.values[value]!, first, bits, 0n, false);
      encoded.set(value, node);
    }
    return node;
  }

  /** The block of 2^bits values from `base`. `inside` is the membership just below it; each bound flips that. */
  private intervals(bounds: Intervals, variable: number, bits: number, base: bigint, inside: boolean): number {
    const end = base + (1n << BigInt(bits));
    const atBase = bounds[0] === base ? !inside : inside;
    const within = bounds.filter((bound) => bound > base && bound < end);
    if (within.length === 0) return atBase ? TRUE : FALSE;
    const middle = (base + end) / 2n;
    const upper = within.filter((bound) => bound >= middle);
    const belowMiddle = (within.length - upper.length) % 2 === 0 ? atBase : !atBase;
    return this.bdd.node(
      variable,
      this.intervals(within, variable + 1, bits - 1, base, atBase),
      this.intervals(upper, variable + 1, bits - 1, middle, belowMiddle),
    );
  }
}
