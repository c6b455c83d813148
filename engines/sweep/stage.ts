import { IntList, identity, withRoom } from '../shared/tables/arrays.js';
import { sortByKey } from '../shared/tables/radix-sort.js';
import type { Axis, Cells } from './axis.js';
import type { Budget } from './budget.js';
import { EMPTY, FINISHED, NOTHING_LEFT, RuleSets } from './rule-sets.js';

/** A set of remainders, grouped by their value on one axis. */
class Groups {
  readonly values = new IntList();
  /** For each value, what remains of its rules after this axis, without those that finish here. */
  readonly unfinished = new IntList();
  /** The same, but FINISHED if any finishes here. */
  readonly witnesses = new IntList();
}

/**
 * One axis of the sweep. A rule's remainder is its values from this axis on. Rules with the same remainder are one
 * from here, which is what lets classes share their work. Remainders are numbered in order of (value, tail).
 */
export class Stage {
  readonly sets: RuleSets;
  /** The cells of the set that was last split. */
  cells!: Cells;
  /** For each cell, the groups' entries for its value, or EMPTY. */
  unfinished: Int32Array = new Int32Array(16);
  witnesses: Int32Array = new Int32Array(16);
  private cellOfValue: Int32Array = new Int32Array(16);
  private lastSplit = -1;
  private readonly groups = new Groups();

  constructor(
    readonly axis: Axis,
    private readonly values: Int32Array,
    private readonly tails: Int32Array,
    readonly nextSets: RuleSets,
    private readonly budget: Budget,
  ) {
    this.sets = new RuleSets(values.length, budget);
  }

  /** Closes the values that a set of remainders has on this axis. */
  split(set: number): Cells {
    if (set === this.lastSplit) return this.cells;
    const { groups } = this;
    this.group(set);
    const cells = this.axis.close(groups.values);
    this.budget.spend(cells.count);
    this.cellOfValue = withRoom(this.cellOfValue, this.axis.valueCount);
    this.unfinished = withRoom(this.unfinished, cells.count);
    this.witnesses = withRoom(this.witnesses, cells.count);
    const { cellOfValue, unfinished, witnesses } = this;
    for (let cell = 0; cell < cells.count; cell++) {
      cellOfValue[cells.values[cell]!] = cell;
      unfinished[cell] = witnesses[cell] = EMPTY;
    }
    for (let i = 0; i < groups.values.length; i++) {
      const cell = cellOfValue[groups.values.items[i]!]!;
      unfinished[cell] = groups.unfinished.items[i]!;
      witnesses[cell] = groups.witnesses.items[i]!;
    }
    this.lastSplit = set;
    this.cells = cells;
    return cells;
  }

  cellOf(value: number): number {
    return this.cellOfValue[value]!;
  }

  /** For a subset of the split set: writes, for each cell, what remains of its members that contain the cell. */
  survivors(subset: number, out: Int32Array, start: number): void {
    const { groups, cells, nextSets } = this;
    const { count, firstParent, parents } = cells;
    if (subset === EMPTY) return void out.fill(EMPTY, start, start + count);
    this.group(subset);
    this.budget.spend(count);
    for (let cell = 0; cell < count; cell++) out[start + cell] = EMPTY;
    for (let i = 0; i < groups.values.length; i++) {
      out[start + this.cellOf(groups.values.items[i]!)] = groups.witnesses.items[i]!;
    }
    for (let cell = 1; cell < count; cell++) {
      for (let link = firstParent[cell]!; link < firstParent[cell + 1]!; link++) {
        out[start + cell] = nextSets.union(out[start + parents[link]!]!, out[start + cell]!);
      }
    }
  }

  /** What remains of the rules that contain a cell but not the parent at `link`. */
  separating(cell: number, link: number): number {
    const { separators } = this.cells;
    if (separators === undefined) return this.witnesses[cell]!;
    let set = EMPTY;
    for (const holder of separators[link]!) set = this.nextSets.union(set, this.witnesses[holder]!);
    return set;
  }

  private group(set: number): void {
    const { groups, values, tails, nextSets } = this;
    const { scratch } = nextSets;
    const { pool } = this.sets;
    const members = pool.items;
    const end = pool.end(set);
    this.budget.spend(end - pool.start(set));
    const mostGroups = Math.min(end - pool.start(set), this.axis.valueCount);
    groups.values.length = groups.unfinished.length = groups.witnesses.length = 0;
    groups.values.reserve(mostGroups);
    groups.unfinished.reserve(mostGroups);
    groups.witnesses.reserve(mostGroups);
    for (let i = pool.start(set); i < end; ) {
      const value = values[members[i]!]!;
      const finishes = tails[members[i]!] === NOTHING_LEFT;
      if (finishes) i++;
      scratch.length = 0;
      for (; i < end && values[members[i]!] === value; i++) scratch.push(tails[members[i]!]!);
      const unfinished = nextSets.internScratch();
      groups.values.push(value);
      groups.unfinished.push(unfinished);
      groups.witnesses.push(finishes ? FINISHED : unfinished);
    }
  }
}

/** The stages for these axes, and the set of all rules at the first. */
export function buildStages(
  axes: readonly Axis[],
  rules: number,
  budget: Budget,
): { stages: Stage[]; allRules: number } {
  const stages: Stage[] = [];
  const remainderOf = new Int32Array(rules);
  let order = identity(rules);
  let sets = new RuleSets(1, budget);
  let last = NOTHING_LEFT;
  for (const axis of axes.toReversed()) {
    // The order is already that of the tails, and the sort is stable.
    order = sortByKey(order, axis.ruleValues, 32 - Math.clz32(axis.valueCount));
    const values = new Int32Array(rules + 1);
    const tails = new Int32Array(rules + 1);
    last = NOTHING_LEFT;
    for (let i = 0; i < rules; i++) {
      const rule = order[i]!;
      if (axis.ruleValues[rule] !== values[last] || remainderOf[rule] !== tails[last]) {
        values[++last] = axis.ruleValues[rule]!;
        tails[last] = remainderOf[rule]!;
      }
      remainderOf[rule] = last;
    }
    stages.unshift(new Stage(axis, values.subarray(0, last + 1), tails, sets, budget));
    sets = stages[0]!.sets;
  }
  return { stages, allRules: sets.pool.intern(identity(last + 1), last, 1) };
}
