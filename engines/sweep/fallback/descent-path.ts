// The way from the top down to the element that a descent has come to. Each step intersects an element with one rule that
// cuts it, and only the rules that cut the larger element need be held against the smaller.

import type { RunContext } from '../../engine.js';
import type { MatchSet } from '../../shared/elements/match-set.js';
import type { Packing } from '../../shared/elements/packing.js';
import { INSIDE, meetRows, relateRows } from '../../shared/elements/rows.js';
import { IntList, identity } from '../../shared/tables/arrays.js';
import { type KeyedRules, keyedRules } from './rule-keys.js';
import { Sieve } from './sieve.js';

/** A list this short is not worth sieving. */
const SHORT_LIST = 6;
const REPORT_EVERY = 16;
/** What its work costs in the sweep's steps. */
const STEPS_FOR_SIEVING = 1 / 12;
export const STEPS_FOR_A_TEST = 1 / 4;
export const STEPS_FOR_A_RULE = 12;

/** An element on the path. */
export class Frame {
  /** The rules that cut it, in ascending order: they overlap it, and do not contain it. */
  readonly cutting = new IntList();
  readonly sieve: Sieve | undefined;
  readonly row: Int32Array;
  /** The place in `cutting` of the next rule to take. */
  next = 0;

  constructor({ keys }: KeyedRules, { width }: Packing) {
    this.sieve = keys && new Sieve(keys, this.cutting);
    this.row = new Int32Array(width);
  }
}

export class DescentPath {
  readonly rules: KeyedRules;
  readonly frames: Frame[];
  /** After `sortRules`: the rules that contain the new element but not the one above it. */
  readonly containing = new IntList();
  steps: number;
  private readonly nearby = new IntList();

  constructor(
    matches: MatchSet,
    readonly packing: Packing,
    private readonly context: RunContext,
  ) {
    this.rules = keyedRules(matches, packing);
    this.frames = [new Frame(this.rules, packing)];
    this.frames[0]!.cutting.append(identity(this.rules.count), 0, this.rules.count);
    this.nearby.reserve(this.rules.count);
    this.steps = STEPS_FOR_A_RULE * matches.count;
  }

  /** Intersects the element at this depth with the rule, and returns the frame below, whose row that is. */
  cut(depth: number, rule: number): Frame {
    const { packing, frames, rules } = this;
    if (depth + 1 === frames.length) frames.push(new Frame(rules, packing));
    const frame = frames[depth]!;
    const below = frames[depth + 1]!;
    if (depth === 0 && frame.next % REPORT_EVERY === 0)
      this.context.progress({ done: frame.next, total: frame.cutting.length, unit: 'matches' });
    meetRows(packing, frame.row, 0, rules.rows, rule * packing.width, below.row, 0);
    return below;
  }

  /**
   * After `cut`, finds the rules that cut or contain the new element, from this place in the list on. Gives up, with false, if one
   * before the rule contains it.
   */
  sortRules(depth: number, rule: number, from: number): boolean {
    const { packing, containing, nearby } = this;
    const { rows } = this.rules;
    const frame = this.frames[depth]!;
    const below = this.frames[depth + 1]!;
    const { row, cutting } = below;
    const sieve = frame.cutting.length - from > SHORT_LIST ? frame.sieve : undefined;
    if (sieve) this.steps += STEPS_FOR_SIEVING * sieve.sift(rule, from, nearby);
    const { items, length } = sieve ? nearby : frame.cutting;
    const start = sieve ? 0 : from;
    this.steps += STEPS_FOR_A_TEST * (length - start);
    cutting.length = containing.length = below.next = 0;
    below.sieve?.forget();
    for (let i = start; i < length; i++) {
      const other = items[i]!;
      const relation = other === rule ? INSIDE : relateRows(packing, row, 0, rows, other * packing.width);
      if (relation === 0) continue;
      if (relation & INSIDE && other < rule) return false;
      (relation & INSIDE ? containing : cutting).push(other);
    }
    return true;
  }
}
