/** Open-addressing tables here store pairs: a hash, and an id plus one (zero marks a free slot). */
export function largerSlots(slots: Int32Array, times: 2 | 4): Int32Array {
  const larger = new Int32Array(slots.length * times);
  const mask = larger.length - 2;
  for (let from = 0; from < slots.length; from += 2) {
    if (slots[from + 1] === 0) continue;
    let to = (slots[from]! << 1) & mask;
    while (larger[to + 1] !== 0) to = (to + 2) & mask;
    larger[to] = slots[from]!;
    larger[to + 1] = slots[from + 1]!;
  }
  return larger;
}

/** Later entries move back into the gap, since a search stops at the first free slot. */
export function freeSlot(slots: Int32Array, slot: number): void {
  const mask = slots.length - 2;
  let gap = slot;
  for (let next = (gap + 2) & mask; slots[next + 1] !== 0; next = (next + 2) & mask) {
    const home = (slots[next]! << 1) & mask;
    if (((next - home) & mask) < ((next - gap) & mask)) continue;
    slots.copyWithin(gap, next, next + 2);
    gap = next;
  }
  slots[gap + 1] = 0;
}

export function sameInts(a: Int32Array, aStart: number, b: Int32Array, bStart: number, length: number): boolean {
  for (let i = 0; i < length; i++) if (a[aStart + i] !== b[bStart + i]) return false;
  return true;
}
