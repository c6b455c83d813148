// An axis whose values are prefixes. Two prefixes are nested or disjoint, so closing them adds nothing: the cells are
// the values themselves, and form a tree.
import { MASK, readBits, VALUE } from '../../shared/elements/packing.js';
import type { IntList } from '../../shared/tables/arrays.js';
import { sortByKey } from '../../shared/tables/radix-sort.js';
import { type Axis, Cells, WILDCARD_VALUE } from './axis.js';

const POWERS_OF_TWO = Float64Array.from({ length: 33 }, (_, exponent) => 2 ** exponent);
const BIG_POWERS_OF_TWO = Array.from(POWERS_OF_TWO, BigInt);

/** The rules that test the axis, by address and then by length. */
function inPreorder(rows: Int32Array, width: number, position: number, bits: number): Int32Array {
  const addresses = new Int32Array(rows.length / width);
  const lengths = new Int32Array(addresses.length);
  const rules = new Int32Array(addresses.length);
  let count = 0;
  for (let rule = 0; rule < addresses.length; rule++) {
    const mask = readBits(rows, rule * width + MASK, position, bits);
    if (mask === 0) continue;
    addresses[rule] = readBits(rows, rule * width + VALUE, position, bits) >>> (32 - bits);
    lengths[rule] = Math.clz32(~mask);
    rules[count++] = rule;
  }
  return sortByKey(sortByKey(rules.subarray(0, count), lengths, 6), addresses, bits);
}

/** Up to 32 bits in which every value is a prefix. Values are numbered in preorder, so a stack walk closes them. */
export class PrefixAxis implements Axis {
  readonly ruleValues: Int32Array;
  valueCount = 1;
  /** Left-aligned. */
  private readonly addresses: Int32Array;
  private readonly lengths: Uint8Array;
  private readonly cells = new Cells();
  /** Whole numbers up to 2^32, so exact. */
  private ownSizes = new Float64Array(0);
  /** For each value, the smallest value around it, and the first value after those inside it. Made when first needed. */
  private tree: { parents: Int32Array; ends: Int32Array } | undefined;

  constructor(
    rows: Int32Array,
    width: number,
    private readonly position: number,
    readonly bits: number,
  ) {
    const rules = rows.length / width;
    this.ruleValues = new Int32Array(rules);
    this.addresses = new Int32Array(rules + 1);
    this.lengths = new Uint8Array(rules + 1);
    // Route tables usually come in preorder already.
    if (!this.numberValues(rows, width)) this.numberValues(rows, width, inPreorder(rows, width, position, bits));
  }

  /** Takes the rules in this order, or else as they come. Gives up, with false, if that is not preorder. */
  private numberValues(rows: Int32Array, width: number, order?: Int32Array): boolean {
    const { ruleValues, addresses, lengths, position, bits } = this;
    const count = (order ?? ruleValues).length;
    this.valueCount = 1;
    for (let i = 0, value = WILDCARD_VALUE; i < count; i++) {
      const rule = order ? order[i]! : i;
      const length = Math.clz32(~readBits(rows, rule * width + MASK, position, bits));
      if (length === 0) continue;
      const address = readBits(rows, rule * width + VALUE, position, bits);
      if (address !== addresses[value] || length !== lengths[value]) {
        if (address === addresses[value] ? length < lengths[value]! : address >>> 0 < addresses[value]! >>> 0)
          return false;
        value = this.valueCount++;
        addresses[value] = address;
        lengths[value] = length;
      }
      ruleValues[rule] = value;
    }
    return true;
  }

  private makeCells(): void {
    this.ownSizes = new Float64Array(this.valueCount);
    this.cells.makeRoom(this.valueCount, this.valueCount);
    // Each cell but the wildcard has one parent.
    for (let cell = 1; cell <= this.valueCount; cell++) this.cells.firstParent[cell] = cell - 1;
  }

  close(given: IntList): Cells {
    if (this.ownSizes.length === 0) this.makeCells();
    const { cells, lengths, bits, ownSizes } = this;
    const { values, parents, covered } = cells;
    ownSizes[0] = POWERS_OF_TWO[bits]!;
    covered[0] = 0;
    let count = 1;
    for (let i = 0; i < given.length; i++) {
      const value = given.items[i]!;
      if (value === WILDCARD_VALUE) continue;
      // The previous cell and its ancestors are the stack.
      let parent = count - 1;
      while (!this.contains(values[parent]!, value)) parent = parents[parent - 1]!;
      values[count] = value;
      parents[count - 1] = parent;
      covered[count] = 0;
      ownSizes[count] = POWERS_OF_TWO[bits - lengths[value]!]!;
      ownSizes[parent]! -= ownSizes[count++]!;
      if (ownSizes[parent] === 0) covered[parent] = 1;
    }
    cells.count = count;
    return cells;
  }

  sizeOf(value: number): bigint {
    return BIG_POWERS_OF_TWO[this.bits - this.lengths[value]!]!;
  }

  pointsIn(value: number): number {
    return POWERS_OF_TWO[this.bits - this.lengths[value]!]!;
  }

  contains(outer: number, inner: number): boolean {
    return outer <= inner && Math.clz32(this.addresses[outer]! ^ this.addresses[inner]!) >= this.lengths[outer]!;
  }

  overlaps(a: number, b: number): boolean {
    return this.contains(Math.min(a, b), Math.max(a, b));
  }

  spansOverlapping(value: number, from: number, spans: IntList): void {
    this.tree ??= this.wholeTree();
    const { parents, ends } = this.tree;
    const start = spans.length;
    spans.push(ends[value]!);
    spans.push(value);
    for (let around = parents[value]!; around >= from; around = parents[around]!) {
      spans.push(around + 1);
      spans.push(around);
    }
    spans.reverseFrom(start);
  }

  /** For each value, the smallest value around it, or -1. The value before it and those around that are the stack. */
  parents(): Int32Array {
    const parents = new Int32Array(this.valueCount);
    parents[WILDCARD_VALUE] = -1;
    for (let value = 1; value < parents.length; value++) {
      let parent = value - 1;
      while (!this.contains(parent, value)) parent = parents[parent]!;
      parents[value] = parent;
    }
    return parents;
  }

  private wholeTree(): { parents: Int32Array; ends: Int32Array } {
    const parents = this.parents();
    const ends = new Int32Array(this.valueCount);
    for (let value = this.valueCount - 1; value >= 0; value--) {
      ends[value] ||= value + 1;
      if (value > 0) ends[parents[value]!] ||= ends[value]!;
    }
    return { parents, ends };
  }

  write(value: number, row: Int32Array): void {
    if (value === WILDCARD_VALUE) return;
    const address = this.addresses[value]!;
    const mask = -1 << (32 - this.lengths[value]!);
    const word = 2 * (this.position >>> 5);
    const shift = this.position & 31;
    row[word + VALUE]! |= address >>> shift;
    row[word + MASK]! |= mask >>> shift;
    if (shift + this.bits <= 32) return;
    row[word + 2 + VALUE]! |= address << (32 - shift);
    row[word + 2 + MASK]! |= mask << (32 - shift);
  }

  find(row: Int32Array): number {
    const address = readBits(row, VALUE, this.position, this.bits) >>> 0;
    const length = Math.clz32(~readBits(row, MASK, this.position, this.bits));
    for (let low = 0, high = this.valueCount; low < high; ) {
      const middle = (low + high) >>> 1;
      const order = (this.addresses[middle]! >>> 0) - address || this.lengths[middle]! - length;
      if (order === 0) return middle;
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    return -1;
  }
}
