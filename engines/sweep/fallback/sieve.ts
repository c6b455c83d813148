// The descent spends its time finding, in a list of rules, the few that overlap an element. The sieve throws out most of
// the others by just two words of their bits, which it keeps side by side and tests both at once.

import { MASK, VALUE } from '../../shared/elements/packing.js';
import type { ElementStore } from '../../shared/lattice/element-store.js';
import { IntList, popcount } from '../../shared/tables/arrays.js';

/** A list this short is not worth sieving. */
const SHORT_LIST = 6;
const KEY = 4;
const SAMPLE = 256;

/** The offsets in a row of the two words in which a sample of the rules fix the most bits. None if there is no ternary field. */
export function mostSelectiveWords({ table, count, width, ternaryWidth }: ElementStore): number[] {
  const fixed = new Float64Array(ternaryWidth / 2);
  for (let rule = 0; rule < count; rule += Math.ceil(count / SAMPLE)) {
    for (let word = 0; word < fixed.length; word++)
      fixed[word]! += popcount(table.rows[rule * width + 2 * word + MASK]!);
  }
  const [first, second = first] = [...fixed.keys()].sort((a, b) => fixed[b]! - fixed[a]!);
  return first === undefined ? [] : [2 * first, 2 * second!];
}

export class Sieve {
  /** The value and mask of both words, for each rule of the list in turn. Empty until first needed. */
  private readonly keys = new IntList();
  private readonly passed = new IntList();

  constructor(
    private readonly store: ElementStore,
    private readonly words: readonly number[],
    private readonly rules: IntList,
  ) {}

  /** To be called when the list has changed. */
  forget(): void {
    this.keys.length = 0;
  }

  /** All the rules that overlap the element, and some that do not. The list is overwritten by the next call. */
  passing(row: Int32Array): IntList {
    const { words, passed, rules } = this;
    const { length } = rules;
    if (length <= SHORT_LIST || words.length === 0) return rules;
    if (this.keys.length === 0) this.gatherKeys();
    const keys = this.keys.items;
    const out = passed.items;
    const firstValue = row[words[0]! + VALUE]!;
    const firstMask = row[words[0]! + MASK]!;
    const secondValue = row[words[1]! + VALUE]!;
    const secondMask = row[words[1]! + MASK]!;
    let kept = 0;
    for (let at = 0; at < KEY * length; at += KEY) {
      const conflict =
        ((keys[at]! ^ firstValue) & keys[at + 1]! & firstMask) |
        ((keys[at + 2]! ^ secondValue) & keys[at + 3]! & secondMask);
      if (conflict === 0) out[kept++] = rules.items[at / KEY]!;
    }
    passed.length = kept;
    return passed;
  }

  private gatherKeys(): void {
    const { keys, rules, words, passed } = this;
    const { table, width } = this.store;
    passed.length = 0;
    passed.reserve(rules.length);
    keys.reserve(KEY * rules.length);
    for (let i = 0; i < rules.length; i++) {
      keys.append(table.rows, rules.items[i]! * width + words[0]!, 2);
      keys.append(table.rows, rules.items[i]! * width + words[1]!, 2);
    }
  }
}
