import { exactly, masked } from '../../engines/shared/elements/ternary.js';
import { type Generator, scaled, workloadFrom } from './generator.js';

/** Rules that overlap freely in one field and are disjoint in another: 2^n classes midway, n + 1 at the end. */
export const weakSpot: Generator = (_, scale) => {
  const bits = scaled(40, scale);
  return workloadFrom(
    [
      { name: 'mask', type: 'tbv', bits, notation: 'bits' },
      { name: 'dport', type: 'tbv', bits: 16, notation: 'port' },
    ],
    Array.from({ length: bits }, (_, i) => [masked(-1n, 1n << BigInt(i)), exactly(BigInt(i), 16)]),
  );
};

/** 64-bit vectors that fix bits anywhere, so that no cut into prefixes helps. */
export const arbitraryMasks: Generator = (random, scale) => {
  const word = (share: number): bigint =>
    BigInt(`0b${Array.from({ length: 64 }, () => (random.chance(share) ? 1 : 0)).join('')}`);
  return workloadFrom(
    [{ name: 'bits', type: 'tbv', bits: 64, notation: 'bits' }],
    Array.from({ length: scaled(1000, scale) }, () => [masked(word(0.5), word(0.35))]),
  );
};
