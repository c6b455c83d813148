/** Open-addressing tables here store pairs: a hash, and an id plus one (zero marks a free slot). */
export function doubledSlots(slots: Int32Array): Int32Array {
  const larger = new Int32Array(slots.length * 2);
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

export function sameInts(a: Int32Array, aStart: number, b: Int32Array, bStart: number, length: number): boolean {
  for (let i = 0; i < length; i++) if (a[aStart + i] !== b[bStart + i]) return false;
  return true;
}
