// The cells of range or set values that may overlap without nesting, such as the ports 1-10 and 5-20. Their
// intersections are cells too, so a cell can have several parents.

import type { IntervalTable } from '../../shared/elements/interval-table.js';
import { firstAtLeast, type IntList } from '../../shared/tables/arrays.js';
import type { Race } from '../fallback/race.js';
import { WILDCARD_VALUE } from './axis.js';
import type { Ranks } from './ranks.js';

/** An intersection that misses the table's cache costs about this many of the sweep's other steps. */
const STEPS_FOR_A_MEET = 16;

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
    private readonly ranks: Ranks,
    private readonly race: Race,
  ) {
    this.starts = new Int32Array(new Set([WILDCARD_VALUE, ...given].flatMap((value) => ranks.of(value)))).sort();
    this.holders = Array.from(this.starts, () => []);
    for (const value of given) for (const stretch of this.inside(value)) this.holders[stretch]!.push(value);
  }

  inside(value: number): number[] {
    const { starts } = this;
    const bounds = this.ranks.of(value);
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
  readonly separators: (number[] | undefined)[] = [];
  readonly byValue: number[];
  /** For each cell, how many segments no smaller cell holds. */
  readonly ownSegments: number[];
  private readonly stretches: Stretches;
  /** The smallest closed value around each stretch. */
  private readonly owners: Closed[] = [];
  /** For some cells, the cell and all those around it. */
  private readonly ancestors: (number[] | undefined)[];

  constructor(
    given: readonly number[],
    table: IntervalTable,
    private readonly ranks: Ranks,
    race: Race,
  ) {
    this.stretches = new Stretches(given, ranks, race);
    const closure = this.close(table, race);
    const sorted = [...closure.values()].sort((a, b) => a.holders - b.holders);
    for (const [cell, closed] of sorted.entries()) closed.cell = cell;
    for (const closed of sorted) this.link(closed, closure);
    this.values = sorted.map(({ value }) => value);
    this.byValue = [...sorted.keys()].sort((a, b) => this.values[a]! - this.values[b]!);
    this.ancestors = sorted.map(() => undefined);
    this.ownSegments = sorted.map(() => 0);
    const { starts } = this.stretches;
    for (const [at, { cell }] of this.owners.entries()) this.ownSegments[cell]! += starts[at + 1]! - starts[at]!;
  }

  /** The smallest cell around a segment. */
  cellAround(segment: number): number {
    const { starts } = this.stretches;
    return this.owners[firstAtLeast(starts, 0, starts.length, segment + 1) - 1]!.cell;
  }

  /** Fills `found` with the other closed values that contain this one, each before those around it. */
  valuesAround(value: number, found: IntList): IntList {
    const { values, ranks } = this;
    const smallest = this.cellAround(ranks.of(value)[0]!);
    this.ancestors[smallest] ??= this.cellsFrom(smallest);
    found.length = 0;
    for (const cell of this.ancestors[smallest])
      if (values[cell] !== value && ranks.contains(values[cell]!, value)) found.push(values[cell]!);
    return found;
  }

  private cellsFrom(smallest: number): number[] {
    const { firstParent, parents } = this;
    const cells = new Set([smallest]);
    for (const cell of cells)
      for (let link = firstParent[cell]!; link < firstParent[cell + 1]!; link++) cells.add(parents[link]!);
    return [...cells].sort((a, b) => b - a);
  }

  private close(table: IntervalTable, race: Race): Map<number, Closed> {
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
        const meet = closed(table.meet(current.value, given));
        if (meet === current) current.holders++;
        else if (meet.sources.at(-1)?.from === current) meet.sources.at(-1)!.by.push(given);
        else meet.sources.push({ from: current, by: [given] });
      }
      for (const stretch of inside)
        if (stretches.holders[stretch]!.length === current.holders) this.owners[stretch] = current;
    }
    return closure;
  }

  private link(closed: Closed, closure: ReadonlyMap<number, Closed>): void {
    for (const { from, by } of closed.sources) {
      // Nothing lies between the two exactly if every holder that the larger one lacks leads straight here.
      if (by.length !== closed.holders - from.holders) continue;
      const others = by.filter((given) => given !== closed.value);
      this.parents.push(from.cell);
      this.separators.push(others.length > 0 ? others.map((given) => closure.get(given)!.cell) : undefined);
    }
    this.firstParent.push(this.parents.length);
  }
}
