// Step 2 of docs/sweep.md: how a set of rules crosses one axis. What is left of a rule from an axis on is its remainder.
// Crossing the axis at some cell keeps the remainders whose value contains that cell, and takes that value off them.

import { IntList, identity, withRoom } from '../../shared/tables/arrays.js';
import { sortByKey } from '../../shared/tables/radix-sort.js';
import type { Axis, Cells } from '../axes/axis.js';
import type { Race } from '../fallback/race.js';
import { EMPTY, FINISHED, NOTHING_LEFT, RuleSets } from './rule-sets.js';

/** A group is the members of a set that have one value on this axis. */
const GROUP = 3;
const [VALUE, UNFINISHED, WITNESSES] = [0, 1, 2];

/** Remainders are numbered in order of (value, tail), so the members of a group stand together in every set. */
export class AxisCrossing {
  readonly sets: RuleSets;
  /** The cells of the set that was last split. */
  cells!: Cells;
  /** For each cell, the tails of the members with just its value, without those that have only wildcards left. */
  unfinished: Int32Array = new Int32Array(16);
  /** The same, but FINISHED if there is such a member. */
  witnesses: Int32Array = new Int32Array(16);
  private cellOfValue: Int32Array = new Int32Array(16);
  private lastSplit = -1;
  /** Each set is grouped once. `groupSpans` has two entries for it: where its groups start, plus one, and end. */
  private readonly groups = new IntList();
  private groupSpans: Int32Array = new Int32Array(64);
  private readonly scratch = new IntList();

  constructor(
    readonly axis: Axis,
    readonly values: Int32Array,
    readonly tails: Int32Array,
    readonly nextSets: RuleSets,
    private readonly race: Race,
  ) {
    this.sets = new RuleSets(values.length, race);
  }

  /** Closes the values that a set of remainders has on this axis. */
  split(set: number): Cells {
    if (set === this.lastSplit) return this.cells;
    const { scratch } = this;
    const start = this.group(set);
    const end = this.groupSpans[2 * set + 1]!;
    const groups = this.groups.items;
    scratch.length = 0;
    scratch.reserve((end - start) / GROUP);
    for (let at = start; at < end; at += GROUP) scratch.items[scratch.length++] = groups[at + VALUE]!;
    const cells = this.axis.close(scratch);
    const { count, values } = cells;
    this.race.spend(count);
    if (this.cellOfValue.length < this.axis.valueCount)
      this.cellOfValue = withRoom(this.cellOfValue, this.axis.valueCount);
    if (this.unfinished.length < count) {
      this.unfinished = withRoom(this.unfinished, count);
      this.witnesses = withRoom(this.witnesses, count);
    }
    const { cellOfValue, unfinished, witnesses } = this;
    for (let cell = 0; cell < count; cell++) {
      cellOfValue[values[cell]!] = cell;
      unfinished[cell] = witnesses[cell] = EMPTY;
    }
    for (let at = start; at < end; at += GROUP) {
      const cell = cellOfValue[groups[at + VALUE]!]!;
      unfinished[cell] = groups[at + UNFINISHED]!;
      witnesses[cell] = groups[at + WITNESSES]!;
    }
    this.lastSplit = set;
    this.cells = cells;
    return cells;
  }

  cellOf(value: number): number {
    return this.cellOfValue[value]!;
  }

  /** Writes, for each cell, the witnesses of another set. Members whose value is not among the cells are left out. */
  spread(set: number, out: Int32Array, start: number): void {
    const { count, values } = this.cells;
    for (let cell = 0; cell < count; cell++) out[start + cell] = EMPTY;
    if (set === EMPTY) return;
    for (let at = this.group(set), end = this.groupSpans[2 * set + 1]!; at < end; at += GROUP) {
      const value = this.groups.items[at + VALUE]!;
      const cell = this.cellOfValue[value]!;
      if (cell < count && values[cell] === value) out[start + cell] = this.groups.items[at + WITNESSES]!;
    }
    this.race.spend(count);
  }

  /** Writes, for each cell, the tails of the set's members that contain the cell. */
  survivors(set: number, out: Int32Array, start: number): void {
    const { nextSets } = this;
    const { count, firstParent, parents } = this.cells;
    this.spread(set, out, start);
    if (set === EMPTY) return;
    for (let cell = 1; cell < count; cell++) {
      for (let link = firstParent[cell]!; link < firstParent[cell + 1]!; link++) {
        const inherited = out[start + parents[link]!]!;
        if (inherited !== EMPTY) out[start + cell] = nextSets.union(inherited, out[start + cell]!);
      }
    }
  }

  /** The tails of the rules that contain a cell but not the parent at `link`. */
  separating(cell: number, link: number, witnesses = this.witnesses): number {
    const { separators } = this.cells;
    const others = link < separators.length ? separators[link] : undefined;
    let set = witnesses[cell]!;
    if (others !== undefined)
      for (let i = 0; i < others.length; i++) set = this.nextSets.union(set, witnesses[others[i]!]!);
    return set;
  }

  /** Returns where the set's groups start. */
  private group(set: number): number {
    if (2 * set >= this.groupSpans.length) this.groupSpans = withRoom(this.groupSpans, 2 * set + 2);
    if (this.groupSpans[2 * set] !== 0) return this.groupSpans[2 * set]! - 1;
    const { groups, values, tails, nextSets } = this;
    const { scratch } = nextSets;
    const { pool } = this.sets;
    const members = pool.items;
    const end = pool.end(set);
    const start = groups.length;
    this.race.spend(end - pool.start(set));
    groups.reserve(GROUP * Math.min(end - pool.start(set), this.axis.valueCount));
    for (let i = pool.start(set); i < end; groups.length += GROUP) {
      const value = values[members[i]!]!;
      const finishes = tails[members[i]!] === NOTHING_LEFT;
      if (finishes) i++;
      scratch.length = 0;
      for (; i < end && values[members[i]!] === value; i++) scratch.push(tails[members[i]!]!);
      const unfinished = nextSets.internScratch();
      groups.items[groups.length + VALUE] = value;
      groups.items[groups.length + UNFINISHED] = unfinished;
      groups.items[groups.length + WITNESSES] = finishes ? FINISHED : unfinished;
    }
    this.groupSpans[2 * set] = start + 1;
    this.groupSpans[2 * set + 1] = groups.length;
    return start;
  }
}

/** Puts a value in front of each rule's remainder, and lists the distinct results. Returns the number of the last. */
function numberRemainders(
  order: Int32Array,
  ruleValues: Int32Array,
  remainderOf: Int32Array,
  values: Int32Array,
  tails: Int32Array,
): number {
  let last = NOTHING_LEFT;
  for (let i = 0; i < order.length; i++) {
    const rule = order[i]!;
    if (ruleValues[rule] !== values[last] || remainderOf[rule] !== tails[last]) {
      values[++last] = ruleValues[rule]!;
      tails[last] = remainderOf[rule]!;
    }
    remainderOf[rule] = last;
  }
  return last;
}

/** The crossings for these axes, and the set of all rules at the first. */
export function buildCrossings(axes: readonly Axis[], race: Race): { crossings: AxisCrossing[]; allRules: number } {
  const crossings: AxisCrossing[] = [];
  const rules = axes[0]?.ruleValues.length ?? 0;
  const remainderOf = new Int32Array(rules);
  let order = identity(rules);
  let sets = new RuleSets(1, race);
  let last = NOTHING_LEFT;
  for (const axis of axes.toReversed()) {
    // The order is already that of the tails, and the sort is stable.
    order = sortByKey(order, axis.ruleValues, 32 - Math.clz32(axis.valueCount));
    const values = new Int32Array(rules + 1);
    const tails = new Int32Array(rules + 1);
    last = numberRemainders(order, axis.ruleValues, remainderOf, values, tails);
    crossings.unshift(new AxisCrossing(axis, values.subarray(0, last + 1), tails, sets, race));
    sets = crossings[0]!.sets;
  }
  return { crossings, allRules: sets.pool.intern(identity(last + 1), last, 1) };
}
