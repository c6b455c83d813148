import { fieldSize } from './fields.js';
import { complementIntervals, intersectIntervals } from './intervals.js';
import type { Field, Intervals } from './types.js';

export const NO_VALUE = -1;
const CACHE_ENTRIES = 1 << 12;

/** Numbers the values of one interval field, the wildcard as 0, and caches their intersections. */
export class IntervalTable {
  readonly values: Intervals[] = [];
  private readonly ids = new Map<string, number>();
  private readonly meets = new Int32Array(3 * CACHE_ENTRIES);
  private wildcard: Intervals | undefined;
  private readonly complements: number[] = [];

  constructor(
    readonly field: Field,
    known: readonly Intervals[] = [],
  ) {
    this.intern([0n, fieldSize(field)]);
    for (const value of known) this.intern(value);
  }

  intern(value: Intervals): number {
    if (value.length === 0) return NO_VALUE;
    // Readers hand out one array for the wildcard, which is by far the commonest value.
    if (value === this.wildcard) return 0;
    const key = value.join();
    let id = this.ids.get(key);
    if (id === undefined) {
      id = this.values.push(value) - 1;
      this.ids.set(key, id);
    }
    if (id === 0) this.wildcard = value;
    return id;
  }

  meet(a: number, b: number): number {
    if (a === b || b === 0) return a;
    if (a === 0) return b;
    const { meets } = this;
    const entry = 3 * ((Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b)) >>> 20);
    if (meets[entry] !== a || meets[entry + 1] !== b) {
      meets[entry] = a;
      meets[entry + 1] = b;
      meets[entry + 2] = this.intern(intersectIntervals(this.values[a]!, this.values[b]!));
    }
    return meets[entry + 2]!;
  }

  minus(a: number, b: number): number {
    this.complements[b] ??= this.intern(complementIntervals(this.values[b]!, fieldSize(this.field)));
    return this.complements[b] === NO_VALUE ? NO_VALUE : this.meet(a, this.complements[b]);
  }
}
