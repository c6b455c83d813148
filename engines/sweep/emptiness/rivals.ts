// Step 6 of docs/sweep.md. A packet in a PEC's element belongs to the PEC unless a further rule matches it. Its rivals
// are the further rules that match it on the axes so far. This follows them across one axis.
import { IntList, withRoom } from '../../shared/tables/arrays.js';
import type { Race } from '../fallback/race.js';
import type { AxisCrossing } from '../graph/axis-crossing.js';
import { FINISHED, RuleSets } from '../graph/rule-sets.js';

export class RivalWalk {
  /** After `partsOf`: the cells with points of their own, and the rivals that those points have. */
  readonly cells = new IntList();
  readonly rivals = new IntList();
  private survivors: Int32Array = new Int32Array(16);
  private rivalsAt: Int32Array = new Int32Array(16);
  private reachedIn: Int32Array = new Int32Array(16);
  private walk = 0;
  private enteredRules = -1;
  private enteredRivals = -1;

  constructor(
    private readonly crossing: AxisCrossing,
    private readonly race: Race,
  ) {}

  enter(rules: number, rivals: number): void {
    if (rules === this.enteredRules && rivals === this.enteredRivals) return;
    const { crossing } = this;
    const { count } = crossing.split(RuleSets.union(crossing.sets, rules, rivals));
    this.survivors = withRoom(this.survivors, count);
    this.rivalsAt = withRoom(this.rivalsAt, count);
    this.reachedIn = withRoom(this.reachedIn, count);
    crossing.survivors(rivals, this.survivors, 0);
    this.enteredRules = rules;
    this.enteredRivals = rivals;
  }

  /** The rivals that every point of `value` has, if some point has no others; otherwise -1. */
  leastRivals(value: number): number {
    const cell = this.crossing.cellOf(value);
    return this.crossing.cells.covered[cell] === 0 || this.survivors[cell] === FINISHED ? this.survivors[cell]! : -1;
  }

  /** Divides `value` by rivals. Points with a finished rival can never belong to the PEC and are left out. */
  partsOf(value: number): void {
    const { crossing, rivalsAt, reachedIn } = this;
    const { count, firstParent, parents, covered, values } = crossing.cells;
    const { firsts, lasts } = crossing.axis.bounds;
    const top = crossing.cellOf(value);
    const walk = ++this.walk;
    this.cells.length = this.rivals.length = 0;
    let cell = top;
    for (; cell < count && firsts[values[cell]!]! <= lasts[value]!; cell++) {
      let link = firstParent[cell]!;
      while (link < firstParent[cell + 1]! && reachedIn[parents[link]!] !== walk) link++;
      if (cell === top) {
        rivalsAt[cell] = this.survivors[cell]!;
      } else if (link < firstParent[cell + 1]!) {
        rivalsAt[cell] = RuleSets.either(
          crossing.sets.next,
          rivalsAt[parents[link]!]!,
          crossing.separating(cell, link),
        );
      } else {
        continue;
      }
      reachedIn[cell] = walk;
      if (covered[cell] === 1 || rivalsAt[cell] === FINISHED) continue;
      this.cells.push(cell);
      this.rivals.push(rivalsAt[cell]!);
    }
    this.race.spend(cell - top);
  }
}
