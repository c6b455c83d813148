// The fallback where cardinalities and edges are wanted too. It goes down as the plain descent does, and also notes for each PEC
// its intersection with every rule that cuts it.
//
// None of those is looked up. Say that the rules r and then s cut the PEC q. By the time that s is taken, q ∩ r is finished, and
// its intersection with s is known. That is also the intersection of q ∩ s with r, so it is handed over to wait for s.

import type { RunContext } from '../../engine.js';
import { LimitError } from '../../shared/elements/limit-error.js';
import type { MatchSet } from '../../shared/elements/match-set.js';
import type { Packing } from '../../shared/elements/packing.js';
import { INSIDE, relateRows } from '../../shared/elements/rows.js';
import { withRoom } from '../../shared/tables/arrays.js';
import { asCompetitor, headStartOn } from './competitor.js';
import { Cuts } from './cuts.js';
import { DescentPath, type Frame } from './descent-path.js';
import type { Competitor, Fallback } from './race.js';

const STEPS_FOR_A_PEC = 6;
const STEPS_FOR_A_CUT = 2;
/** What waits for a rule is an earlier rule, their common intersection, and what waited for it before. */
const WAITING = 3;
const NEW = -1;

export class FullDescent implements Fallback {
  readonly cuts: Cuts;
  private readonly path: DescentPath;
  private depth = -1;
  /** For each PEC on the path: its number, how many holders it has, and how much was waiting when it was reached. */
  private readonly pecs: Int32Array;
  private readonly holderCounts: Int32Array;
  private readonly waitingBefore: Int32Array;
  private waiting: Int32Array = new Int32Array(64);
  private waitingEnd = 0;
  /** By rule, the place of the last to wait for it, or -1. */
  private readonly lastWaiting: Int32Array;
  /** By rule, 1 if it contains the last PEC on the path. */
  private readonly isHolder: Uint8Array;

  constructor(
    matches: MatchSet,
    private readonly context: RunContext,
    packing: Packing = matches.newPacking(),
  ) {
    this.path = new DescentPath(matches, packing, context);
    const { count } = this.path.rules;
    this.cuts = new Cuts(packing, count);
    this.lastWaiting = new Int32Array(count).fill(-1);
    this.isHolder = new Uint8Array(count);
    this.pecs = new Int32Array(count + 1);
    this.holderCounts = new Int32Array(count + 1);
    this.waitingBefore = new Int32Array(count + 1);
    this.enter(this.add(0, this.path.frames[0]!, -1, 0), 0, 0);
  }

  static competitor(matches: MatchSet, context: RunContext): Competitor<FullDescent> {
    const packing = matches.newPacking();
    return asCompetitor(
      matches,
      () => new FullDescent(matches, context, packing),
      () => headStartOn(matches, packing),
    );
  }

  get pecsFound(): number {
    return this.cuts.size;
  }

  get steps(): number {
    return this.path.steps;
  }

  advanceTo(steps: number): boolean {
    const { path } = this;
    while (this.depth >= 0 && path.steps < steps) {
      const frame = path.frames[this.depth]!;
      if (frame.next < frame.cutting.length) this.takeRule(frame);
      else this.leave();
    }
    return this.depth < 0;
  }

  /** A frame's `cutting` has only the rules after the one that led to it. Their cuts are the PEC's last. */
  private takeRule(frame: Frame): void {
    const { path, cuts, depth, waiting, lastWaiting } = this;
    const { packing } = path;
    const pec = this.pecs[depth]!;
    const place = cuts.firstCut[pec + 1]! - 2 * (frame.cutting.length - frame.next);
    const rule = frame.cutting.items[frame.next++]!;
    const below = path.cut(depth, rule);
    // If a rule that is waiting contains the element, then it is their intersection, and no new PEC.
    let meet = NEW;
    let earlier = 0;
    const last = lastWaiting[rule]!;
    let at = last;
    for (const first = this.waitingBefore[depth]!; at >= first; at = waiting[at + 2]!, earlier++) {
      if (meet === NEW && relateRows(packing, below.row, 0, path.rules.rows, waiting[at]! * packing.width) & INSIDE)
        meet = waiting[at + 1]!;
    }
    lastWaiting[rule] = at;
    path.steps += STEPS_FOR_A_CUT;
    const isNew = meet === NEW;
    if (isNew) {
      path.sortRules(depth, rule, frame.next - 1);
      meet = this.add(pec, below, last, earlier);
    }
    cuts.cuts[place + 1] = meet;
    if (isNew && below.cutting.length > 0) this.enter(meet, rule, earlier);
    else if (!isNew || path.containing.length > 1) this.handOver(rule, meet, rule);
  }

  /** Its first cuts are those that were waiting, of which `last` is the last. */
  private add(parent: number, { row, cutting }: Frame, last: number, earlier: number): number {
    const { cuts, waiting, path } = this;
    if (cuts.size >= this.context.maxPecs) throw new LimitError('PECs', this.context.maxPecs, '--max-pecs');
    const pec = cuts.add(row, parent, path.containing, earlier + cutting.length);
    const items = cuts.cuts;
    const start = cuts.firstCut[pec]!;
    for (let i = earlier - 1, at = last; i >= 0; i--, at = waiting[at + 2]!) {
      items[start + 2 * i] = waiting[at]!;
      items[start + 2 * i + 1] = waiting[at + 1]!;
    }
    for (let i = 0; i < cutting.length; i++) items[start + 2 * (earlier + i)] = cutting.items[i]!;
    path.steps += STEPS_FOR_A_PEC;
    return pec;
  }

  private enter(pec: number, rule: number, earlier: number): void {
    const { cuts, holderCounts } = this;
    const depth = ++this.depth;
    this.pecs[depth] = pec;
    this.waitingBefore[depth] = this.waitingEnd;
    holderCounts[depth] = cuts.firstHolder[pec + 1]! - cuts.firstHolder[pec]!;
    if (depth > 0) cuts.markHolders(pec, holderCounts[depth - 1]!, this.isHolder, 1);
    for (let at = cuts.firstCut[pec]!, end = at + 2 * earlier; at < end; at += 2)
      this.handOver(cuts.cuts[at]!, cuts.cuts[at + 1]!, rule);
  }

  private leave(): void {
    const pec = this.pecs[this.depth]!;
    this.waitingEnd = this.waitingBefore[this.depth]!;
    if (--this.depth < 0) return;
    this.cuts.markHolders(pec, this.holderCounts[this.depth]!, this.isHolder, 0);
    const { cutting, next } = this.path.frames[this.depth]!;
    this.handOver(cutting.items[next - 1]!, pec, cutting.items[next - 1]!);
  }

  /** `meet` is the intersection of the last PEC on the path with the rule. It is handed to the rules after `last` that overlap it. */
  private handOver(rule: number, meet: number, last: number): void {
    const { cuts, firstCut, holders, firstHolder } = this.cuts;
    for (let at = firstCut[meet + 1]! - 2, start = firstCut[meet]!; at >= start && cuts[at]! > last; at -= 2)
      this.wait(cuts[at]!, rule, cuts[at + 1]!);
    const start = firstHolder[meet]!;
    const end = firstHolder[meet + 1]!;
    if (end - start === this.holderCounts[this.depth]! + 1) return;
    this.path.steps += (end - start) >> 3;
    for (let at = start; at < end; at++)
      if (holders[at]! > last && this.isHolder[holders[at]!] === 0) this.wait(holders[at]!, rule, meet);
  }

  private wait(later: number, rule: number, meet: number): void {
    const at = this.waitingEnd;
    if (at + WAITING > this.waiting.length) this.waiting = withRoom(this.waiting, at + WAITING);
    const { waiting, lastWaiting } = this;
    waiting[at] = rule;
    waiting[at + 1] = meet;
    waiting[at + 2] = lastWaiting[later]!;
    lastWaiting[later] = at;
    this.waitingEnd = at + WAITING;
    this.path.steps += STEPS_FOR_A_CUT;
  }
}
