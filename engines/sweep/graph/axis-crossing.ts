// Step 2 of docs/sweep.md: how a set of rules crosses one axis. What is left of a rule from an axis on is its remainder.
// Crossing the axis at some cell keeps the remainders whose value contains that cell, and takes that value off them.

import { identity, withRoom } from '../../shared/tables/arrays.js';
import { sortByKey } from '../../shared/tables/radix-sort.js';
import type { Axis } from '../axes/axis.js';
import { Cells } from '../axes/cells.js';
import type { Race } from '../fallback/race.js';
import { EMPTY, RuleSets, unfinishedOf, witnessesOf } from './rule-sets.js';

export class AxisCrossing {
  readonly axis: Axis;
  /** The cells of the set that was last split, and for each the tails of the group with just its value. */
  readonly cells = new Cells();
  ownTails: Int32Array = new Int32Array(16);
  private cellOfValue: Int32Array = new Int32Array(16);
  private lastSplit = -1;

  constructor(
    readonly sets: RuleSets,
    private readonly race: Race,
  ) {
    this.axis = sets.axis;
  }

  /** Closes the values that a set of remainders has on this axis. */
  split(set: number): Cells {
    const { cells, axis, sets } = this;
    if (set === this.lastSplit) return cells;
    this.lastSplit = set;
    const groups = sets.lists.items;
    const end = sets.end(set);
    let group = sets.start(set);
    axis.close(groups, group, end, cells);
    const { count, values } = cells;
    if (this.cellOfValue.length < axis.bounds.count) this.cellOfValue = withRoom(this.cellOfValue, axis.bounds.count);
    if (this.ownTails.length < count) this.ownTails = withRoom(this.ownTails, count);
    const { cellOfValue, ownTails } = this;
    for (let cell = 0; cell < count; cell++) {
      const value = values[cell]!;
      const isOwn = group < end && groups[group] === value;
      cellOfValue[value] = cell;
      ownTails[cell] = isOwn ? groups[group + 1]! : EMPTY;
      if (isOwn) group += 2;
    }
    this.race.spend(count);
    return cells;
  }

  cellOf(value: number): number {
    return this.cellOfValue[value]!;
  }

  /** For a part of the set that was last split: writes, for each cell, the tails of its members that contain the cell. */
  survivors(set: number, out: Int32Array, start: number): void {
    const { sets } = this;
    const { count, values, firstParent, parents } = this.cells;
    const groups = sets.lists.items;
    const end = sets.end(set);
    for (let cell = 0, link = 0, group = sets.start(set); cell < count; cell++) {
      let tails = EMPTY;
      if (group < end && groups[group] === values[cell]) {
        tails = witnessesOf(groups[group + 1]!);
        group += 2;
      }
      for (; link < firstParent[cell + 1]!; link++)
        tails = RuleSets.either(sets.next, out[start + parents[link]!]!, tails);
      out[start + cell] = tails;
    }
    this.race.spend(count);
  }

  /** The tails of the rules that contain a cell but not the parent at `link`. */
  separating(cell: number, link: number): number {
    const own = witnessesOf(this.ownTails[cell]!);
    return this.cells.areNested ? own : this.withOthers(own, this.cells.separators[link]!);
  }

  private withOthers(own: number, others: readonly number[]): number {
    let set = own;
    for (let i = 0; i < others.length; i++)
      set = RuleSets.either(this.sets.next, set, this.ownTails[this.cellOf(others[i]!)]!);
    return set;
  }
}

/** The crossings for these axes, and the set of all rules at the first. */
export function buildCrossings(axes: readonly Axis[], race: Race): { crossings: AxisCrossing[]; allRules: number } {
  const crossings: AxisCrossing[] = [];
  let order = identity(axes[0]?.ruleValues.length ?? 0);
  for (const axis of axes.toReversed()) {
    // The order is already that of the tails, and the sort is stable.
    order = sortByKey(order, axis.ruleValues, 32 - Math.clz32(axis.bounds.count));
    crossings.unshift(new AxisCrossing(new RuleSets(axis, crossings[0]?.sets, race), race));
  }
  return { crossings, allRules: unfinishedOf(crossings[0]?.sets.ofRules(order, 0, order.length) ?? EMPTY) };
}
