// An axis whose values are prefixes. Two prefixes are nested or disjoint, so they form a tree.
import { MASK, readBits, VALUE } from '../../shared/elements/packing.js';
import { TOP_BIT } from '../../shared/tables/arrays.js';
import { sortByKey } from '../../shared/tables/radix-sort.js';
import type { Axis } from './axis.js';
import { Bounds, WILDCARD_VALUE } from './bounds.js';
import type { Cells } from './cells.js';

const BIG_POWERS_OF_TWO = Array.from({ length: 33 }, (_, exponent) => 1n << BigInt(exponent));

/** The rules that test the axis, by address and then by length. */
function inPreorder(rows: Int32Array, width: number, position: number, bits: number): Int32Array {
  const rules = new Int32Array(rows.length / width);
  const keys = { addresses: new Int32Array(rules.length), lengths: new Int32Array(rules.length) };
  const count = readPrefixes(rows, width, position, bits, rules, keys);
  return sortByKey(sortByKey(rules.subarray(0, count), keys.lengths, 6), keys.addresses, bits);
}

/** Lists the rules that test the axis, and returns their number. */
function readPrefixes(
  rows: Int32Array,
  width: number,
  position: number,
  bits: number,
  rules: Int32Array,
  { addresses, lengths }: Record<'addresses' | 'lengths', Int32Array>,
): number {
  let count = 0;
  for (let rule = 0; rule < addresses.length; rule++) {
    const mask = readBits(rows, rule * width + MASK, position, bits);
    if (mask === 0) continue;
    addresses[rule] = readBits(rows, rule * width + VALUE, position, bits) >>> (32 - bits);
    lengths[rule] = Math.clz32(~mask);
    rules[count++] = rule;
  }
  return count;
}

/** Up to 32 bits in which every value is a prefix. Its points are left-aligned addresses, and its order is preorder. */
export class PrefixAxis implements Axis {
  readonly ruleValues: Int32Array;
  readonly bounds: Bounds;

  constructor(
    rows: Int32Array,
    width: number,
    private readonly position: number,
    readonly bits: number,
  ) {
    const rules = rows.length / width;
    this.ruleValues = new Int32Array(rules);
    this.bounds = new Bounds(rules + 1);
    this.bounds.firsts[WILDCARD_VALUE] = TOP_BIT;
    this.bounds.lasts[WILDCARD_VALUE] = ~TOP_BIT;
    // Route tables usually come in preorder already.
    this.bounds.count =
      this.numberValues(rows, width) || this.numberValues(rows, width, inPreorder(rows, width, position, bits));
  }

  /** Takes the rules in this order, or else as they come. Returns the number of values, or 0 if that is not preorder. */
  private numberValues(rows: Int32Array, width: number, order?: Int32Array): number {
    const { ruleValues, position, bits } = this;
    const { firsts, lasts } = this.bounds;
    const count = (order ?? ruleValues).length;
    let values = 1;
    for (let i = 0, value = 0; i < count; i++) {
      const rule = order ? order[i]! : i;
      const mask = readBits(rows, rule * width + MASK, position, bits);
      if (mask === 0) continue;
      const address = readBits(rows, rule * width + VALUE, position, bits);
      const first = address ^ TOP_BIT;
      const last = (address | ~mask) ^ TOP_BIT;
      if (first !== firsts[value] || last !== lasts[value]) {
        if (first === firsts[value] ? last > lasts[value]! : first < firsts[value]!) return 0;
        value = values++;
        firsts[value] = first;
        lasts[value] = last;
      }
      ruleValues[rule] = value;
    }
    return values;
  }

  close(values: Int32Array, start: number, end: number, cells: Cells): void {
    cells.nest(this.bounds, values, start, end);
  }

  compare(a: number, b: number): number {
    return a - b;
  }

  sizeOf(value: number): bigint {
    return BIG_POWERS_OF_TWO[this.bits - Math.clz32(this.bounds.firsts[value]! ^ this.bounds.lasts[value]!)]!;
  }

  /** The value before and those around that are the stack. */
  parents(): Int32Array {
    const { count, lasts } = this.bounds;
    const parents = new Int32Array(count);
    parents[WILDCARD_VALUE] = -1;
    for (let value = 1; value < count; value++) {
      let parent = value - 1;
      while (lasts[parent]! < lasts[value]!) parent = parents[parent]!;
      parents[value] = parent;
    }
    return parents;
  }

  write(value: number, row: Int32Array): void {
    if (value === WILDCARD_VALUE) return;
    const { firsts, lasts } = this.bounds;
    const address = firsts[value]! ^ TOP_BIT;
    const mask = ~(firsts[value]! ^ lasts[value]!);
    const word = 2 * (this.position >>> 5);
    const shift = this.position & 31;
    row[word + VALUE]! |= address >>> shift;
    row[word + MASK]! |= mask >>> shift;
    if (shift + this.bits <= 32) return;
    row[word + 2 + VALUE]! |= address << (32 - shift);
    row[word + 2 + MASK]! |= mask << (32 - shift);
  }

  find(row: Int32Array): number {
    const { count, firsts, lasts } = this.bounds;
    const address = readBits(row, VALUE, this.position, this.bits);
    const last = (address | ~readBits(row, MASK, this.position, this.bits)) ^ TOP_BIT;
    for (let low = 0, high = count; low < high; ) {
      const middle = (low + high) >>> 1;
      const order = firsts[middle]! - (address ^ TOP_BIT) || last - lasts[middle]!;
      if (order === 0) return middle;
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    return -1;
  }
}
