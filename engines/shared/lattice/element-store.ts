import { type IntervalTable, NO_VALUE } from '../elements/interval-table.js';
import { LimitError } from '../elements/limit-error.js';
import { MASK, type Packing, VALUE } from '../elements/packing.js';
import type { Match } from '../elements/types.js';
import { RowTable } from '../tables/row-table.js';

export const TOP = 0;

/** How element `a` lies to element `b`, as flags. Equal elements have all three; disjoint ones none. */
const OVERLAPS = 1;
export const INSIDE = 2;
export const AROUND = 4;

/** The distinct elements of a lattice, as packed rows, with the vector operations on them. */
export class ElementStore {
  readonly table: RowTable;
  readonly width: number;
  readonly ternaryWidth: number;
  /** Calls of `relate` and `meet`. */
  operations = 0;
  private readonly intervalTables: readonly IntervalTable[];
  private readonly scratch: Int32Array;

  constructor(
    readonly packing: Packing,
    private readonly maxElements = Infinity,
  ) {
    this.width = packing.width;
    this.ternaryWidth = packing.ternaryWidth;
    this.intervalTables = packing.tables;
    this.table = new RowTable(this.width);
    this.scratch = new Int32Array(this.width);
    this.table.intern(this.scratch);
  }

  get count(): number {
    return this.table.count;
  }

  /** Find_Or_Create_Node. The element is new if its id is the count before the call. */
  intern(rows: Int32Array, start: number): number {
    const id = this.table.intern(rows, start);
    if (id >= this.maxElements) throw new LimitError('PECs', this.maxElements, '--max-pecs');
    return id;
  }

  internMatch(match: Match): number {
    return this.intern(this.packing.pack(match, this.scratch), 0);
  }

  find(match: Match): number {
    return this.table.find(this.packing.pack(match, this.scratch));
  }

  element(id: number): Match {
    return this.packing.unpack(this.table.rows, id * this.width);
  }

  relate(a: number, b: number): number {
    this.operations++;
    const { rows } = this.table;
    const { width, ternaryWidth } = this;
    const aStart = a * width;
    const bStart = b * width;
    let onlyAFixes = 0;
    let onlyBFixes = 0;
    for (let i = 0; i < ternaryWidth; i += 2) {
      const aMask = rows[aStart + i + MASK]!;
      const bMask = rows[bStart + i + MASK]!;
      if (((rows[aStart + i + VALUE]! ^ rows[bStart + i + VALUE]!) & aMask & bMask) !== 0) return 0;
      onlyAFixes |= aMask & ~bMask;
      onlyBFixes |= bMask & ~aMask;
    }
    for (let i = ternaryWidth; i < width; i++) {
      const aValue = rows[aStart + i]!;
      const bValue = rows[bStart + i]!;
      if (aValue === bValue) continue;
      const meet = this.intervalTables[i - ternaryWidth]!.meet(aValue, bValue);
      if (meet === NO_VALUE) return 0;
      onlyAFixes |= meet ^ bValue;
      onlyBFixes |= meet ^ aValue;
    }
    return OVERLAPS | (onlyBFixes === 0 ? INSIDE : 0) | (onlyAFixes === 0 ? AROUND : 0);
  }

  /** The intersection of two elements that overlap, found or created. */
  meet(a: number, b: number): number {
    this.operations++;
    const { rows } = this.table;
    const { width, ternaryWidth, scratch } = this;
    for (let i = 0; i < ternaryWidth; i++) scratch[i] = rows[a * width + i]! | rows[b * width + i]!;
    for (let i = ternaryWidth; i < width; i++) {
      scratch[i] = this.intervalTables[i - ternaryWidth]!.meet(rows[a * width + i]!, rows[b * width + i]!);
    }
    return this.intern(scratch, 0);
  }
}
