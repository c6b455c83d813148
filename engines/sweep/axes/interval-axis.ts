// An axis for a range or set field. Its bounds are numbered in ascending order, and the stretch from one to the next is a
// point of the axis. Most values are a single point, and cannot overlap anything without lying inside it. So only the few
// wide values need closing, and the same few come up again and again: each closure is kept.

import type { IntervalTable } from '../../shared/elements/interval-table.js';
import { compareBigints, intervalsSize, rankAmong } from '../../shared/elements/intervals.js';
import { IntList } from '../../shared/tables/arrays.js';
import { ListPool } from '../../shared/tables/list-pool.js';
import type { Race } from '../fallback/race.js';
import type { Axis } from './axis.js';
import { Bounds, byPlace, type Pieces, WILDCARD_VALUE } from './bounds.js';
import type { Cells } from './cells.js';
import { IntervalClosure, NO_OTHERS } from './interval-closure.js';

export class IntervalAxis implements Axis {
  readonly bits: number;
  readonly ruleValues: Int32Array;
  readonly bounds: Bounds;
  private readonly ranked: ArrayLike<bigint>;
  /** The packing numbers the values in its own way. */
  private readonly packedIds: number[];
  private readonly valueIds = new Map<number, number>();
  private readonly wideValues = new IntList();
  private readonly singles = new IntList();
  private readonly wideKeys = new ListPool();
  private readonly wideClosures: IntervalClosure[] = [];
  /** For each cell of the closure of the wide values: its place among all the cells, and the points that it has left. */
  private readonly places = new IntList();
  private readonly ownPoints = new IntList();

  constructor(
    rows: Int32Array,
    width: number,
    private readonly column: number,
    private readonly table: IntervalTable,
    private readonly race: Race,
  ) {
    this.bits = table.field.bits;
    const all = [...new Set(table.values.flat())];
    this.ranked = this.bits < 64 ? new BigUint64Array(all).sort() : all.sort(compareBigints);
    const pieces = table.values.map((_, packed) => this.piecesOf(packed));
    this.packedIds = [...pieces.keys()].sort((a, b) => byPlace(pieces[a]!, pieces[b]!));
    this.bounds = new Bounds(pieces.length);
    const valueIds = new Int32Array(pieces.length);
    for (const packed of this.packedIds) {
      valueIds[packed] = this.bounds.add(pieces[packed]!);
      this.valueIds.set(packed, valueIds[packed]!);
    }
    this.ruleValues = valuesOfRules(rows, width, column, valueIds);
  }

  private piecesOf(packed: number): Pieces {
    return this.table.values[packed]!.map((bound) => rankAmong(this.ranked, bound));
  }

  /** The intersection of two values that overlap. */
  meet(a: number, b: number): number {
    const { bounds, packedIds, valueIds } = this;
    if (bounds.contains(a, b)) return b;
    if (bounds.contains(b, a)) return a;
    const packed = this.table.meet(packedIds[a]!, packedIds[b]!);
    if (!valueIds.has(packed)) {
      valueIds.set(packed, bounds.add(this.piecesOf(packed)));
      packedIds.push(packed);
    }
    return valueIds.get(packed)!;
  }

  close(values: Int32Array, start: number, end: number, cells: Cells): void {
    if (cells.nest(this.bounds, values, start, end)) return;
    const { singles, wideValues } = this;
    const { firsts, lasts } = this.bounds;
    singles.length = wideValues.length = 0;
    for (let i = start; i < end; i += 2) {
      const value = values[i]!;
      if (value !== WILDCARD_VALUE) (firsts[value] === lasts[value] ? singles : wideValues).push(value);
    }
    const key = this.wideKeys.intern(wideValues.items, wideValues.length);
    this.wideClosures[key] ??= new IntervalClosure(Array.from(wideValues.view()), this, this.race);
    this.addSingles(this.wideClosures[key], cells);
  }

  /** Merges the singles into the closure. Each is one more cell, inside the smallest wide one around it. */
  private addSingles(wide: IntervalClosure, cells: Cells): void {
    const { singles, places, ownPoints } = this;
    const { firsts } = this.bounds;
    cells.makeRoom(wide.values.length + singles.length, wide.parents.length + singles.length);
    const { values, firstParent, parents, covered, separators } = cells;
    places.length = ownPoints.length = 0;
    let count = 0;
    for (let single = 0, next = 0, links = 0; single < singles.length || next < wide.values.length; ) {
      const point = single < singles.length ? firsts[singles.items[single]!]! : -1;
      if (next < wide.values.length && (point < 0 || firsts[wide.values[next]!]! <= point)) {
        for (let link = wide.firstParent[next]!; link < wide.firstParent[next + 1]!; link++) {
          separators[links] = wide.separators[link]!;
          parents[links++] = places.items[wide.parents[link]!]!;
        }
        places.push(count);
        ownPoints.push(wide.ownPoints[next]!);
        values[count] = wide.values[next++]!;
      } else {
        const parent = wide.cellAround(point);
        values[count] = singles.items[single++]!;
        // Wide values can meet in just this one.
        if (wide.values[parent] === values[count]) continue;
        separators[links] = NO_OTHERS;
        parents[links++] = places.items[parent]!;
        ownPoints.items[parent]!--;
      }
      covered[count] = 0;
      firstParent[++count] = links;
    }
    for (let cell = 0; cell < places.length; cell++) if (ownPoints.items[cell] === 0) covered[places.items[cell]!] = 1;
    cells.count = count;
    cells.areNested = false;
  }

  compare(a: number, b: number): number {
    return byPlace(this.bounds.pieces[a]!, this.bounds.pieces[b]!);
  }

  sizeOf(value: number): bigint {
    return intervalsSize(this.table.values[this.packedIds[value]!]!);
  }

  write(value: number, row: Int32Array): void {
    row[this.column] = this.packedIds[value]!;
  }

  find(row: Int32Array): number {
    return this.valueIds.get(row[this.column]!) ?? -1;
  }
}

function valuesOfRules(rows: Int32Array, width: number, column: number, valueIds: Int32Array): Int32Array {
  const values = new Int32Array(rows.length / width);
  for (let rule = 0; rule < values.length; rule++) values[rule] = valueIds[rows[rule * width + column]!]!;
  return values;
}
