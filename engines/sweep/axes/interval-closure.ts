// The cells of range or set values that may overlap without nesting, such as the ports 1-10 and 5-20. Their
// intersections are cells too, so a cell can have several parents.

import { firstAtLeast } from '../../shared/tables/arrays.js';
import type { Race } from '../fallback/race.js';
import type { Axis } from './axis.js';
import type { Pieces } from './bounds.js';
import { WILDCARD_VALUE } from './bounds.js';

/** An intersection that misses the table's cache costs about this many of the sweep's other steps. */
const STEPS_FOR_A_MEET = 16;

/** The separators of a link that has only its cell's own value. */
export const NO_OTHERS: readonly number[] = [];

interface Meeting extends Pick<Axis, 'bounds' | 'compare'> {
  meet(a: number, b: number): number;
}

interface Closed {
  readonly value: number;
  /** How many of the given values contain it. */
  holders: number;
  /** The larger closed values that it was reached from, and by intersection with which given values. */
  readonly sources: { readonly from: Closed; readonly by: number[] }[];
  cell: number;
}

/** The stretches between consecutive bounds of the given values, and which of those values hold each. */
class Stretches {
  readonly starts: Int32Array;
  readonly holders: number[][];

  constructor(
    given: readonly number[],
    private readonly pieces: readonly Pieces[],
    private readonly race: Race,
  ) {
    this.starts = new Int32Array(new Set([WILDCARD_VALUE, ...given].flatMap((value) => pieces[value]!))).sort();
    this.holders = Array.from(this.starts, () => []);
    for (const value of given) for (const stretch of this.inside(value)) this.holders[stretch]!.push(value);
  }

  inside(value: number): number[] {
    const { starts } = this;
    const bounds = this.pieces[value]!;
    const stretches: number[] = [];
    for (let i = 0; i < bounds.length; i += 2) {
      for (let at = firstAtLeast(starts, 0, starts.length, bounds[i]!); starts[at]! < bounds[i + 1]!; at++)
        stretches.push(at);
    }
    this.race.spend(stretches.length);
    return stretches;
  }
}

/** Found by intersecting each closed value with the given ones that touch it. */
export class IntervalClosure {
  /** In the order of cells, as for `Cells`. */
  readonly values: number[];
  readonly firstParent = [0];
  readonly parents: number[] = [];
  readonly separators: (readonly number[])[] = [];
  /** For each cell, how many points no smaller cell holds. */
  readonly ownPoints: number[];
  private readonly stretches: Stretches;
  /** The smallest closed value around each stretch. */
  private readonly owners: Closed[] = [];

  constructor(given: readonly number[], axis: Meeting, race: Race) {
    this.stretches = new Stretches(given, axis.bounds.pieces, race);
    const sorted = this.close(axis, race).sort((a, b) => axis.compare(a.value, b.value));
    for (const [cell, closed] of sorted.entries()) closed.cell = cell;
    for (const closed of sorted) this.link(closed);
    this.values = sorted.map(({ value }) => value);
    this.ownPoints = sorted.map(() => 0);
    const { starts } = this.stretches;
    for (const [at, { cell }] of this.owners.entries()) this.ownPoints[cell]! += starts[at + 1]! - starts[at]!;
  }

  /** The smallest cell around a point. */
  cellAround(point: number): number {
    const { starts } = this.stretches;
    return this.owners[firstAtLeast(starts, 0, starts.length, point + 1) - 1]!.cell;
  }

  private close(axis: Meeting, race: Race): Closed[] {
    const { stretches } = this;
    const closure = new Map<number, Closed>();
    const closed = (value: number): Closed => {
      if (!closure.has(value)) closure.set(value, { value, holders: 0, sources: [], cell: 0 });
      return closure.get(value)!;
    };
    closed(WILDCARD_VALUE);
    for (const current of closure.values()) {
      const inside = stretches.inside(current.value);
      const touching = new Set<number>();
      for (const stretch of inside) {
        race.spend(stretches.holders[stretch]!.length);
        for (const given of stretches.holders[stretch]!) touching.add(given);
      }
      race.spend(STEPS_FOR_A_MEET * (1 + touching.size));
      for (const given of touching) {
        const meet = closed(axis.meet(current.value, given));
        if (meet === current) current.holders++;
        else if (meet.sources.at(-1)?.from === current) meet.sources.at(-1)!.by.push(given);
        else meet.sources.push({ from: current, by: [given] });
      }
      for (const stretch of inside)
        if (stretches.holders[stretch]!.length === current.holders) this.owners[stretch] = current;
    }
    return [...closure.values()];
  }

  private link(closed: Closed): void {
    for (const { from, by } of closed.sources) {
      // Nothing lies between the two exactly if every holder that the larger one lacks leads straight here.
      if (by.length !== closed.holders - from.holders) continue;
      this.parents.push(from.cell);
      this.separators.push(by.filter((given) => given !== closed.value));
    }
    this.firstParent.push(this.parents.length);
  }
}
