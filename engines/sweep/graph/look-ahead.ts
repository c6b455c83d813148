// A short cut for step 3 of docs/sweep.md, which changes no result. Every PEC after a state lies inside a member of each of its
// needs. So a rule that overlaps no member of a need plays no further part, and a state whose needs cannot overlap leads
// nowhere. Without that, a rule for one pair of hosts would be held against all the others.

import { PairCache } from '../../shared/tables/pair-cache.js';
import type { Race } from '../fallback/race.js';
import { cacheBitsFor, EMPTY, FINISHED, RuleSets } from './rule-sets.js';

/** A need of up to this many groups is held against each group of a set. Of a larger one only the values count. */
const SMALL_NEED = 16;

/** For the sets that are about to cross one axis. */
export class LookAhead {
  private readonly narrowed: PairCache;
  private readonly parents: Int32Array | undefined;

  constructor(
    private readonly sets: RuleSets,
    private readonly next: LookAhead | undefined,
    private readonly race: Race,
  ) {
    this.narrowed = new PairCache(cacheBitsFor(sets.axis.ruleValues.length));
    this.parents = sets.axis.parents?.();
  }

  /** The members of `set` that may overlap some member of `need`. Whether one is kept does not depend on the others. */
  narrow(set: number, need: number): number {
    return set < 2 || set === need ? set : this.keepMeeting(set, need);
  }

  /** The groups of both stand from left to right. `lead` is the first of the need's that has not been left behind. */
  private keepMeeting(set: number, need: number): number {
    let kept = this.narrowed.get(set, need);
    if (kept >= 0) return kept;
    const { sets, next } = this;
    const { scratch, bounds } = sets;
    const { items, starts } = sets.lists;
    const { firsts, lasts } = bounds;
    const end = starts[(set >> 1) + 1]!;
    const needEnd = starts[(need >> 1) + 1]!;
    let lead = starts[need >> 1]!;
    const isSmall = needEnd - lead <= 2 * SMALL_NEED;
    let length = 0;
    let steps = 2;
    for (let at = starts[set >> 1]!; at < end && lead < needEnd; steps++) {
      const value = items[at]!;
      const first = firsts[value]!;
      const last = lasts[value]!;
      if (lasts[items[lead]!]! < first) {
        lead += 2;
      } else if (firsts[items[lead]!]! > last) {
        at = this.parents ? this.nextAround(items[lead]!, at, end) : at + 2;
      } else {
        let needed = isSmall ? EMPTY : FINISHED;
        for (let group = lead; needed !== FINISHED && group < needEnd && firsts[items[group]!]! <= last; group += 2) {
          const other = items[group]!;
          if (lasts[other]! >= first && (!bounds.hasGaps || bounds.overlaps(value, other)))
            needed = RuleSets.either(sets.next, needed, items[group + 1]!);
        }
        const tails = needed === FINISHED ? items[at + 1]! : needed && next!.narrow(items[at + 1]!, needed);
        at += 2;
        if (tails === EMPTY) continue;
        scratch[length++] = value;
        scratch[length++] = tails;
      }
    }
    kept = (length === 0 ? EMPTY : sets.ofScratch(length)) | (set & FINISHED);
    this.narrowed.set(set, need, kept);
    this.race.spend(steps);
    return kept;
  }

  /** Among prefixes, the first group after the one at `from` that does not end before the value. It may come earlier. */
  private nextAround(value: number, from: number, end: number): number {
    const { items } = this.sets.lists;
    const parents = this.parents!;
    let outermost = value;
    while (parents[outermost]! > items[from]!) outermost = parents[outermost]!;
    let low = from + 2;
    for (let high = end; low < high; ) {
      const middle = low + (((high - low) >> 2) << 1);
      if (items[middle]! < outermost) low = middle + 2;
      else high = middle;
    }
    return low;
  }
}
