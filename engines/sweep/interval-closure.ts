import type { IntervalTable } from '../shared/elements/interval-table.js';
import { compareBigints } from '../shared/elements/intervals.js';
import { identity } from '../shared/tables/arrays.js';
import { type Cells, WILDCARD_VALUE } from './axis.js';
import type { Budget } from './budget.js';

/** An intersection that misses the table's cache costs about this many of the sweep's other steps. */
const STEPS_FOR_A_MEET = 16;

interface Closed {
  readonly value: number;
  /** How many of the given values contain it. */
  holders: number;
  ownSize: bigint;
  /** The larger closed values that it was reached from, and by intersection with which given values. */
  readonly sources: { readonly from: Closed; readonly by: number[] }[];
  cell: number;
}

/** The stretches between consecutive bounds of the given values, and which of those values hold each. */
class Segments {
  readonly bounds: bigint[];
  readonly holders: number[][];
  private readonly ranks = new Map<bigint, number>();

  constructor(
    given: readonly number[],
    private readonly table: IntervalTable,
    private readonly budget: Budget,
  ) {
    const bounds = [WILDCARD_VALUE, ...given].flatMap((value) => table.values[value]!);
    this.bounds = [...new Set(bounds)].sort(compareBigints);
    for (const [rank, bound] of this.bounds.entries()) this.ranks.set(bound, rank);
    this.holders = this.bounds.map(() => []);
    for (const value of given) for (const segment of this.inside(value)) this.holders[segment]!.push(value);
  }

  inside(value: number): number[] {
    const bounds = this.table.values[value]!;
    const segments: number[] = [];
    for (let i = 0; i < bounds.length; i += 2) {
      const end = this.ranks.get(bounds[i + 1]!)!;
      for (let segment = this.ranks.get(bounds[i]!)!; segment < end; segment++) segments.push(segment);
    }
    this.budget.spend(segments.length);
    return segments;
  }
}

/** Closes values that may overlap freely, by intersecting each closed value with the given ones that touch it. */
export function closeIntervals(values: Int32Array, table: IntervalTable, budget: Budget): Cells {
  const segments = new Segments(
    Array.from(values).filter((value) => value !== WILDCARD_VALUE),
    table,
    budget,
  );
  const closure = new Map<number, Closed>();
  const closed = (value: number): Closed => {
    if (!closure.has(value)) closure.set(value, { value, holders: 0, ownSize: 0n, sources: [], cell: 0 });
    return closure.get(value)!;
  };
  closed(WILDCARD_VALUE);
  for (const current of closure.values()) {
    const inside = segments.inside(current.value);
    const touching = new Set<number>();
    for (const segment of inside) {
      budget.spend(segments.holders[segment]!.length);
      for (const given of segments.holders[segment]!) touching.add(given);
    }
    budget.spend(STEPS_FOR_A_MEET * touching.size);
    for (const given of touching) {
      const meet = closed(table.meet(current.value, given));
      if (meet === current) current.holders++;
      else if (meet.sources.at(-1)?.from === current) meet.sources.at(-1)!.by.push(given);
      else meet.sources.push({ from: current, by: [given] });
    }
    for (const segment of inside) {
      if (segments.holders[segment]!.length > current.holders) continue;
      current.ownSize += segments.bounds[segment + 1]! - segments.bounds[segment]!;
    }
  }
  return toCells(closure);
}

function toCells(closure: ReadonlyMap<number, Closed>): Cells {
  const sorted = [...closure.values()].sort((a, b) => a.holders - b.holders);
  for (const [cell, closed] of sorted.entries()) closed.cell = cell;
  const firstParent = [0];
  const parents: number[] = [];
  const separators: number[][] = [];
  for (const closed of sorted) {
    for (const { from, by } of closed.sources) {
      // Nothing lies between the two exactly if every holder that the larger one lacks leads straight here.
      if (by.length !== closed.holders - from.holders) continue;
      parents.push(from.cell);
      separators.push(by.map((given) => closure.get(given)!.cell));
    }
    firstParent.push(parents.length);
  }
  const values = new Int32Array(sorted.map(({ value }) => value));
  const ownSizes = sorted.map(({ ownSize }) => ownSize);
  return {
    count: sorted.length,
    values,
    firstParent: new Int32Array(firstParent),
    parents: new Int32Array(parents),
    covered: new Uint8Array(ownSizes.map((size) => (size === 0n ? 1 : 0))),
    separators,
    byValue: identity(sorted.length).sort((a, b) => values[a]! - values[b]!),
    ownSize: (cell) => ownSizes[cell]!,
  };
}
