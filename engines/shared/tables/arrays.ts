type Growable = Int32Array | Uint8Array | Float64Array;

/** The same array if it holds `length` items, otherwise a zero-padded copy with room to spare. */
export function withRoom<T extends Growable>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, array.length * 2));
  larger.set(array);
  return larger;
}

/** Up to this, a loop beats the call into the runtime. */
const LONG_COPY = 100;
const SHORT_SORT = 32;

/** A growable list of 32-bit integers. `items` is replaced when it grows. */
export class IntList {
  items: Int32Array = new Int32Array(16);
  length = 0;

  push(item: number): void {
    if (this.length === this.items.length) this.items = withRoom(this.items, this.length + 1);
    this.items[this.length++] = item;
  }

  append(source: Int32Array, start: number, count: number): void {
    const { length } = this;
    if (length + count > this.items.length) this.reserve(count);
    const { items } = this;
    if (count > LONG_COPY) items.set(source.subarray(start, start + count), length);
    else for (let i = 0; i < count; i++) items[length + i] = source[start + i]!;
    this.length = length + count;
  }

  /** Makes room for more items at once, which spares the fresh pages of growing by steps. */
  reserve(more: number): void {
    if (this.length + more > this.items.length) this.items = withRoom(this.items, this.length + more);
  }

  pop(): number {
    return this.items[--this.length]!;
  }

  sort(): void {
    const { items, length } = this;
    if (length > SHORT_SORT) return void this.view().sort();
    for (let i = 1; i < length; i++) {
      const item = items[i]!;
      let j = i;
      for (; j > 0 && items[j - 1]! > item; j--) items[j] = items[j - 1]!;
      items[j] = item;
    }
  }

  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }
}

export function identity(length: number): Int32Array {
  const order = new Int32Array(length);
  for (let i = 0; i < length; i++) order[i] = i;
  return order;
}

/** The table's entry at each of the places. */
export function gather(places: Int32Array, table: Int32Array): Int32Array {
  const entries = new Int32Array(places.length);
  for (let i = 0; i < places.length; i++) entries[i] = table[places[i]!]!;
  return entries;
}

/** The first place from `low` up to `high` whose item is at least `value`, in ascending items. */
export function firstAtLeast(items: Int32Array, low: number, high: number, value: number): number {
  let from = low;
  let to = high;
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (items[middle]! < value) from = middle + 1;
    else to = middle;
  }
  return from;
}

/** A hash of one integer. */
export function mixBits(value: number): number {
  const mixed = Math.imul(value, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
}

export function hashInts(items: Int32Array, start: number, length: number): number {
  let hash = length;
  for (let i = start; i < start + length; i++) {
    hash = Math.imul(hash ^ items[i]!, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  hash = Math.imul(hash, 0x85ebca6b);
  return hash ^ (hash >>> 13);
}

export function popcount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function countZeros(items: Int32Array | Uint32Array): number {
  let zeros = 0;
  for (let at = items.indexOf(0); at >= 0; at = items.indexOf(0, at + 1)) zeros++;
  return zeros;
}

/** Adds to each item all those before it. */
export function runningTotals(items: Int32Array): void {
  for (let i = 1; i < items.length; i++) items[i]! += items[i - 1]!;
}

/** With this bit flipped, unsigned words compare rightly as signed ones, which V8 need not allocate. */
export const TOP_BIT = 1 << 31;
