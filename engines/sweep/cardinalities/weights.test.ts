import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Weights, ZERO } from './weights.js';

const upTo = (bits) => fc.bigInt({ min: 0n, max: 1n << BigInt(bits) });

test('products and differences equal those of big integers, the second time too', () => {
  const property = fc.property(upTo(70), upTo(50), (a, b) => {
    const weights = new Weights(120);
    for (let time = 0; time < 2; time++) {
      const product = weights.times(weights.idOf(a), weights.idOf(b));
      expect(weights.toBigint(product)).toBe(a * b);
      expect(weights.toBigint(weights.minus(weights.idOf(a + b), weights.idOf(b)))).toBe(a);
    }
  });
  fc.assert(property, { seed: 1 });
});

test('a sum stays exact below zero, and past what a double holds', () => {
  const weights = new Weights(96);
  const term = (1n << 48n) - 1n;
  const times = 2 ** 27 - 1;
  const [first, second] = [weights.openSum(ZERO), weights.openSum(ZERO)];
  weights.add(second, weights.idOf(5n), -1);
  for (let i = 0; i < 101; i++) weights.add(first, weights.idOf(term), times);
  weights.add(second, weights.idOf(7n), 1);
  expect([first, second].map((sum) => weights.toBigint(weights.closeSum(sum)))).toEqual([
    101n * BigInt(times) * term,
    2n,
  ]);
});
