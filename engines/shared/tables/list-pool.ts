import { hashInts, IntList, withRoom } from './arrays.js';
import { doubledSlots, sameInts } from './slots.js';

/** Numbers distinct lists of integers from 0, so that equal lists have equal ids. */
export class ListPool {
  items: Int32Array = new Int32Array(64);
  private readonly starts = new IntList();
  private slots: Int32Array = new Int32Array(64);

  constructor() {
    this.starts.push(0);
  }

  get count(): number {
    return this.starts.length - 1;
  }

  start(id: number): number {
    return this.starts.items[id]!;
  }

  end(id: number): number {
    return this.starts.items[id + 1]!;
  }

  view(id: number): Int32Array {
    return this.items.subarray(this.start(id), this.end(id));
  }

  intern(source: Int32Array, length: number, from = 0): number {
    const { slots } = this;
    const hash = hashInts(source, from, length);
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const id = slots[slot + 1]! - 1;
      if (this.end(id) - this.start(id) === length && sameInts(this.items, this.start(id), source, from, length)) {
        return id;
      }
    }
    const id = this.count;
    const start = this.start(id);
    if (start + length > this.items.length) this.items = withRoom(this.items, start + length);
    for (let i = 0; i < length; i++) this.items[start + i] = source[from + i]!;
    this.starts.push(start + length);
    slots[slot] = hash;
    slots[slot + 1] = id + 1;
    if (this.count * 3 > slots.length) this.slots = doubledSlots(slots);
    return id;
  }
}
