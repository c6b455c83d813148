// Where the values of an axis lie, as 32-bit integers, so that prefixes, ranges and sets are all compared in one way.

import { withRoom } from '../../shared/tables/arrays.js';

export const WILDCARD_VALUE = 0;

/** Ascending bounds of half-open intervals. */
export type Pieces = readonly number[];

/** The order of an axis: from left to right, and a value before those inside it. */
export function byPlace(a: Pieces, b: Pieces): number {
  let order = a[0]! - b[0]! || b[b.length - 1]! - a[a.length - 1]!;
  for (let i = 1; order === 0 && i < a.length; i++) order = i % 2 === 0 ? a[i]! - b[i]! : b[i]! - a[i]!;
  return order;
}

export class Bounds {
  count = 0;
  /** The first and the last point of each value. */
  firsts: Int32Array;
  lasts: Int32Array;
  /** Each value's intervals. Prefixes need none. */
  readonly pieces: Pieces[] = [];
  hasGaps = false;

  constructor(room: number) {
    this.firsts = new Int32Array(room);
    this.lasts = new Int32Array(room);
  }

  /** Returns the new value. */
  add(pieces: Pieces): number {
    const value = this.count++;
    this.firsts = withRoom(this.firsts, this.count);
    this.lasts = withRoom(this.lasts, this.count);
    this.firsts[value] = pieces[0]!;
    this.lasts[value] = pieces[pieces.length - 1]! - 1;
    this.pieces.push(pieces);
    this.hasGaps ||= pieces.length > 2;
    return value;
  }

  isGapped(value: number): boolean {
    return this.hasGaps && this.pieces[value]!.length > 2;
  }

  contains(outer: number, inner: number): boolean {
    const { firsts, lasts } = this;
    if (firsts[inner]! < firsts[outer]! || lasts[inner]! > lasts[outer]!) return false;
    return !this.isGapped(outer) || piecesContain(this.pieces[outer]!, this.pieces[inner]!);
  }

  overlaps(a: number, b: number): boolean {
    const { firsts, lasts } = this;
    if (firsts[a]! > lasts[b]! || firsts[b]! > lasts[a]!) return false;
    return !this.hasGaps || piecesOverlap(this.pieces[a]!, this.pieces[b]!);
  }
}

function piecesContain(outer: Pieces, inner: Pieces): boolean {
  for (let i = 0, j = 0; i < inner.length; i += 2) {
    while (outer[j + 1]! < inner[i + 1]!) j += 2;
    if (outer[j]! > inner[i]!) return false;
  }
  return true;
}

function piecesOverlap(a: Pieces, b: Pieces): boolean {
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    if (a[i + 1]! <= b[j]!) i += 2;
    else if (b[j + 1]! <= a[i]!) j += 2;
    else return true;
  }
  return false;
}
