// A short cut for step 3 of docs/sweep.md, which changes no result. Every PEC after a state lies inside a member of each of its
// needs. So a rule that overlaps no member of a need plays no further part, and a state whose needs cannot overlap leads
// nowhere. Without that, a rule for one pair of hosts would be held against all the others.

import { IntList } from '../../shared/tables/arrays.js';
import { PairCache } from '../../shared/tables/pair-cache.js';
import type { Race } from '../fallback/race.js';
import { cacheBitsFor, EMPTY, FINISHED, RuleSets } from './rule-sets.js';

/** A need of up to this many groups is held against each group of a set. Of a larger one only the values count. */
const SMALL_NEED = 16;
/** Searching a set costs a few steps for each group of the need, so it pays only on a set that is much larger. */
const WORTH_SEARCHING = 8;

/** For the sets that are about to cross one axis. */
export class LookAhead {
  private readonly spans = new IntList();
  private readonly narrowed: PairCache;

  constructor(
    private readonly sets: RuleSets,
    private readonly next: LookAhead | undefined,
    private readonly race: Race,
  ) {
    this.narrowed = new PairCache(cacheBitsFor(sets.axis.ruleValues.length));
  }

  /** The members of `set` that may overlap some member of `need`. Whether one is kept does not depend on the others. */
  narrow(set: number, need: number): number {
    if (set < 2 || set === need) return set;
    const known = this.narrowed.get(set, need);
    return known >= 0 ? known : this.keepMeeting(set, need);
  }

  private keepMeeting(set: number, need: number): number {
    const { sets, spans } = this;
    const isSmall = sets.groups(need) <= SMALL_NEED;
    const end = sets.end(set);
    let length = 0;
    if (sets.axis.spansOverlapping && (!isSmall || sets.groups(set) > WORTH_SEARCHING * sets.groups(need))) {
      this.findSpans(need);
      for (let span = 0, at = sets.start(set); span < spans.length && at < end; span += 2) {
        const from = this.firstGroupFrom(spans.items[span]!, at, end);
        at = this.firstGroupFrom(spans.items[span + 1]!, from, end);
        length = this.keepGroups(from, at, isSmall ? need : FINISHED, length);
      }
    } else {
      length = this.keepGroups(sets.start(set), end, isSmall ? need : FINISHED, 0);
    }
    const kept = (length === 0 ? EMPTY : sets.ofScratch(length)) | (set & FINISHED);
    this.narrowed.set(set, need, kept);
    return kept;
  }

  /** Appends to the scratch what the need leaves of these groups, and returns its new length. */
  private keepGroups(start: number, end: number, need: number, before: number): number {
    const { sets, next } = this;
    const { scratch, next: nextSets } = sets;
    const { items } = sets.lists;
    const { bounds } = sets.axis;
    const { firsts, lasts } = bounds;
    const needStart = sets.start(need);
    const needEnd = sets.end(need);
    let length = before;
    for (let at = start; at < end; at += 2) {
      const value = items[at]!;
      let needed = need & 1;
      const first = firsts[value]!;
      const last = lasts[value]!;
      for (let group = needStart; group < needEnd && needed !== 1; group += 2) {
        const other = items[group]!;
        // The need's groups stand from left to right.
        if (firsts[other]! > last) break;
        if (lasts[other]! >= first && (!bounds.hasGaps || bounds.overlaps(value, other)))
          needed = RuleSets.either(nextSets, needed, items[group + 1]!);
      }
      if (needed === 0) continue;
      const tails = needed === 1 ? items[at + 1]! : next!.narrow(items[at + 1]!, needed);
      if (tails === 0) continue;
      scratch[length++] = value;
      scratch[length++] = tails;
    }
    this.race.spend(2 + ((end - start) >> 1));
    return length;
  }

  private findSpans(need: number): void {
    const { spans, sets } = this;
    const { items } = sets.lists;
    spans.length = 0;
    for (let at = sets.start(need), from = 0; at < sets.end(need); at += 2) {
      if (items[at]! < from) continue;
      sets.axis.spansOverlapping!(items[at]!, from, spans);
      from = spans.items[spans.length - 1]!;
    }
  }

  /** The first group from `start` up to `end` whose value is at least this one. */
  private firstGroupFrom(value: number, start: number, end: number): number {
    const { items } = this.sets.lists;
    let low = start;
    for (let high = end; low < high; ) {
      const middle = low + (((high - low) >> 2) << 1);
      if (items[middle]! < value) low = middle + 2;
      else high = middle;
    }
    return low;
  }
}
