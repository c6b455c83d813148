import { withRoom } from './arrays.js';
import { largerSlots } from './slots.js';

/** Numbers distinct lists of integers from 0, so that equal lists have equal ids. */
export class ListPool {
  items: Int32Array = new Int32Array(64);
  count = 0;
  starts: Int32Array = new Int32Array(64);
  private slots: Int32Array = new Int32Array(64);

  start(id: number): number {
    return this.starts[id]!;
  }

  end(id: number): number {
    return this.starts[id + 1]!;
  }

  view(id: number): Int32Array {
    return this.items.subarray(this.start(id), this.end(id));
  }

  /**
   * This is in one piece on purpose. V8 would copy a shorter function into each of its many callers, and compiling those copies
   * takes a good part of a first run.
   */
  intern(source: Int32Array, length: number, from = 0): number {
    const { slots, starts, items, count } = this;
    let hash = length;
    for (let i = 0; i < length; i++) hash = (Math.imul(hash, 0x2c1b3c6d) + source[from + i]!) | 0;
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
    hash ^= hash >>> 13;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const id = slots[slot + 1]! - 1;
      const start = starts[id]!;
      if (starts[id + 1]! - start !== length) continue;
      let same = 0;
      while (same < length && items[start + same] === source[from + same]) same++;
      if (same === length) return id;
    }
    const start = starts[count]!;
    if (start + length > items.length) this.items = withRoom(items, 4 * start + length);
    for (let i = 0, kept = this.items; i < length; i++) kept[start + i] = source[from + i]!;
    if (count + 1 === starts.length) this.starts = withRoom(starts, count + 2);
    this.starts[count + 1] = start + length;
    slots[slot] = hash;
    slots[slot + 1] = this.count = count + 1;
    if (count * 3 > slots.length) this.slots = largerSlots(slots, 4);
    return count;
  }
}
