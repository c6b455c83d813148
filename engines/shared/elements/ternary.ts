import { popcount } from '../tables/arrays.js';
import type { ElementType, Intervals, Ternary } from './types.js';

export const WILDCARD: Ternary = { value: 0n, mask: 0n };

const onesByWidth: bigint[] = [];

const prefixMasks: bigint[][] = [];

export function ones(bits: number): bigint {
  onesByWidth[bits] ??= (1n << BigInt(bits)) - 1n;
  return onesByWidth[bits];
}

export function masked(value: bigint, mask: bigint): Ternary {
  return { value: value & mask, mask };
}

export function exactly(value: bigint, bits: number): Ternary {
  return masked(value, ones(bits));
}

export function prefix(address: bigint, length: number, bits: number): Ternary {
  // A large table then holds each mask once.
  prefixMasks[bits] ??= [];
  prefixMasks[bits][length] ??= ones(bits) ^ ones(bits - length);
  return masked(address, prefixMasks[bits][length]);
}

export function fixedBits({ mask }: Ternary): number {
  let fixed = 0;
  let rest = mask;
  for (; rest > 0xffffffffn; rest >>= 32n) fixed += popcount(Number(BigInt.asUintN(32, rest)) | 0);
  return fixed + popcount(Number(rest) | 0);
}

export function isPrefix({ mask }: Ternary, bits: number): boolean {
  const free = ones(bits) ^ mask;
  return (free & (free + 1n)) === 0n;
}

export function prefixInterval({ value, mask }: Ternary, bits: number): Intervals {
  return [value, value + (ones(bits) ^ mask) + 1n];
}

/** The fewest prefixes whose union is exactly `bounds`. */
export function prefixCover(bounds: Intervals, bits: number): Ternary[] {
  const cover: Ternary[] = [];
  for (let i = 0; i < bounds.length; i += 2) {
    for (let low = bounds[i]!; low < bounds[i + 1]!; ) {
      let size = low === 0n ? 1n << BigInt(bits) : low & -low;
      while (low + size > bounds[i + 1]!) size >>= 1n;
      cover.push({ value: low, mask: ones(bits) ^ (size - 1n) });
      low += size;
    }
  }
  return cover;
}

/** Disjoint vectors whose union is everything outside `vector`. For a prefix, this is the smallest prefix cover. */
export function outside({ value, mask }: Ternary, bits: number): Ternary[] {
  const parts: Ternary[] = [];
  let seen = 0n;
  for (let bit = 1n << BigInt(bits - 1); bit > 0n; bit >>= 1n) {
    if ((mask & bit) === 0n) continue;
    seen |= bit;
    parts.push(masked(value ^ bit, seen));
  }
  return parts;
}

/** Reads characters 0, 1 and * or x, most significant first. */
export function parseTernary(text: string): Ternary {
  if (!/^[01*x]+$/i.test(text)) throw new RangeError(`"${text}" is not a vector of 0, 1 and * or x`);
  return {
    value: BigInt(`0b${text.replace(/[*x]/gi, '0')}`),
    mask: BigInt(`0b${text.replaceAll('0', '1').replace(/[*x]/gi, '0')}`),
  };
}

export function formatTernary({ value, mask }: Ternary, bits: number): string {
  const digits = value.toString(2).padStart(bits, '0');
  return Array.from(mask.toString(2).padStart(bits, '0'), (fixed, i) => (fixed === '1' ? digits[i] : '*')).join('');
}

export function ternaryType(bits: number): ElementType<Ternary> {
  return {
    top: WILDCARD,
    equals: (a, b) => a.value === b.value && a.mask === b.mask,
    intersect: (a, b) =>
      ((a.value ^ b.value) & a.mask & b.mask) === 0n ? { value: a.value | b.value, mask: a.mask | b.mask } : null,
    isSubset: (inner, outer) => (inner.mask & outer.mask) === outer.mask && (inner.value & outer.mask) === outer.value,
    cardinality: (element) => 1n << BigInt(bits - fixedBits(element)),
  };
}
