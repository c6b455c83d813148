// The cells of range or set values that may overlap without nesting, such as the ports 1-10 and 5-20. Their
// intersections are cells too, so a cell can have several parents.

import type { IntervalTable } from '../../shared/elements/interval-table.js';
import { firstAtLeast } from '../../shared/tables/arrays.js';
import type { Race } from '../fallback/race.js';
import { WILDCARD_VALUE } from './axis.js';
import type { Ranks } from './ranks.js';

/** An intersection that misses the table's cache costs about this many of the sweep's other steps. */
const STEPS_FOR_A_MEET = 16;

/** Values that overlap, each before those around it. */
export interface Around {
  readonly values: Int32Array;
  readonly areNested: boolean;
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
  private readonly aroundCells: (Around | undefined)[];
  private readonly aroundWide = new Map<number, Around>();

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
    this.aroundCells = Array.from(sorted, () => undefined);
    this.ownSegments = sorted.map(() => 0);
    const { starts } = this.stretches;
    for (const [at, { cell }] of this.owners.entries()) this.ownSegments[cell]! += starts[at + 1]! - starts[at]!;
  }

  /** The smallest cell around a segment. */
  cellAround(segment: number): number {
    const { starts } = this.stretches;
    return this.owners[firstAtLeast(starts, 0, starts.length, segment + 1) - 1]!.cell;
  }

  /** The closed values that contain this one. It need not be among them. */
  around(value: number): Around {
    const { soleSegments } = this.ranks;
    if (value < soleSegments.length && soleSegments[value]! >= 0)
      return this.aroundCell(this.cellAround(soleSegments[value]!));
    return this.aroundWide.get(value) ?? this.findAroundWide(value);
  }

  private aroundCell(cell: number): Around {
    return this.aroundCells[cell] ?? this.findAroundCell(cell);
  }

  private findAroundCell(smallest: number): Around {
    const { firstParent, parents } = this;
    const cells = new Set([smallest]);
    for (const cell of cells)
      for (let link = firstParent[cell]!; link < firstParent[cell + 1]!; link++) cells.add(parents[link]!);
    const smallestFirst = Int32Array.from(cells).sort().reverse();
    this.aroundCells[smallest] = this.listed(smallestFirst.map((cell) => this.values[cell]!));
    return this.aroundCells[smallest];
  }

  private findAroundWide(value: number): Around {
    const { ranks } = this;
    const { values } = this.aroundCell(this.cellAround(ranks.of(value)[0]!));
    const around = this.listed(values.filter((other) => ranks.contains(other, value)));
    this.aroundWide.set(value, around);
    return around;
  }

  private listed(values: Int32Array): Around {
    return { values, areNested: values.every((value, i) => i === 0 || this.ranks.contains(value, values[i - 1]!)) };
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
