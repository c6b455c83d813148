// The rules of a descent, each with a key: the two words of its bits that tell the rules apart best. Rules whose keys
// conflict are disjoint. They are sorted by key, so that neighbours have much in common.

import type { MatchSet } from '../../shared/elements/match-set.js';
import { MASK, type Packing, VALUE } from '../../shared/elements/packing.js';
import { IndexKeys } from '../../shared/lattice/index-keys.js';
import { IntList, identity, popcount } from '../../shared/tables/arrays.js';
import { sortByKey } from '../../shared/tables/radix-sort.js';

/** The value and the mask of both words. */
export const KEY = 4;
const SAMPLE = 16;
/** So few rules stay as they come, and get no keys. */
const FEW_RULES = 64;

export interface KeyedRules {
  readonly count: number;
  readonly rows: Int32Array;
  readonly keys: Int32Array | undefined;
}

/** The two words in which a sample of the rules fix the most bits. Bits that they all fix alike count for little. */
function bestWords(words: IndexKeys, count: number): number[] {
  const scores: number[] = [];
  for (let at = 0; at < words.width; at += 2) {
    let score = 0;
    for (let rule = 0; rule < count; rule += Math.ceil(count / SAMPLE)) {
      const mask = words.word(rule, at + MASK);
      const differing = words.word(rule, at + VALUE) ^ words.word(0, at + VALUE);
      if (mask !== 0) score += popcount(mask) + 4 * popcount(mask & differing);
    }
    scores.push(score);
  }
  const [first = 0, second = first] = [...scores.keys()].sort((a, b) => scores[b]! - scores[a]!);
  return [2 * first, 2 * second];
}

/** The bits before the first free one. To sort by these keeps a few loose masks from spoiling every group of exact rules. */
export const prefixOf = (value: number, mask: number): number =>
  mask === -1 ? value : value & ~(-1 >>> Math.clz32(~mask));

/** Sorts the rules, and returns them with their keys. */
function withKeys(rules: Int32Array, { count, packed }: MatchSet, packing: Packing): [Int32Array, Int32Array] {
  const words = new IndexKeys({ table: packed, width: packing.width, ternaryWidth: packing.ternaryWidth, packing });
  const [first, second] = bestWords(words, count) as [number, number];
  const firsts = new Int32Array(count).map((_, rule) => words.word(rule, first + VALUE));
  const seconds = firsts.map((_, rule) => words.word(rule, second + VALUE));
  const prefixes = firsts.map((value, rule) => prefixOf(value, words.word(rule, first + MASK)));
  const order = sortByKey(sortByKey(sortByKey(rules, seconds, 32), firsts, 32), prefixes, 32);
  const keys = new Int32Array(KEY * order.length);
  order.forEach((rule, i) => {
    keys[KEY * i] = firsts[rule]!;
    keys[KEY * i + 1] = words.word(rule, first + MASK);
    keys[KEY * i + 2] = seconds[rule]!;
    keys[KEY * i + 3] = words.word(rule, second + MASK);
  });
  return [order, keys];
}

/** A match for every packet is left out, since it cuts nothing. */
export function keyedRules(matches: MatchSet, packing: Packing): KeyedRules {
  const { width } = packing;
  const given = matches.packed.rows;
  const kept = identity(matches.count).filter((rule) => !isTop(given, rule * width, width));
  const [order, keys] = kept.length > FEW_RULES ? withKeys(kept, matches, packing) : [kept];
  const rows = new IntList();
  rows.reserve(order.length * width);
  for (let i = 0; i < order.length; i++) rows.append(given, order[i]! * width, width);
  return { count: order.length, rows: rows.items, keys };
}

function isTop(rows: Int32Array, start: number, width: number): boolean {
  for (let at = start + width - 1; at >= start; at--) if (rows[at] !== 0) return false;
  return true;
}
