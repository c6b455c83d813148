import { RowTable } from '../tables/row-table.js';
import { checkMatch } from './fields.js';
import { Packing } from './packing.js';
import type { Intervals, Layout, Match } from './types.js';

/** A match set as plain data, to cross a process boundary. */
export interface PackedMatches {
  readonly layout: Layout;
  readonly count: number;
  readonly rows: Int32Array;
  readonly intervals: readonly (readonly Intervals[])[];
}

/**
 * What an engine receives: a layout and distinct matches, in file order.
 *
 * @example
 * MatchSet.from([{ name: 'port', type: 'range', bits: 16 }], [[[80n, 81n]], [[80n, 81n]]]).count; // 1
 */
export class MatchSet implements Iterable<Match> {
  readonly layout: Layout;
  readonly count: number;
  /** @internal */
  readonly packed: PackedMatches;
  private reader: Packing | undefined;
  private matches: readonly Match[] | undefined;

  /** @internal */
  constructor(packed: PackedMatches) {
    this.packed = packed;
    this.layout = packed.layout;
    this.count = packed.count;
  }

  /**
   * @param layout The header's fields.
   * @param matches Each has one value for each field. Of equal matches the first is kept.
   * @throws RangeError for a value that its field cannot hold.
   */
  static from(layout: Layout, matches: Iterable<Match>): MatchSet {
    const packing = new Packing(layout);
    const table = new RowTable(packing.width);
    const row = new Int32Array(packing.width);
    for (const match of matches) {
      checkMatch(layout, match);
      table.intern(packing.pack(match, row));
    }
    const rows = table.rows.slice(0, table.count * packing.width);
    return new MatchSet({ layout, count: table.count, rows, intervals: packing.tables.map(({ values }) => values) });
  }

  /** @internal The same from packed rows, for a layout of ternary fields. */
  static fromRows(layout: Layout, rows: Int32Array): MatchSet {
    const { width } = new Packing(layout);
    const table = new RowTable(width);
    table.reserve(rows.length / width);
    for (let start = 0; start < rows.length; start += width) table.intern(rows, start);
    return new MatchSet({
      layout,
      count: table.count,
      rows: table.rows.subarray(0, table.count * width),
      intervals: [],
    });
  }

  /** @internal A packing of the caller's own, so that no run inherits the caches of another. */
  newPacking(): Packing {
    return new Packing(this.layout, this.packed.intervals);
  }

  /** @internal Unpacks every match anew, so that a module's time need not include that. */
  unpackAll(): void {
    this.matches = undefined;
    this.matches = [...this];
  }

  at(index: number): Match {
    if (!(index >= 0 && index < this.count)) throw new RangeError(`there is no match ${index}`);
    if (this.matches) return this.matches[index]!;
    this.reader ??= this.newPacking();
    return this.reader.unpack(this.packed.rows, index * this.reader.width);
  }

  [Symbol.iterator](): Iterator<Match> {
    return this.matches?.values() ?? this.unpackEach();
  }

  private *unpackEach(): Iterator<Match> {
    for (let i = 0; i < this.count; i++) yield this.at(i);
  }
}
