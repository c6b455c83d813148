import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bruteForce, holds, problems, runs, valuesOf } from '../testing/brute-force.js';
import { elementType, tupleType } from './fields.js';
import { MatchSet } from './match-set.js';
import { outside, prefixCover } from './ternary.js';
import { FIELD_TYPES, type Intervals, type Ternary } from './types.js';

test('tuples of every element type behave as their sets of packets, and survive packing', () => {
  const property = fc.property(problems(FIELD_TYPES), ({ layout, matches }) => {
    const { setOf } = bruteForce(layout, []);
    const type = tupleType(layout);
    for (const [i, a] of matches.entries()) {
      const b = matches[(i + 1) % matches.length];
      const meet = type.intersect(a, b);
      expect(meet && setOf(meet)).toBe(setOf(a) & setOf(b) || null);
      expect(type.equals(a, b)).toBe(setOf(a) === setOf(b));
      expect(type.isSubset(a, b)).toBe((setOf(a) & ~setOf(b)) === 0n);
      expect(type.cardinality(a)).toBe(BigInt(setOf(a).toString(2).replaceAll('0', '').length));
    }
    expect([...MatchSet.from(layout, matches)].map(setOf)).toEqual([...new Set(matches.map(setOf))]);
  });
  fc.assert(property, runs(200));
});

test('complements and covers hold exactly the right points', () => {
  const ranges = { name: 'r', type: 'disjoint_ranges', bits: 5 } as const;
  const property = fc.property(valuesOf(ranges), valuesOf({ name: 't', type: 'tbv', bits: 5 }), (bounds, vector) => {
    const complement = elementType(ranges).complement!(bounds) ?? [];
    for (let x = 0; x < 32; x++) {
      const holders = (parts: Ternary[]) => parts.filter((part) => holds(part, x)).length;
      expect(holds(complement, x)).toBe(!holds(bounds, x));
      expect(holders(prefixCover(bounds as Intervals, 5))).toBe(Number(holds(bounds, x)));
      expect(holders(outside(vector as Ternary, 5))).toBe(Number(!holds(vector, x)));
    }
  });
  fc.assert(property, runs(100));
  expect(prefixCover([1n, 31n], 5)).toHaveLength(8);
});
