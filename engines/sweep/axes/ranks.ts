// The bounds on a range or set axis, numbered in ascending order, so that closing its values needs no big integers.
// Segment `r` is the stretch from bound `r` up to the next. Every value is a union of whole segments.

import type { IntervalTable } from '../../shared/elements/interval-table.js';
import { compareBigints, rankAmong } from '../../shared/elements/intervals.js';

export class Ranks {
  readonly bounds: ArrayLike<bigint>;
  /** For each of the rules' values, the segment that it is, or -1 if it is more than one. */
  readonly soleSegments: Int32Array;
  private readonly ranked: (number[] | undefined)[] = [];

  constructor(private readonly table: IntervalTable) {
    const all = table.values.flat();
    const sorted = table.field.bits < 64 ? new BigUint64Array(all).sort() : all.sort(compareBigints);
    this.bounds = (sorted as bigint[]).filter((bound, i) => i === 0 || bound !== sorted[i - 1]);
    this.soleSegments = Int32Array.from(table.values, (value) => {
      const first = value.length === 2 ? rankAmong(this.bounds, value[0]!) : -1;
      return first >= 0 && this.bounds[first + 1] === value[1] ? first : -1;
    });
  }

  /** A value's bounds. It must be one that the table had at the start, or an intersection of those. */
  of(value: number): number[] {
    while (this.ranked.length <= value) this.ranked.push(undefined);
    this.ranked[value] ??= this.table.values[value]!.map((bound) => rankAmong(this.bounds, bound));
    return this.ranked[value];
  }

  contains(outer: number, inner: number): boolean {
    const around = this.of(outer);
    const inside = this.of(inner);
    for (let i = 0, j = 0; i < inside.length; i += 2) {
      while (j < around.length && around[j + 1]! < inside[i + 1]!) j += 2;
      if (j === around.length || around[j]! > inside[i]!) return false;
    }
    return true;
  }
}
