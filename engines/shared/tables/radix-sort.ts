const DIGIT_BITS = 11;

/** Stably sorts `order` by the low `bits` bits of `keys[item]`, read as unsigned. May reuse `order`'s storage. */
export function sortByKey(order: Int32Array, keys: Int32Array, bits: number): Int32Array {
  const { length } = order;
  let inOrder = 1;
  while (inOrder < length && keys[order[inOrder - 1]!]! >>> 0 <= keys[order[inOrder]!]! >>> 0) inOrder++;
  if (inOrder >= length) return order;
  let items = order;
  let itemKeys: Int32Array = new Int32Array(length);
  for (let i = 0; i < length; i++) itemKeys[i] = keys[order[i]!]!;
  let spareItems: Int32Array = new Int32Array(length);
  let spareKeys: Int32Array = new Int32Array(length);
  const digitBits = Math.min(bits, length < 512 ? 6 : DIGIT_BITS);
  const next = new Int32Array(1 << digitBits);
  for (let shift = 0; shift < bits; shift += digitBits) {
    scatter(items, itemKeys, spareItems, spareKeys, next, shift);
    [items, spareItems, itemKeys, spareKeys] = [spareItems, items, spareKeys, itemKeys];
  }
  return items;
}

function scatter(
  items: Int32Array,
  keys: Int32Array,
  toItems: Int32Array,
  toKeys: Int32Array,
  next: Int32Array,
  shift: number,
): void {
  const mask = next.length - 1;
  next.fill(0);
  for (let i = 0; i < keys.length; i++) next[(keys[i]! >>> shift) & mask]!++;
  for (let digit = 0, start = 0; digit <= mask; digit++) {
    const count = next[digit]!;
    next[digit] = start;
    start += count;
  }
  for (let i = 0; i < keys.length; i++) {
    const to = next[(keys[i]! >>> shift) & mask]!++;
    toItems[to] = items[i]!;
    toKeys[to] = keys[i]!;
  }
}
