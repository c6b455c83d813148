// The fallback of `sweep` and `sweep-count`, for rules that overlap too freely to be taken a field at a time.
//
// This is Kuznetsov's Close-by-One. It goes down from the top, intersecting the current element with one more rule at each
// step. A PEC can be reached by many sequences of rules, so only one is allowed: rules are added in ascending order, and a
// step is refused if it lands inside an earlier rule that was passed over. Every PEC is then met exactly once, and none
// need be looked up.

import type { RunContext } from '../../engine.js';
import { LimitError } from '../../shared/elements/limit-error.js';
import type { MatchSet } from '../../shared/elements/match-set.js';
import { MASK, type Packing } from '../../shared/elements/packing.js';
import { CubeDifference } from '../../shared/emptiness/cube-difference.js';
import { IntList, popcount } from '../../shared/tables/arrays.js';
import { asCompetitor } from './competitor.js';
import { DescentPath, type Frame, STEPS_FOR_A_TEST } from './descent-path.js';
import type { Competitor, Fallback } from './race.js';

const ROWS_IN_A_PAGE = 1 << 12;
/** Shares of an element are added up in whole units of 2^-30, rounded up. */
const SHARE_BITS = 30;
const STEPS_FOR_A_PEC = 2;

export class Descent implements Fallback {
  pecsFound = 0;
  emptyCount = 0;
  /** Packed rows, in pages so that none is ever copied, and the numbers of the empty PECs. Unused if it only counts. */
  readonly pages: IntList[] = [];
  readonly empty = new IntList();
  readonly packing: Packing;
  private readonly path: DescentPath;
  /** The rule that each step of the path added, below which none may follow. */
  private readonly added = new IntList();
  private readonly cover: CubeDifference;
  /** Whether `cover` is still working out if the last PEC is empty. */
  private isInDoubt = false;

  constructor(
    matches: MatchSet,
    private readonly context: RunContext,
    private readonly keepsElements: boolean,
  ) {
    this.packing = matches.newPacking();
    this.path = new DescentPath(matches, this.packing, context);
    this.cover = new CubeDifference({ packing: this.packing, rows: this.path.rules.rows });
    this.added.push(0);
    this.found(this.path.frames[0]!);
  }

  static competitor(matches: MatchSet, context: RunContext, keepsElements: boolean): Competitor<Descent> {
    return asCompetitor(matches, () => new Descent(matches, context, keepsElements));
  }

  get steps(): number {
    return this.path.steps;
  }

  advanceTo(steps: number): boolean {
    const { path, added } = this;
    while (added.length > 0 && path.steps < steps) {
      if (this.isInDoubt) {
        this.settleDoubt(steps);
        continue;
      }
      const depth = added.length - 1;
      const frame = path.frames[depth]!;
      const { items, length } = frame.cutting;
      while (frame.next < length && items[frame.next]! < added.items[depth]!) frame.next++;
      if (frame.next === length) added.length--;
      else this.tryRule(depth, items[frame.next++]!);
    }
    return added.length === 0;
  }

  private tryRule(depth: number, rule: number): void {
    const { path } = this;
    const below = path.cut(depth, rule);
    if (!path.sortRules(depth, rule, 0)) return;
    path.steps += STEPS_FOR_A_PEC;
    this.found(below);
    if (below.cutting.length > 0) this.added.push(rule);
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
    this.path.steps += STEPS_FOR_A_TEST * (cover.tests - before);
    this.isInDoubt = isEmpty === undefined;
    if (!isEmpty) return;
    this.emptyCount++;
    if (this.keepsElements) this.empty.push(this.pecsFound - 1);
  }

  /** A rule that fixes k more bits takes at most 2^-k of the element. Shares that add up to less than all leave some. */
  private mayBeCovered(row: Int32Array, cutting: IntList): boolean {
    const { width, ternaryWidth } = this.packing;
    const { rows } = this.path.rules;
    let left = 1 << SHARE_BITS;
    for (let i = 0; i < cutting.length && left > 0; i++) {
      let moreBits = 0;
      for (let word = MASK; word < ternaryWidth; word += 2)
        moreBits += popcount(rows[cutting.items[i]! * width + word]! & ~row[word]!);
      left -= 1 << Math.max(0, SHARE_BITS - moreBits);
    }
    this.path.steps += STEPS_FOR_A_TEST * cutting.length;
    return left <= 0;
  }
}
