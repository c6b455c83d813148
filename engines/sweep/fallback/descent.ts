// The fallback of `sweep` and `sweep-count`, for rules that overlap too freely to be taken a field at a time.
//
// It goes down from the top, intersecting the current element with one more rule at each step. A PEC can be reached by
// many sequences of rules, so only one is allowed: rules are added in ascending order, and a step is refused if it lands
// inside an earlier rule that was passed over. Every PEC is then met exactly once, and none need be looked up.

import type { RunContext } from '../../engine.js';
import { LimitError } from '../../shared/elements/limit-error.js';
import type { MatchSet } from '../../shared/elements/match-set.js';
import { MASK, type Packing } from '../../shared/elements/packing.js';
import { INSIDE, meetRows, relateRows } from '../../shared/elements/rows.js';
import { CubeDifference } from '../../shared/emptiness/cube-difference.js';
import { ChildIndex } from '../../shared/lattice/child-index.js';
import { ElementStore, TOP } from '../../shared/lattice/element-store.js';
import { IntList, popcount } from '../../shared/tables/arrays.js';
import type { Competitor, Fallback } from './race.js';
import { mostSelectiveWords, Sieve } from './sieve.js';

/** Beyond this many, the rules that cut an element are put in an index, unless that hands back more than this share. */
const LONG_LIST = 512;
const USEFUL_SHARE = 1 / 8;
const TRIAL_SEARCHES = 16;
const REPORT_EVERY = 16;
const ROWS_IN_A_PAGE = 1 << 12;
/** Shares of an element are added up in whole units of 2^-30, rounded up. */
const SHARE_BITS = 30;
/** What its work costs in the sweep's steps. */
const STEPS_FOR_A_GLANCE = 1 / 24;
const STEPS_FOR_A_TEST = 1 / 4;
const STEPS_FOR_A_PEC = 2;
const STEPS_FOR_A_RULE = 12;

/** An element on the current path. */
interface Frame {
  /** The rules that cut it: they overlap it, and do not contain it. */
  readonly cutting: IntList;
  readonly sieve: Sieve;
  readonly row: Int32Array;
  /** Undefined until it is first needed, and null if it would not help. */
  index: ChildIndex | null | undefined;
  /** The rule that was added last. */
  lastRule: number;
  next: number;
}

export class Descent implements Fallback {
  pecsFound = 0;
  steps = 0;
  emptyCount = 0;
  /** Packed rows, in pages so that none is ever copied, and the numbers of the empty PECs. Unused if it only counts. */
  readonly pages: IntList[] = [];
  readonly empty = new IntList();
  readonly packing: Packing;
  private readonly rules: ElementStore;
  private readonly cover: CubeDifference;
  private readonly frames: Frame[] = [];
  private readonly nearby = new IntList();
  private readonly words: readonly number[];
  /** Whether `cover` is still working out if the last PEC is empty. */
  private isInDoubt = false;
  private depth = 0;

  constructor(
    matches: MatchSet,
    private readonly context: RunContext,
    private readonly keepsElements: boolean,
  ) {
    this.packing = matches.newPacking();
    this.rules = new ElementStore(this.packing);
    for (let i = 0; i < matches.count; i++) this.rules.intern(matches.packed.rows, i * this.packing.width);
    this.cover = new CubeDifference({ packing: this.packing, rows: this.rules.table.rows });
    this.words = mostSelectiveWords(this.rules);
    const top = this.frameAt(0);
    for (let rule = TOP + 1; rule < this.rules.count; rule++) top.cutting.push(rule);
    this.steps = STEPS_FOR_A_RULE * matches.count;
    this.found(top);
  }

  static competitor(matches: MatchSet, context: RunContext, keepsElements: boolean): Competitor<Descent> {
    return {
      rules: matches.count,
      stepsForARule: STEPS_FOR_A_RULE,
      stepsForAPec: STEPS_FOR_A_PEC,
      start: () => new Descent(matches, context, keepsElements),
    };
  }

  advanceTo(steps: number): boolean {
    while (this.depth >= 0 && this.steps < steps) {
      if (this.isInDoubt) {
        this.settleDoubt(steps);
        continue;
      }
      const frame = this.frames[this.depth]!;
      const { items, length } = frame.cutting;
      while (frame.next < length && items[frame.next]! < frame.lastRule) frame.next++;
      if (frame.next === length) this.depth--;
      else this.tryRule(frame, items[frame.next++]!);
    }
    return this.depth < 0;
  }

  private frameAt(depth: number): Frame {
    if (depth === this.frames.length) {
      const cutting = new IntList();
      const sieve = new Sieve(this.rules, this.words, cutting);
      this.frames.push({
        cutting,
        sieve,
        row: new Int32Array(this.packing.width),
        index: undefined,
        lastRule: TOP,
        next: 0,
      });
    }
    return this.frames[depth]!;
  }

  private tryRule(frame: Frame, rule: number): void {
    const { packing } = this;
    const { rows } = this.rules.table;
    const below = this.frameAt(this.depth + 1);
    const { row, cutting } = below;
    if (this.depth === 0 && frame.next % REPORT_EVERY === 0)
      this.context.progress({ done: frame.next, total: frame.cutting.length, unit: 'matches' });
    meetRows(packing, frame.row, 0, rows, rule * packing.width, row, 0);
    const nearby = this.mayOverlap(frame, rule);
    const { items, length } = nearby === frame.cutting ? frame.sieve.passing(row) : nearby;
    cutting.length = 0;
    for (let i = 0; i < length; i++) {
      const other = items[i]!;
      const relation = relateRows(packing, row, 0, rows, other * packing.width);
      if (relation === 0) continue;
      if (!(relation & INSIDE)) {
        cutting.push(other);
      } else if (other < rule) {
        this.steps += STEPS_FOR_A_TEST * (i + 4);
        return;
      }
    }
    this.steps += STEPS_FOR_A_TEST * length + STEPS_FOR_A_PEC;
    below.index = undefined;
    below.sieve.forget();
    below.lastRule = rule;
    below.next = 0;
    this.found(below);
    if (cutting.length > 0) this.depth++;
  }

  private mayOverlap(frame: Frame, rule: number): IntList {
    const { cutting } = frame;
    if (frame.index === undefined && cutting.length > LONG_LIST) frame.index = this.indexOf(cutting);
    this.nearby.length = 0;
    frame.index?.collect(TOP, rule, this.nearby);
    this.steps += frame.index ? STEPS_FOR_A_TEST * this.nearby.length : STEPS_FOR_A_GLANCE * cutting.length;
    return frame.index ? this.nearby : cutting;
  }

  /** Tried on a part of the list first: where bits are fixed anywhere, a search skips too little to beat the sieve. */
  private indexOf({ items, length }: IntList): ChildIndex | null {
    const index = new ChildIndex(this.rules);
    const stride = Math.floor(length / (LONG_LIST / 2));
    for (let i = 0; i < length; i += stride) index.add(TOP, items[i]!);
    this.nearby.length = 0;
    for (let i = 0; i < TRIAL_SEARCHES; i++)
      index.collect(TOP, items[Math.floor((i * length) / TRIAL_SEARCHES)]!, this.nearby);
    const isUseful = this.nearby.length <= USEFUL_SHARE * TRIAL_SEARCHES * index.count || this.words.length === 0;
    for (let i = 0; isUseful && i < length; i++) if (i % stride !== 0) index.add(TOP, items[i]!);
    if (this.depth > 0) this.steps += STEPS_FOR_A_RULE * index.count;
    return isUseful ? index : null;
  }

  private found({ row, cutting }: Frame): void {
    if (++this.pecsFound > this.context.maxPecs) throw new LimitError('PECs', this.context.maxPecs, '--max-pecs');
    this.isInDoubt = cutting.length > 1 && this.mayBeCovered(row, cutting);
    if (this.isInDoubt) this.cover.begin(row, 0, cutting);
    if (!this.keepsElements) return;
    if (this.pecsFound % ROWS_IN_A_PAGE === 1) {
      this.pages.push(new IntList());
      this.pages.at(-1)!.reserve(ROWS_IN_A_PAGE * row.length);
    }
    this.pages[this.pages.length - 1]!.append(row, 0, row.length);
  }

  private settleDoubt(steps: number): void {
    const { cover } = this;
    const before = cover.tests;
    const isEmpty = cover.advanceTo(before + (steps - this.steps) / STEPS_FOR_A_TEST);
    this.steps += STEPS_FOR_A_TEST * (cover.tests - before);
    this.isInDoubt = isEmpty === undefined;
    if (!isEmpty) return;
    this.emptyCount++;
    if (this.keepsElements) this.empty.push(this.pecsFound - 1);
  }

  /** A rule that fixes k more bits takes at most 2^-k of the element. Shares that add up to less than all leave some. */
  private mayBeCovered(row: Int32Array, cutting: IntList): boolean {
    const { width, ternaryWidth } = this.packing;
    const { rows } = this.rules.table;
    let left = 1 << SHARE_BITS;
    for (let i = 0; i < cutting.length && left > 0; i++) {
      let moreBits = 0;
      for (let word = MASK; word < ternaryWidth; word += 2)
        moreBits += popcount(rows[cutting.items[i]! * width + word]! & ~row[word]!);
      left -= 1 << Math.max(0, SHARE_BITS - moreBits);
    }
    this.steps += STEPS_FOR_A_TEST * cutting.length;
    return left <= 0;
  }
}
