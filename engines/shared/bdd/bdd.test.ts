import { expect, test } from 'vitest';
import { Random } from '../elements/random.js';
import { Bdd, FALSE, TRUE } from './bdd.js';

test('operations equal those on truth tables, across collections', () => {
  const bdd = new Bdd();
  const random = new Random(1);
  let pool = Array.from({ length: 8 }, (_, variable) => ({
    node: bdd.node(variable, FALSE, TRUE),
    table: BigInt(`0b${Array.from({ length: 256 }, (_, row) => (row >> variable) & 1).join('')}`),
  }));
  for (let step = 0; step < 3000; step++) {
    const [a, b] = [random.pick(pool), random.pick(pool)];
    const made = random.pick([
      { node: bdd.and(a.node, b.node), table: a.table & b.table },
      { node: bdd.or(a.node, b.node), table: a.table | b.table },
      { node: bdd.minus(a.node, b.node), table: a.table & ~b.table },
    ]);
    expect(bdd.count(made.node, 8)).toBe(BigInt(made.table.toString(2).replaceAll('0', '').length));
    expect(bdd.overlaps(a.node, b.node)).toBe((a.table & b.table) !== 0n);
    expect(pool.every(({ node, table }) => (node === made.node) === (table === made.table))).toBe(true);
    pool.push(made);
    if (step % 100 === 99) {
      pool = pool.filter((_, i) => i < 8 || random.chance(0.3));
      bdd.collect(pool.map(({ node }) => node));
    }
  }
});

test('holds millions of live nodes, and frees them', () => {
  const bdd = new Bdd();
  // x = y with all of x before y needs a node for each value of x.
  let equal = TRUE;
  for (let i = 19; i >= 0; i--) {
    const y = 20 + i;
    equal = bdd.and(equal, bdd.node(i, bdd.node(y, TRUE, FALSE), bdd.node(y, FALSE, TRUE)));
  }
  bdd.collect([equal]);
  expect(bdd.size).toBe(3 * 2 ** 20 - 1);
  expect(bdd.count(equal, 200)).toBe(1n << 180n);
  bdd.collect([]);
  expect(bdd.size).toBe(2);
});
