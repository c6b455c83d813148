// The descent spends its time finding, in a list of rules, the few that overlap an element. The sieve throws out most of
// the others by just two words of their bits, with no branch for the processor to guess wrongly.

import { MASK, VALUE } from '../shared/elements/packing.js';
import type { ElementStore } from '../shared/lattice/element-store.js';
import { IntList, popcount } from '../shared/tables/arrays.js';

export class Sieve {
  /** For each rule, the value and mask of the two words in which rules fix the most bits. */
  private readonly keys: Int32Array;
  private readonly words: number[];
  private readonly passed = new IntList();

  constructor({ table, count, width, ternaryWidth }: ElementStore) {
    const fixed = new Float64Array(ternaryWidth / 2);
    for (let rule = 0; rule < count; rule++) {
      for (let word = 0; word < fixed.length; word++)
        fixed[word]! += popcount(table.rows[rule * width + 2 * word + MASK]!);
    }
    const [first, second = first] = [...fixed.keys()].sort((a, b) => fixed[b]! - fixed[a]!);
    this.words = first === undefined ? [] : [2 * first, 2 * second!];
    this.keys = new Int32Array(4 * count);
    for (const [i, word] of this.words.entries()) {
      for (let rule = 0; rule < count; rule++) {
        this.keys[4 * rule + 2 * i + VALUE] = table.rows[rule * width + word + VALUE]!;
        this.keys[4 * rule + 2 * i + MASK] = table.rows[rule * width + word + MASK]!;
      }
    }
  }

  /** With no ternary field it lets everything pass. */
  get isBlind(): boolean {
    return this.words.length === 0;
  }

  /** All the rules that overlap the element, and some that do not. The list is overwritten by the next call. */
  passing(row: Int32Array, rules: IntList): IntList {
    if (this.isBlind) return rules;
    const { keys, words, passed } = this;
    const { items, length } = rules;
    const firstValue = row[words[0]! + VALUE]!;
    const firstMask = row[words[0]! + MASK]!;
    const secondValue = row[words[1]! + VALUE]!;
    const secondMask = row[words[1]! + MASK]!;
    passed.length = 0;
    if (passed.items.length < length) passed.reserve(length);
    const out = passed.items;
    let kept = 0;
    for (let i = 0; i < length; i++) {
      const rule = items[i]!;
      const at = 4 * rule;
      const conflict =
        ((keys[at]! ^ firstValue) & keys[at + 1]! & firstMask) |
        ((keys[at + 2]! ^ secondValue) & keys[at + 3]! & secondMask);
      out[kept] = rule;
      kept += Math.clz32(conflict) >>> 5;
    }
    passed.length = kept;
    return passed;
  }
}
