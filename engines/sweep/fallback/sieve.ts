// The descent spends its time finding, in a list of rules, the few that overlap one of them. The sieve throws out most of the
// others by their keys. Each 32 neighbours, and each 32 of those, also have a key of the bits that they all fix alike.

import { IntList, TOP_BIT } from '../../shared/tables/arrays.js';
import { KEY, prefixOf } from './rule-keys.js';

const GROUP_BITS = 5;
const GROUP = 1 << GROUP_BITS;
/** A shorter list is simply read to its end. */
const LONG_LIST = 4 * GROUP;

export class Sieve {
  /** The keys of the list's rules in turn, of their groups, and of the groups of those. Empty until first needed. */
  private readonly keys = new IntList();
  private readonly groupKeys = new IntList();
  private readonly largeKeys = new IntList();

  constructor(
    private readonly ruleKeys: Int32Array,
    private readonly rules: IntList,
  ) {}

  /** To be called when the list has changed. */
  forget(): void {
    this.keys.length = 0;
  }

  /**
   * Fills `passed`, which must have room for the list, with all the rules from this place on that overlap the rule, and some that
   * do not. Returns how many keys it has looked at.
   */
  sift(rule: number, from: number, passed: IntList): number {
    if (this.keys.length === 0) this.gatherKeys();
    const { ruleKeys } = this;
    const { items: rules, length } = this.rules;
    const keys = this.keys.items;
    const key = KEY * rule;
    const firstValue = ruleKeys[key]!;
    const firstMask = ruleKeys[key + 1]!;
    const secondValue = ruleKeys[key + 2]!;
    const secondMask = ruleKeys[key + 3]!;
    const out = passed.items;
    const isLong = length > LONG_LIST;
    const reach = isLong ? placeAfter(keys, from, length, firstValue | ~firstMask) : length;
    let kept = 0;
    let tests = 0;
    for (let start = from, end = reach; start < reach; start = end, tests++) {
      if (isLong && reach - from > GROUP) {
        start = this.firstInDoubt(key, start, reach);
        end = Math.min(reach, (start | (GROUP - 1)) + 1);
      }
      for (let at = start << 2, last = end << 2; at < last; at += 4, tests++) {
        const conflicts =
          ((keys[at]! ^ firstValue) & keys[at + 1]! & firstMask) |
          ((keys[at + 2]! ^ secondValue) & keys[at + 3]! & secondMask);
        if (conflicts === 0) out[kept++] = rules[at >> 2]!;
      }
    }
    passed.length = kept;
    return tests;
  }

  /** The first place from here on that is in no group whose key conflicts with this one. */
  private firstInDoubt(key: number, from: number, end: number): number {
    const { ruleKeys } = this;
    let place = from;
    while (place < end) {
      if (conflict(this.largeKeys.items, KEY * (place >> (2 * GROUP_BITS)), ruleKeys, key)) place |= GROUP * GROUP - 1;
      else if (conflict(this.groupKeys.items, KEY * (place >> GROUP_BITS), ruleKeys, key)) place |= GROUP - 1;
      else break;
      place++;
    }
    return place;
  }

  private gatherKeys(): void {
    const { keys, ruleKeys } = this;
    const { items, length } = this.rules;
    keys.reserve(KEY * length);
    keys.length = KEY * length;
    for (let at = 0, gathered = keys.items; at < keys.length; at++)
      gathered[at] = ruleKeys[KEY * items[at >> 2]! + (at & 3)]!;
    if (length <= LONG_LIST) return;
    findCommonBits(keys, this.groupKeys);
    findCommonBits(this.groupKeys, this.largeKeys);
  }
}

/** The first place whose key has a prefix above this word. The list is sorted, so no later rule fits into the word either. */
function placeAfter(keys: Int32Array, from: number, end: number, word: number): number {
  let low = from;
  for (let high = end; low < high; ) {
    const middle = (low + high) >> 1;
    if ((prefixOf(keys[KEY * middle]!, keys[KEY * middle + 1]!) ^ TOP_BIT) <= (word ^ TOP_BIT)) low = middle + 1;
    else high = middle;
  }
  return low;
}

function conflict(a: Int32Array, i: number, b: Int32Array, j: number): boolean {
  return (((a[i]! ^ b[j]!) & a[i + 1]! & b[j + 1]!) | ((a[i + 2]! ^ b[j + 2]!) & a[i + 3]! & b[j + 3]!)) !== 0;
}

function findCommonBits({ items, length }: IntList, groupKeys: IntList): void {
  groupKeys.length = 0;
  for (let start = 0; start < length; start += KEY * GROUP) {
    for (let word = start; word < start + KEY; word += 2) {
      let mask = -1;
      for (let at = word, end = Math.min(length, start + KEY * GROUP); at < end && mask !== 0; at += KEY)
        mask &= items[at + 1]! & ~(items[at]! ^ items[word]!);
      groupKeys.push(items[word]!);
      groupKeys.push(mask);
    }
  }
}
