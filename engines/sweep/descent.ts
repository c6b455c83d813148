// The fallback of `sweep` and `sweep-count`, for rules that overlap too freely to be taken a field at a time.
//
// It goes down from the top, intersecting the current element with one more rule at each step. A PEC can be reached by
// many sequences of rules, so only one is allowed: rules are added in ascending order, and a step is refused if it lands
// inside an earlier rule that was passed over. Every PEC is then met exactly once, and none need be looked up.

import type { RunContext } from '../engine.js';
import { LimitError } from '../shared/elements/limit-error.js';
import type { MatchSet } from '../shared/elements/match-set.js';
import { MASK, type Packing } from '../shared/elements/packing.js';
import { INSIDE, meetRows, relateRows } from '../shared/elements/rows.js';
import { CubeDifference } from '../shared/emptiness/cube-difference.js';
import { ChildIndex } from '../shared/lattice/child-index.js';
import { ElementStore, TOP } from '../shared/lattice/element-store.js';
import { IntList, popcount } from '../shared/tables/arrays.js';
import type { Entrant, Fallback } from './race.js';

/** Beyond this many, the rules that cut an element are put in an index. */
const LONG_LIST = 512;
/** Shares of an element are added up in whole units of 2^-30, rounded up. */
const SHARE_BITS = 30;
/** What its work costs in the sweep's steps. */
const STEPS_FOR_A_TEST = 0.5;
const STEPS_FOR_A_PEC = 4;

/** An element on the current path. */
interface Frame {
  /** The rules that cut it: they overlap it, and do not contain it. */
  readonly cutting: IntList;
  readonly row: Int32Array;
  index: ChildIndex | undefined;
  /** The rule that was added last. */
  lastRule: number;
  next: number;
}

export class Descent implements Fallback {
  size = 0;
  emptyCount = 0;
  /** Packed rows, and 1 for each empty PEC. Both stay empty if it only counts. */
  readonly elements = new IntList();
  readonly empty = new IntList();
  readonly packing: Packing;
  private readonly rules: ElementStore;
  private readonly cover: CubeDifference;
  private readonly frames: Frame[] = [];
  private readonly nearby = new IntList();
  private depth = 0;
  private steps = 0;

  constructor(
    matches: MatchSet,
    private readonly context: RunContext,
    private readonly keepsElements: boolean,
  ) {
    this.packing = matches.newPacking();
    this.rules = new ElementStore(this.packing);
    for (let i = 0; i < matches.count; i++) this.rules.intern(matches.packed.rows, i * this.packing.width);
    this.cover = new CubeDifference({ packing: this.packing, rows: this.rules.table.rows });
    const top = this.frameAt(0);
    for (let rule = TOP + 1; rule < this.rules.count; rule++) top.cutting.push(rule);
    this.steps = STEPS_FOR_A_PEC * matches.count;
    this.found(top);
  }

  static entrant(matches: MatchSet, context: RunContext, keepsElements: boolean): Entrant<Descent> {
    return { leastStepsEach: 2 * STEPS_FOR_A_PEC, start: () => new Descent(matches, context, keepsElements) };
  }

  advanceTo(steps: number): boolean {
    while (this.depth >= 0 && this.steps < steps) {
      const frame = this.frames[this.depth]!;
      const { items, length } = frame.cutting;
      while (frame.next < length && items[frame.next]! < frame.lastRule) frame.next++;
      if (frame.next === length) this.depth--;
      else this.tryRule(frame, items[frame.next++]!);
    }
    return this.depth < 0;
  }

  private frameAt(depth: number): Frame {
    this.frames[depth] ??= {
      cutting: new IntList(),
      row: new Int32Array(this.packing.width),
      index: undefined,
      lastRule: TOP,
      next: 0,
    };
    return this.frames[depth];
  }

  private tryRule(frame: Frame, rule: number): void {
    const { packing } = this;
    const { rows } = this.rules.table;
    const below = this.frameAt(this.depth + 1);
    const { row, cutting } = below;
    if (this.depth === 0)
      this.context.progress({ done: frame.next, total: frame.cutting.length, unit: 'matches', found: this.size });
    meetRows(packing, frame.row, 0, rows, rule * packing.width, row, 0);
    const { items, length } = this.mayOverlap(frame, rule);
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
    below.lastRule = rule;
    below.next = 0;
    this.found(below);
    if (cutting.length > 0) this.depth++;
  }

  private mayOverlap(frame: Frame, rule: number): IntList {
    const { cutting } = frame;
    if (cutting.length <= LONG_LIST) return cutting;
    if (!frame.index) {
      frame.index = new ChildIndex(this.rules);
      for (let i = 0; i < cutting.length; i++) frame.index.add(TOP, cutting.items[i]!);
      this.steps += 2 * STEPS_FOR_A_PEC * cutting.length;
    }
    this.nearby.length = 0;
    frame.index.collect(TOP, rule, this.nearby);
    return this.nearby;
  }

  private found({ row, cutting }: Frame): void {
    if (++this.size > this.context.maxPecs) throw new LimitError('PECs', this.context.maxPecs, '--max-pecs');
    const isEmpty = cutting.length > 1 && this.mayBeCovered(row, cutting) && this.cover.isCovered(row, 0, cutting);
    if (isEmpty) this.emptyCount++;
    if (!this.keepsElements) return;
    this.elements.append(row, 0, row.length);
    this.empty.push(isEmpty ? 1 : 0);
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
    this.steps += STEPS_FOR_A_TEST * cutting.length * (left > 0 ? 1 : 4);
    return left <= 0;
  }
}
