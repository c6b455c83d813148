import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PairMap } from './pair-map.js';

test('it holds what a Map holds, however it grows', () => {
  const pairs = fc.array(fc.tuple(fc.nat(40), fc.nat(40)), { maxLength: 900, size: 'max' });
  const property = fc.property(pairs, (all) => {
    const [ours, theirs] = [new PairMap(), new Map()];
    const found = all.map(([a, b], i) => {
      const both = [ours.get(a, b), theirs.get(`${a} ${b}`) ?? 0];
      if (both[1] === 0) {
        ours.add(a, b, ~i);
        theirs.set(`${a} ${b}`, ~i);
      }
      return both;
    });
    expect(found.filter(([own, right]) => own !== right)).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});
