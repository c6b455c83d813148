// An axis for a range or set field. Most of its values are single ports, which cannot overlap anything without lying
// inside it. So only the few wide values need closing, and the same few come up again and again: each closure is kept.

import type { IntervalTable } from '../../shared/elements/interval-table.js';
import { NO_VALUE } from '../../shared/elements/interval-table.js';
import { intervalsSize } from '../../shared/elements/intervals.js';
import { IntList } from '../../shared/tables/arrays.js';
import { ListPool } from '../../shared/tables/list-pool.js';
import type { Race } from '../fallback/race.js';
import { type Axis, Cells, WILDCARD_VALUE } from './axis.js';
import { type Around, IntervalClosure } from './interval-closure.js';
import { Ranks } from './ranks.js';

export class IntervalAxis implements Axis {
  readonly bits: number;
  readonly ruleValues: Int32Array;
  private readonly cells = new Cells();
  private readonly wideValues = new IntList();
  private readonly singles = new IntList();
  private readonly ownSegments = new IntList();
  private readonly byValue = new IntList();
  private wide!: IntervalClosure;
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
    const { ranks, singles, wideValues } = this;
    singles.length = wideValues.length = 0;
    for (let i = 0; i < values.length; i++) {
      const value = values.items[i]!;
      if (value !== WILDCARD_VALUE) (ranks.soleSegments[value]! < 0 ? wideValues : singles).push(value);
    }
    const key = this.wideKeys.intern(wideValues.items, wideValues.length);
    this.wideClosures[key] ??= new IntervalClosure(Array.from(wideValues.view()), this.table, ranks, this.race);
    this.startFrom(this.wideClosures[key]);
    this.addSingles();
    this.cells.closure = key;
    return this.cells;
  }

  private startFrom(wide: IntervalClosure): void {
    const { cells, ownSegments } = this;
    const count = wide.values.length;
    cells.makeRoom(count + this.singles.length, wide.parents.length + this.singles.length);
    ownSegments.length = 0;
    for (let cell = 0; cell < count; cell++) {
      cells.values[cell] = wide.values[cell]!;
      cells.firstParent[cell + 1] = wide.firstParent[cell + 1]!;
      ownSegments.push(wide.ownSegments[cell]!);
    }
    for (let link = 0; link < wide.parents.length; link++) cells.parents[link] = wide.parents[link]!;
    cells.count = count;
    cells.separators = wide.separators;
    this.wide = wide;
  }

  /** Each single value is one more cell, inside the smallest wide one around it. */
  private addSingles(): void {
    const { cells, wide, singles, byValue, ownSegments } = this;
    const { values, firstParent, parents, covered } = cells;
    const wideCount = cells.count;
    let merged = 0;
    byValue.length = 0;
    for (let i = 0; i < singles.length; i++) {
      const value = singles.items[i]!;
      const parent = wide.cellAround(this.ranks.soleSegments[value]!);
      // Wide values can meet in just this one.
      if (values[parent] === value) continue;
      while (merged < wideCount && values[wide.byValue[merged]!]! < value) byValue.push(wide.byValue[merged++]!);
      const cell = cells.count++;
      byValue.push(cell);
      values[cell] = value;
      covered[cell] = 0;
      parents[firstParent[cell]!] = parent;
      firstParent[cell + 1] = firstParent[cell]! + 1;
      ownSegments.items[parent]!--;
    }
    while (merged < wideCount) byValue.push(wide.byValue[merged++]!);
    for (let cell = 0; cell < wideCount; cell++) covered[cell] = ownSegments.items[cell] === 0 ? 1 : 0;
    cells.byValue = byValue.items;
  }

  sizeOf(value: number): bigint {
    return intervalsSize(this.table.values[value]!);
  }

  /** The wide values of a closure that contain this one. */
  around(closure: number, value: number): Around {
    return this.wideClosures[closure]!.around(value);
  }

  overlaps(a: number, b: number): boolean {
    return this.table.meet(a, b) !== NO_VALUE;
  }

  contains(outer: number, inner: number): boolean {
    return this.ranks.contains(outer, inner);
  }

  write(value: number, row: Int32Array): void {
    row[this.column] = value;
  }

  find(row: Int32Array): number {
    return row[this.column]!;
  }
}
