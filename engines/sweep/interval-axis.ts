// An axis for a range or set field. Most of its values are single ports, which cannot overlap anything without lying
// inside it. So only the few wide values need closing, and the same few come up again and again: each closure is kept.

import type { IntervalTable } from '../shared/elements/interval-table.js';
import type { IntList } from '../shared/tables/arrays.js';
import { ListPool } from '../shared/tables/list-pool.js';
import type { Axis, Cells } from './axis.js';
import { WILDCARD_VALUE } from './axis.js';
import { IntervalClosure } from './interval-closure.js';
import type { Race } from './race.js';
import { Ranks } from './ranks.js';

const STEPS_FOR_A_CLOSURE = 50;

/** A closure of wide values, and one more cell for each value that is a single segment. */
class IntervalCells implements Cells {
  readonly count: number;
  readonly values: Int32Array;
  readonly firstParent: Int32Array;
  readonly parents: Int32Array;
  readonly covered: Uint8Array;
  readonly separators: readonly (readonly number[] | undefined)[];
  readonly byValue: Int32Array;
  private sizes: bigint[] | undefined;

  /** `singles` are in ascending order. */
  constructor(
    private readonly wide: IntervalClosure,
    singles: readonly number[],
    private readonly ranks: Ranks,
  ) {
    const values = wide.values.slice();
    const firstParent = wide.firstParent.slice();
    const parents = wide.parents.slice();
    const ownSegments = wide.ownSegments.slice();
    const byValue: number[] = [];
    let merged = 0;
    for (const value of singles) {
      const parent = wide.cellAround(ranks.soleSegment(value));
      // Wide values can meet in just this segment.
      if (values[parent] === value) continue;
      while (merged < wide.byValue.length && values[wide.byValue[merged]!]! < value)
        byValue.push(wide.byValue[merged++]!);
      byValue.push(values.push(value) - 1);
      firstParent.push(parents.push(parent));
      ownSegments[parent]!--;
    }
    this.count = values.length;
    this.values = new Int32Array(values);
    this.firstParent = new Int32Array(firstParent);
    this.parents = new Int32Array(parents);
    this.covered = new Uint8Array(this.count);
    for (let cell = 0; cell < ownSegments.length; cell++) if (ownSegments[cell] === 0) this.covered[cell] = 1;
    this.separators = wide.separators;
    this.byValue = new Int32Array(byValue.concat(wide.byValue.slice(merged)));
  }

  ownSize(cell: number): bigint {
    if (!this.sizes) {
      this.sizes = this.wide.ownSizes().slice();
      for (let single = this.sizes.length; single < this.count; single++) {
        const segment = this.ranks.soleSegment(this.values[single]!);
        this.sizes[single] = this.ranks.size(segment, segment + 1);
        this.sizes[this.parents[this.firstParent[single]!]!]! -= this.sizes[single]!;
      }
    }
    return this.sizes[cell]!;
  }
}

export class IntervalAxis implements Axis {
  readonly bits: number;
  readonly ruleValues: Int32Array;
  private readonly keys = new ListPool();
  private readonly closures: Cells[] = [];
  private readonly wideKeys = new ListPool();
  private readonly wideClosures: IntervalClosure[] = [];
  private readonly ranks: Ranks;

  constructor(
    rows: Int32Array,
    width: number,
    private readonly column: number,
    private readonly table: IntervalTable,
    private readonly race: Race,
  ) {
    this.bits = table.field.bits;
    this.ranks = new Ranks(table);
    this.ruleValues = new Int32Array(rows.length / width);
    for (let rule = 0; rule < this.ruleValues.length; rule++) this.ruleValues[rule] = rows[rule * width + column]!;
  }

  get valueCount(): number {
    return this.table.values.length;
  }

  close(values: IntList): Cells {
    const key = this.keys.intern(values.items, values.length);
    this.closures[key] ??= this.closeAnew(values);
    return this.closures[key];
  }

  private closeAnew(values: IntList): Cells {
    const { ranks, table, race } = this;
    const singles: number[] = [];
    const wide: number[] = [];
    for (let i = 0; i < values.length; i++) {
      const value = values.items[i]!;
      if (value !== WILDCARD_VALUE) (ranks.soleSegment(value) < 0 ? wide : singles).push(value);
    }
    const key = this.wideKeys.intern(new Int32Array(wide), wide.length);
    this.wideClosures[key] ??= new IntervalClosure(wide, table, ranks, race);
    race.spend(STEPS_FOR_A_CLOSURE + 2 * values.length);
    return new IntervalCells(this.wideClosures[key], singles, ranks);
  }

  meet(a: number, b: number): number {
    return this.table.meet(a, b);
  }

  contains(outer: number, inner: number): boolean {
    return this.table.meet(outer, inner) === inner;
  }

  write(value: number, row: Int32Array): void {
    row[this.column] = value;
  }

  find(row: Int32Array): number {
    return row[this.column]!;
  }
}
