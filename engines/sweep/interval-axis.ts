import type { IntervalTable } from '../shared/elements/interval-table.js';
import type { IntList } from '../shared/tables/arrays.js';
import { ListPool } from '../shared/tables/list-pool.js';
import type { Axis, Cells } from './axis.js';
import type { Budget } from './budget.js';
import { closeIntervals } from './interval-closure.js';

/** A range or set field. Only the values in play are closed, and each such closure is cached. */
export class IntervalAxis implements Axis {
  readonly bits: number;
  readonly ruleValues: Int32Array;
  private readonly keys = new ListPool();
  private readonly closures: Cells[] = [];

  constructor(
    rows: Int32Array,
    width: number,
    private readonly column: number,
    private readonly table: IntervalTable,
    private readonly budget: Budget,
  ) {
    this.bits = table.field.bits;
    this.ruleValues = new Int32Array(rows.length / width);
    for (let rule = 0; rule < this.ruleValues.length; rule++) this.ruleValues[rule] = rows[rule * width + column]!;
  }

  get valueCount(): number {
    return this.table.values.length;
  }

  close(values: IntList): Cells {
    const key = this.keys.intern(values.items, values.length);
    this.closures[key] ??= closeIntervals(values.view(), this.table, this.budget);
    return this.closures[key];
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
