// The bounds on a range or set axis, numbered in ascending order, so that closing its values needs no big integers.
// Segment `r` is the stretch from bound `r` up to the next. Every value is a union of whole segments.
import type { IntervalTable } from '../shared/elements/interval-table.js';
import { compareBigints } from '../shared/elements/intervals.js';

export class Ranks {
  readonly bounds: ArrayLike<bigint>;
  private readonly ranked: (number[] | undefined)[] = [];

  constructor(private readonly table: IntervalTable) {
    const all = table.values.flat();
    const sorted = table.field.bits < 64 ? new BigUint64Array(all).sort() : all.sort(compareBigints);
    this.bounds = (sorted as bigint[]).filter((bound, i) => i === 0 || bound !== sorted[i - 1]);
  }

  /** A value's bounds. It must be one that the table had at the start, or an intersection of those. */
  of(value: number): number[] {
    while (this.ranked.length <= value) this.ranked.push(undefined);
    this.ranked[value] ??= this.table.values[value]!.map((bound) => this.rank(bound));
    return this.ranked[value];
  }

  /** The segment that a value is, or -1 if it is more than one. */
  soleSegment(value: number): number {
    const ranks = this.of(value);
    return ranks.length === 2 && ranks[0]! + 1 === ranks[1] ? ranks[0]! : -1;
  }

  size(from: number, to: number): bigint {
    return this.bounds[to]! - this.bounds[from]!;
  }

  private rank(bound: bigint): number {
    let low = 0;
    for (let high = this.bounds.length - 1; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.bounds[middle]! < bound) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
