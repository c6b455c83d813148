import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Weights, ZERO } from './weights.js';

const upTo = (bits) => fc.bigInt({ min: 0n, max: 1n << BigInt(bits) });

test('products and differences equal those of big integers, the second time too', () => {
  const property = fc.property(upTo(70), upTo(50), (a, b) => {
    const weights = new Weights(120);
    for (let time = 0; time < 2; time++) {
      const ids = Int32Array.of(weights.idOf(a), weights.idOf(a + b));
      weights.multiplyEach(ids, 0, 1, weights.idOf(b));
      weights.addEach(ids, Int32Array.of(1), Int32Array.of(weights.idOf(b)), 1, -1);
      weights.closeSums(ids);
      expect(Array.from(ids, (id) => weights.toBigint(id))).toEqual([a * b, a]);
    }
  });
  fc.assert(property, { seed: 1 });
});

test('a sum stays exact below zero, and past what a double holds', () => {
  const weights = new Weights(96);
  const term = (1n << 48n) - 1n;
  const times = 2 ** 27 - 1;
  const ids = Int32Array.of(ZERO, ZERO);
  weights.addEach(ids, Int32Array.of(1), Int32Array.of(weights.idOf(5n)), 1, -1);
  weights.addEach(ids, new Int32Array(101), new Int32Array(101).fill(weights.idOf(term)), 101, times);
  weights.addEach(ids, Int32Array.of(1), Int32Array.of(weights.idOf(7n)), 1, 1);
  weights.closeSums(ids);
  expect(Array.from(ids, (id) => weights.toBigint(id))).toEqual([101n * BigInt(times) * term, 2n]);
});

test('differences that never repeat stay exact, and stop being kept', () => {
  const weights = new Weights(40);
  const terms = Int32Array.from({ length: 20_000 }, (_, i) => weights.idOf(BigInt(i)));
  const ids = Int32Array.of(weights.idOf(1n << 40n));
  weights.addEach(ids, new Int32Array(terms.length), terms, terms.length, -1);
  weights.closeSums(ids);
  expect(weights.toBigint(ids[0])).toBe((1n << 40n) - 199_990_000n);
  expect(weights.count).toBeLessThan(1.5 * terms.length);
});
