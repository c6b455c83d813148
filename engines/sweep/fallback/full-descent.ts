// The fallback where cardinalities and edges are wanted too. It goes down from the top as the plain descent does, but
// intersects each element with every rule that cuts it, and looks the result up.
//
// A PEC's holders are the rules that contain it. By Lindig's test, a result is a child exactly if each holder that it has
// gained leads straight to it. The first gained holder, if it leads there, also gives a subtraction for the cardinalities.

import type { RunContext } from '../../engine.js';
import type { MatchSet } from '../../shared/elements/match-set.js';
import { ElementStore, TOP } from '../../shared/lattice/element-store.js';
import { IntList } from '../../shared/tables/arrays.js';
import { DescendedLattice } from './descended-lattice.js';
import { asCompetitor, DescentPath } from './descent-path.js';
import type { Competitor, Fallback } from './race.js';

const STEPS_FOR_A_PEC = 4;
const STEPS_FOR_A_LOOK_UP = 2;

export class FullDescent implements Fallback {
  readonly lattice: DescendedLattice;
  private readonly path: DescentPath;
  /** The PECs on the path, and for each in turn its intersections so far with the rules that cut it. */
  private readonly pecs = new IntList();
  private readonly meets = new IntList();
  /** PEC `p` has the ascending `holders` from `firstHolder[p]` up to `firstHolder[p + 1]`. */
  private readonly firstHolder = new IntList();
  private readonly holders = new IntList();
  /** By PEC, how many rules lead to it from the one that is being finished. */
  private readonly ways = new IntList();
  private readonly counted = new IntList();

  constructor(matches: MatchSet, context: RunContext) {
    this.path = new DescentPath(matches, context);
    this.lattice = new DescendedLattice(new ElementStore(this.path.packing, context.maxPecs), this.path.rules.count);
    // Every rule is a PEC.
    this.lattice.store.table.reserve(this.path.rules.count);
    this.firstHolder.push(0);
    this.enter(TOP);
  }

  static competitor(matches: MatchSet, context: RunContext): Competitor<FullDescent> {
    return asCompetitor(matches, () => new FullDescent(matches, context));
  }

  get pecsFound(): number {
    return this.lattice.size;
  }

  get steps(): number {
    return this.path.steps;
  }

  advanceTo(steps: number): boolean {
    const { path, pecs } = this;
    while (pecs.length > 0 && path.steps < steps) {
      const frame = path.frameAt(pecs.length - 1);
      if (frame.next < frame.cutting.length) this.takeRule(pecs.length - 1, frame.cutting.items[frame.next++]!);
      else this.finish(pecs.pop(), frame.cutting);
    }
    return pecs.length === 0;
  }

  private takeRule(depth: number, rule: number): void {
    const { path } = this;
    const { store } = this.lattice;
    const firstNew = store.count;
    const meet = store.intern(path.cut(depth, rule).row, 0);
    this.meets.push(meet);
    path.steps += STEPS_FOR_A_LOOK_UP;
    if (meet !== firstNew) return;
    path.sortRules(depth, rule, TOP);
    path.steps += STEPS_FOR_A_PEC;
    this.inheritHolders(this.pecs.items[depth]!, path.containing);
    this.enter(meet);
  }

  private enter(pec: number): void {
    this.pecs.push(pec);
    this.firstHolder.push(this.holders.length);
    this.ways.push(0);
  }

  private inheritHolders(parent: number, gained: IntList): void {
    const { holders, firstHolder } = this;
    const end = firstHolder.items[parent + 1]!;
    let inherited = firstHolder.items[parent]!;
    gained.sort();
    for (let i = 0; i < gained.length || inherited < end; ) {
      const takesGained = inherited === end || (i < gained.length && gained.items[i]! < holders.items[inherited]!);
      holders.push(takesGained ? gained.items[i++]! : holders.items[inherited++]!);
    }
  }

  private finish(pec: number, cutting: IntList): void {
    const { meets, lattice, counted } = this;
    const ways = this.ways.items;
    const start = meets.length - cutting.length;
    const holderCount = this.holderCount(pec);
    for (let i = 0; i < cutting.length; i++) {
      const meet = meets.items[start + i]!;
      const rule = cutting.items[i]!;
      const gained = this.holderCount(meet) - holderCount;
      if (gained === 1 || ++ways[meet]! === gained) lattice.addChild(meet);
      if (gained === 1 || this.firstGained(pec, meet) === rule) lattice.subtractions!.add(rule, pec, meet);
      if (gained > 1) counted.push(meet);
    }
    lattice.endChildren(pec);
    while (counted.length > 0) ways[counted.pop()] = 0;
    meets.length = start;
  }

  private holderCount(pec: number): number {
    return this.firstHolder.items[pec + 1]! - this.firstHolder.items[pec]!;
  }

  private firstGained(larger: number, smaller: number): number {
    const { items } = this.holders;
    const first = this.firstHolder.items;
    let at = first[smaller]!;
    for (let shared = first[larger]!; shared < first[larger + 1]! && items[shared] === items[at]; shared++) at++;
    return items[at]!;
  }
}
