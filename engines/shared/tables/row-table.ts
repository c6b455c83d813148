import { hashInts, withRoom } from './arrays.js';
import { freeSlot, largerSlots, sameInts } from './slots.js';

/** Numbers distinct fixed-width rows of integers from 0, in order of arrival. */
export class RowTable {
  rows: Int32Array;
  count = 0;
  private slots: Int32Array = new Int32Array(64);

  constructor(readonly width: number) {
    this.rows = new Int32Array(width * 16);
  }

  /** Makes room for this many rows in all, which spares the fresh pages of growing by steps. */
  reserve(rows: number): void {
    this.rows = withRoom(this.rows, rows * this.width);
  }

  /** The row's id, or -1. */
  find(source: Int32Array, start = 0): number {
    return this.slots[this.slotOf(source, start, hashInts(source, start, this.width)) + 1]! - 1;
  }

  intern(source: Int32Array, start = 0): number {
    const { width } = this;
    const hash = hashInts(source, start, width);
    const slot = this.slotOf(source, start, hash);
    if (this.slots[slot + 1] !== 0) return this.slots[slot + 1]! - 1;
    const id = this.count++;
    if (this.count * width > this.rows.length) this.rows = withRoom(this.rows, this.count * width);
    for (let i = 0; i < width; i++) this.rows[id * width + i] = source[start + i]!;
    this.slots[slot] = hash;
    this.slots[slot + 1] = id + 1;
    if (this.count * 3 > this.slots.length) this.slots = largerSlots(this.slots, 2);
    return id;
  }

  /** The last row takes the id of the one that goes. */
  remove(id: number): void {
    const { rows, width, slots } = this;
    const slotFor = (own: number): number => this.slotOf(rows, own * width, hashInts(rows, own * width, width));
    freeSlot(slots, slotFor(id));
    const last = --this.count;
    if (last === id) return;
    slots[slotFor(last) + 1] = id + 1;
    rows.copyWithin(id * width, last * width, (last + 1) * width);
  }

  private slotOf(source: Int32Array, start: number, hash: number): number {
    const { slots, rows, width } = this;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] === hash && sameInts(rows, (slots[slot + 1]! - 1) * width, source, start, width)) break;
    }
    return slot;
  }
}
