// The two operations on packed elements that everything else is built from.

import { NO_VALUE } from './interval-table.js';
import { MASK, type Packing, VALUE } from './packing.js';

/** How element `a` lies to element `b`, as flags. Equal elements have all three; disjoint ones none. */
const OVERLAPS = 1;
export const INSIDE = 2;
export const AROUND = 4;

export function relateRows(
  { width, ternaryWidth, tables }: Packing,
  a: Int32Array,
  aStart: number,
  b: Int32Array,
  bStart: number,
): number {
  let onlyAFixes = 0;
  let onlyBFixes = 0;
  for (let i = 0; i < ternaryWidth; i += 2) {
    const aMask = a[aStart + i + MASK]!;
    const bMask = b[bStart + i + MASK]!;
    if (((a[aStart + i + VALUE]! ^ b[bStart + i + VALUE]!) & aMask & bMask) !== 0) return 0;
    onlyAFixes |= aMask & ~bMask;
    onlyBFixes |= bMask & ~aMask;
  }
  for (let i = ternaryWidth; i < width; i++) {
    const aValue = a[aStart + i]!;
    const bValue = b[bStart + i]!;
    if (aValue === bValue) continue;
    const meet = tables[i - ternaryWidth]!.meet(aValue, bValue);
    if (meet === NO_VALUE) return 0;
    onlyAFixes |= meet ^ bValue;
    onlyBFixes |= meet ^ aValue;
  }
  return OVERLAPS | (onlyBFixes === 0 ? INSIDE : 0) | (onlyAFixes === 0 ? AROUND : 0);
}

/** Writes the intersection of two elements that overlap. */
export function meetRows(
  { width, ternaryWidth, tables }: Packing,
  a: Int32Array,
  aStart: number,
  b: Int32Array,
  bStart: number,
  out: Int32Array,
  outStart: number,
): void {
  for (let i = 0; i < ternaryWidth; i++) out[outStart + i] = a[aStart + i]! | b[bStart + i]!;
  for (let i = ternaryWidth; i < width; i++)
    out[outStart + i] = tables[i - ternaryWidth]!.meet(a[aStart + i]!, b[bStart + i]!);
}
