import { MASK, VALUE } from '../elements/packing.js';
import type { ElementStore } from './element-store.js';

interface Elements extends Pick<ElementStore, 'width' | 'ternaryWidth' | 'packing'> {
  readonly table: { readonly rows: Int32Array };
}

/**
 * The ternary vector by which an element is indexed: its own ternary words, then for each interval field the
 * smallest prefix around its value. Elements whose keys disagree on a bit are disjoint.
 */
export class IndexKeys {
  /** Integers in a key: (value, mask) pairs. */
  readonly width: number;
  private readonly hulls: number[][];

  constructor(private readonly store: Elements) {
    this.hulls = store.packing.tables.map(() => []);
    this.width = store.ternaryWidth + 2 * this.hulls.length;
  }

  /** The element's value or mask word at offset `at` of its key. */
  word(element: number, at: number): number {
    const { table, width, ternaryWidth } = this.store;
    if (at < ternaryWidth) return table.rows[element * width + at]!;
    const field = (at - ternaryWidth) >>> 1;
    const value = table.rows[element * width + ternaryWidth + field]!;
    const hulls = this.hulls[field]!;
    if (hulls.length <= 2 * value) this.extendHulls(field);
    return hulls[2 * value + (at & 1)]!;
  }

  /** 0 or 1 if the key fixes the bit at `position`, and 2 if it is free. */
  bit(element: number, position: number): number {
    const at = 2 * (position >>> 5);
    if (this.word(element, at + MASK) << position >= 0) return 2;
    return (this.word(element, at + VALUE) << position) >>> 31;
  }

  private extendHulls(field: number): void {
    const { values, field: spec } = this.store.packing.tables[field]!;
    const hulls = this.hulls[field]!;
    const leadingWord = (bound: bigint): number => Number((bound << 32n) >> BigInt(spec.bits)) | 0;
    for (let id = hulls.length / 2; id < values.length; id++) {
      const low = leadingWord(values[id]![0]!);
      const shared = Math.min(spec.bits, Math.clz32(low ^ leadingWord(values[id]!.at(-1)! - 1n)));
      const mask = shared === 0 ? 0 : -1 << (32 - shared);
      hulls.push(low & mask, mask);
    }
  }
}
