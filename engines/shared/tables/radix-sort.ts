import { gather, runningTotals, TOP_BIT } from './arrays.js';

const DIGIT_BITS = 11;

/** Stably sorts `order` by the low `bits` bits of `keys[item]`, read as unsigned. May reuse `order`'s storage. */
export function sortByKey(order: Int32Array, keys: Int32Array, bits: number): Int32Array {
  if (isSorted(order, keys)) return order;
  const { length } = order;
  let items = order;
  let itemKeys = gather(order, keys);
  let spareItems: Int32Array = new Int32Array(length);
  let spareKeys: Int32Array = new Int32Array(length);
  const digitBits = Math.min(bits, length < 1 << DIGIT_BITS ? 8 : DIGIT_BITS);
  const ends = new Int32Array(1 << digitBits);
  for (let shift = 0; shift < bits; shift += digitBits) {
    const mask = (ends.length - 1) & (-1 >>> shift);
    countDigits(itemKeys, shift, mask, ends.fill(0));
    runningTotals(ends);
    scatter(items, itemKeys, spareItems, spareKeys, ends, shift, mask);
    const usedItems = items;
    const usedKeys = itemKeys;
    items = spareItems;
    itemKeys = spareKeys;
    spareItems = usedItems;
    spareKeys = usedKeys;
  }
  return items;
}

// Each loop is a function of its own, since V8 would compile a first loop before it had seen the others run.

function isSorted(order: Int32Array, keys: Int32Array): boolean {
  for (let i = 1; i < order.length; i++)
    if ((keys[order[i - 1]!]! ^ TOP_BIT) > (keys[order[i]!]! ^ TOP_BIT)) return false;
  return true;
}

function countDigits(keys: Int32Array, shift: number, mask: number, counts: Int32Array): void {
  for (let i = 0; i < keys.length; i++) counts[(keys[i]! >> shift) & mask]!++;
}

function scatter(
  items: Int32Array,
  keys: Int32Array,
  toItems: Int32Array,
  toKeys: Int32Array,
  ends: Int32Array,
  shift: number,
  mask: number,
): void {
  for (let i = keys.length - 1; i >= 0; i--) {
    const to = --ends[(keys[i]! >> shift) & mask]!;
    toItems[to] = items[i]!;
    toKeys[to] = keys[i]!;
  }
}
