// Two short cuts for step 3 of docs/sweep.md, which change no result. Every PEC after a state lies inside a member of each
// of its needs. So a state whose needs cannot overlap leads nowhere, and a rule that overlaps no member of a need plays no
// further part. Without that, a rule for one pair of hosts would be held against all the others.

import { IntList } from '../../shared/tables/arrays.js';
import { PairCache } from '../../shared/tables/pair-cache.js';
import { WILDCARD_VALUE } from '../axes/axis.js';
import type { Race } from '../fallback/race.js';
import type { AxisCrossing } from './axis-crossing.js';
import { EMPTY, NOTHING_LEFT } from './rule-sets.js';

/** Narrowing a set costs a few searches for each member of the need, so it pays only on a set that is much larger. */
const WORTH_NARROWING = 8;
/** Two needs are compared only if they make at most this many pairs of members. */
const MOST_PAIRS = 32;
/** On an axis that cannot list the values around a need, a set is held against a need of up to this many members. */
const SMALL_NEED = 8;
const CACHE_BITS = 12;

/** For the sets that are about to cross one axis. */
export class LookAhead {
  private readonly crossing: AxisCrossing;
  private readonly spans = new IntList();
  private readonly narrowed = new PairCache(CACHE_BITS);
  private readonly overlapping = new PairCache(CACHE_BITS);
  private readonly compatible = new PairCache(CACHE_BITS);

  constructor(
    private readonly crossings: readonly AxisCrossing[],
    private readonly depth: number,
    private readonly race: Race,
  ) {
    this.crossing = crossings[depth]!;
  }

  /** False only if no member of one need overlaps any member of the other. */
  mayBothBeMet(a: number, b: number): boolean {
    const { sets } = this.crossing;
    if (sets.size(a) * sets.size(b) > MOST_PAIRS) return true;
    let found = this.compatible.get(a, b);
    if (found < 0) {
      found = this.someOverlap(a, b) ? 1 : 0;
      this.compatible.set(a, b, found);
    }
    return found === 1;
  }

  private someOverlap(a: number, b: number): boolean {
    const { pool } = this.crossing.sets;
    for (let i = pool.start(a); i < pool.end(a); i++) if (this.meets(pool.items[i]!, b)) return true;
    return false;
  }

  /** Whether a remainder overlaps some member of a set. */
  private meets(remainder: number, set: number): boolean {
    let found = this.overlapping.get(remainder, set);
    if (found < 0) {
      const { pool } = this.crossing.sets;
      found = 0;
      this.race.spend(pool.end(set) - pool.start(set));
      for (let i = pool.start(set); i < pool.end(set) && found === 0; i++)
        if (this.remaindersOverlap(remainder, pool.items[i]!)) found = 1;
      this.overlapping.set(remainder, set, found);
    }
    return found === 1;
  }

  private remaindersOverlap(first: number, second: number): boolean {
    for (let depth = this.depth, a = first, b = second; a !== b && a !== NOTHING_LEFT && b !== NOTHING_LEFT; depth++) {
      const { axis, values, tails } = this.crossings[depth]!;
      if (!axis.overlaps(values[a]!, values[b]!)) return false;
      a = tails[a]!;
      b = tails[b]!;
    }
    return true;
  }

  /** Whether narrowing a set of this size to the need is possible, and likely to pay. */
  isWorthNarrowing(size: number, need: number): boolean {
    const { sets, axis, values } = this.crossing;
    if (!axis.spansOverlapping) return sets.size(need) <= SMALL_NEED && size > 2 * sets.size(need);
    return (
      size >= WORTH_NARROWING * sets.size(need) && values[sets.pool.items[sets.pool.start(need)]!] !== WILDCARD_VALUE
    );
  }

  /** The members of `set` that overlap some member of `need`. On an axis of prefixes, only that axis is looked at. */
  narrow(set: number, need: number): number {
    if (set === need || set === EMPTY) return set;
    let result = this.narrowed.get(set, need);
    if (result < 0) {
      result = this.crossing.axis.spansOverlapping
        ? this.membersIn(set, this.spansOverlapping(need))
        : this.membersMeeting(set, need);
      this.narrowed.set(set, need, result);
    }
    return result;
  }

  private membersMeeting(set: number, need: number): number {
    const { pool, scratch: kept } = this.crossing.sets;
    const end = pool.end(set);
    kept.length = 0;
    this.race.spend(end - pool.start(set));
    for (let i = pool.start(set); i < end; i++) if (this.meets(pool.items[i]!, need)) kept.push(pool.items[i]!);
    return this.crossing.sets.internScratch();
  }

  private spansOverlapping(need: number): IntList {
    const { spans } = this;
    const { values } = this.crossing;
    const { pool } = this.crossing.sets;
    spans.length = 0;
    for (let i = pool.start(need), from = 0; i < pool.end(need); i++) {
      const value = values[pool.items[i]!]!;
      if (value < from) continue;
      this.crossing.axis.spansOverlapping!(value, from, spans);
      from = spans.items[spans.length - 1]!;
    }
    return spans;
  }

  private membersIn(set: number, spans: IntList): number {
    const { values } = this.crossing;
    const { pool, scratch: kept } = this.crossing.sets;
    const members = pool.items;
    const end = pool.end(set);
    kept.length = 0;
    for (let span = 0, i = pool.start(set); span < spans.length && i < end; span += 2) {
      for (let high = end; i < high; ) {
        const middle = (i + high) >>> 1;
        if (values[members[middle]!]! < spans.items[span]!) i = middle + 1;
        else high = middle;
      }
      while (i < end && values[members[i]!]! < spans.items[span + 1]!) kept.push(members[i++]!);
    }
    this.race.spend(spans.length + kept.length);
    return this.crossing.sets.internScratch();
  }
}
