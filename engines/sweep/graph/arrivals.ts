// Many cells of many states lead on with the same rules and needs. This remembers the state that the latest of them came to.

import { hashInts, type IntList } from '../../shared/tables/arrays.js';

export const UNKNOWN = -1;
/** An entry has the state, the key's length and the key. A longer key is not kept. */
const ENTRY = 8;
const KEY = 2;

export class Arrivals {
  private readonly entries: Int32Array;

  constructor(bits: number) {
    this.entries = new Int32Array(ENTRY << bits);
  }

  placeOf({ items, length }: IntList): number {
    return Math.imul(hashInts(items, 0, length), ENTRY) & (this.entries.length - 1);
  }

  /** The state, or UNKNOWN. Then the key takes over the place, and its state is to be set before the next call. */
  get(place: number, { items, length }: IntList): number {
    const { entries } = this;
    const kept = Math.min(length, ENTRY - KEY);
    let differs = entries[place + 1]! ^ length;
    for (let i = 0; i < kept; i++) {
      differs |= entries[place + KEY + i]! ^ items[i]!;
      entries[place + KEY + i] = items[i]!;
    }
    entries[place + 1] = kept === length ? length : 0;
    return differs === 0 ? entries[place]! : UNKNOWN;
  }

  set(place: number, state: number): number {
    this.entries[place] = state;
    return state;
  }
}
