import { isIntervals, isTernaryField } from './fields.js';
import type { MatchSet } from './match-set.js';
import { MASK, readBits, VALUE } from './packing.js';
import { isPrefix, prefixInterval } from './ternary.js';
import type { Ternary } from './types.js';

/** A number in ternary fields of up to 32 bits, where that is exact and quicker; otherwise a bigint. */
export type Bound = number | bigint;

/** Reads one field of the matches as the bounds of half-open intervals. Ternary values must be prefixes. */
export function boundsReader(matches: MatchSet, f: number): (index: number) => readonly Bound[] {
  const field = matches.layout[f]!;
  if (!isTernaryField(field) || field.bits > 32) {
    return (index) => {
      const value = matches.at(index)[f]!;
      return isIntervals(value) ? value : prefixInterval(value, field.bits);
    };
  }
  const { width, positions } = matches.newPacking();
  const { rows } = matches.packed;
  const shift = 32 - field.bits;
  return (index) => {
    const low = readBits(rows, index * width + VALUE, positions[f]!, field.bits) >>> shift;
    return [low, low + 1 + (~readBits(rows, index * width + MASK, positions[f]!, field.bits) >>> shift)];
  };
}

/** Why the matches cannot be read as intervals, if some mask is not a prefix. */
export function whyNotPrefixes(matches: MatchSet): string | undefined {
  for (const [f, { type, name, bits }] of matches.layout.entries()) {
    if (type !== 'tbv') continue;
    for (const match of matches) {
      if (!isPrefix(match[f] as Ternary, bits)) return `the field "${name}" has a mask that is not a prefix`;
    }
  }
  return undefined;
}
