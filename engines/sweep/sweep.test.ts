// The sweep's parts against brute force and against #PEC. The whole engines are in ../registry.test.ts.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UNLIMITED } from '../engine.js';
import { MatchSet } from '../shared/elements/match-set.js';
import { Random } from '../shared/elements/random.js';
import { exactly, masked, prefix, WILDCARD } from '../shared/elements/ternary.js';
import { FIELD_TYPES } from '../shared/elements/types.js';
import { summariseLattice } from '../shared/lattice/digest.js';
import { bruteForce, problems, runs } from '../shared/testing/brute-force.js';
import { SharpPecLattice } from '../sharp-pec/lattice.js';
import { DescendedLattice } from './fallback/descended-lattice.js';
import { Descent } from './fallback/descent.js';
import { FullDescent } from './fallback/full-descent.js';
import { Race } from './fallback/race.js';
import { Sweep, SweepCount, SweepFull, sweepLattice } from './index.js';

function counted(Engine, matches, context = UNLIMITED) {
  const built = new Engine(matches, context);
  built.checkEmptiness();
  return built.counts();
}

test('the descent finds each element once, and the empty ones, however its turns are cut', () => {
  const property = fc.property(
    problems(FIELD_TYPES, 4),
    fc.integer({ min: 1, max: 50 }),
    ({ layout, matches }, turn) => {
      const truth = bruteForce(layout, matches);
      const descent = new Descent(MatchSet.from(layout, matches), UNLIMITED, true);
      while (!descent.advanceTo(descent.steps + turn));
      const { packing, pages, pecsFound, empty } = descent;
      const sets = Array.from({ length: pecsFound }, (_, pec) =>
        truth.setOf(packing.unpack(pages[0].items, pec * packing.width)),
      );
      expect(sets.toSorted()).toEqual([...truth.nodes.keys()].sort());
      expect(Array.from(empty.view())).toEqual(
        [...sets.keys()].filter((pec) => truth.nodes.get(sets[pec]).size === 0n),
      );
    },
  );
  fc.assert(property, runs(500));
});

const LAYOUT = [
  { name: 'src', type: 'ip_prefix', bits: 32 },
  { name: 'dst', type: 'ip_prefix', bits: 40 },
  { name: 'in', type: 'disjoint_ranges', bits: 4 },
  { name: 'port', type: 'disjoint_ranges', bits: 16 },
  { name: 'flags', type: 'tbv', bits: 3 },
];

/** Large enough for narrowing, companions and long lists, which brute force cannot reach. */
function firewall(seed, rules) {
  const random = new Random(seed);
  const sometimes = (share, value, otherwise) => (random.chance(share) ? value : otherwise);
  const span = (low, length) => [BigInt(low), BigInt(low + length)];
  const ports = () =>
    random.pick([
      span(random.below(30), 1),
      span(random.below(30), 1 + random.below(9)),
      [...span(random.below(9), 2), ...span(20, 1 + random.below(5))],
    ]);
  return MatchSet.from(
    LAYOUT,
    Array.from({ length: rules }, () => {
      const host = random.below(256);
      return [
        sometimes(0.9, prefix(BigInt(host) << 24n, random.pick([4, 6, 7, 8, 8]), 32), WILDCARD),
        sometimes(0.8, prefix(BigInt(random.below(128)) << 4n, random.pick([31, 33, 35, 36, 36]), 40), WILDCARD),
        sometimes(0.6, span(host >> 5, 1), span(0, 16)),
        sometimes(0.6, ports(), span(0, 65536)),
        sometimes(0.1, masked(BigInt(random.below(8)), BigInt(random.below(8))), WILDCARD),
      ];
    }),
  );
}

test('on firewalls, the sweep has the digest of #PEC, and the descent its counts', () => {
  const property = fc.property(fc.nat(), fc.constantFrom(40, 150, 400), (seed, rules) => {
    const matches = firewall(seed, rules);
    const reference = new SharpPecLattice(matches);
    const swept = sweepLattice(matches, UNLIMITED);
    const descent = new Descent(matches, UNLIMITED, false);
    descent.advanceTo(Infinity);
    expect([swept.countEmpty(), descent.emptyCount, descent.pecsFound]).toEqual([
      reference.countEmpty(),
      reference.countEmpty(),
      reference.size,
    ]);
    expect(summariseLattice(swept.full())).toEqual({ ...summariseLattice(reference.full()), packets: 1n << 95n });
  });
  fc.assert(property, runs(20));
});

const digestsOf = (matches) => {
  const descent = new FullDescent(matches, UNLIMITED);
  descent.advanceTo(Infinity);
  return [sweepLattice(matches, UNLIMITED), new DescendedLattice(descent.cuts), new SharpPecLattice(matches)].map(
    (lattice) => summariseLattice(lattice.full()),
  );
};

test('the full descent has the digest of #PEC on a firewall long enough for every level of its sieve', () => {
  const [, descended, inserted] = digestsOf(firewall(2, 1100));
  expect(descended).toEqual(inserted);
});

// Small sets never reach the sweep through the library, since the descent has a head start there.
test('the sweep alone finds the empty PECs without counting packets', () => {
  const property = fc.property(problems(FIELD_TYPES, 4), ({ layout, matches }) => {
    const truth = bruteForce(layout, matches);
    const swept = sweepLattice(MatchSet.from(layout, matches), UNLIMITED);
    expect([swept.size, swept.countEmpty()]).toEqual([truth.pecs, truth.emptyPecs]);
    for (let pec = 0; pec < swept.size; pec++)
      expect(swept.isEmpty(pec)).toBe(truth.nodes.get(truth.setOf(swept.element(pec))).size === 0n);
  });
  fc.assert(property, runs(500));
});

/** Narrow fields of every kind, so that a few hundred rules nest, overlap and cover each other in every way. */
function crowded(seed, rules) {
  const random = new Random(seed);
  const layout = Array.from({ length: 2 + random.below(3) }, (_, f) => ({
    name: `f${f}`,
    type: random.pick(['ip_prefix', 'tbv', 'range', 'disjoint_ranges']),
    bits: 3 + random.below(3),
  }));
  const wildcards = random.pick([0, 0.1, 0.4]);
  const value = ({ type, bits }) => {
    const size = 2 ** bits;
    const point = random.below(size);
    const isAny = random.chance(wildcards);
    if (type === 'ip_prefix') return prefix(BigInt(point), isAny ? 0 : bits - random.below(3), bits);
    if (type === 'tbv')
      return isAny ? WILDCARD : masked(BigInt(point), BigInt(random.below(size) | random.below(size)));
    const end = Math.min(size, point + random.pick([1, 1, 2, 4]));
    const more = type === 'disjoint_ranges' && end + 3 <= size && random.chance(0.2) ? [end + 1, end + 3] : [];
    return (isAny ? [0, size] : [point, end, ...more]).map(BigInt);
  };
  return MatchSet.from(
    layout,
    Array.from({ length: rules }, () => layout.map(value)),
  );
}

test('on crowded rules of every kind, the sweep and both descents agree with #PEC', () => {
  const property = fc.property(fc.nat(), fc.constantFrom(20, 70, 150), (seed, rules) => {
    const matches = crowded(seed, rules);
    const [swept, descended, inserted] = digestsOf(matches);
    expect([swept, descended]).toEqual([inserted, inserted]);
    const reference = new SharpPecLattice(matches);
    const descent = new Descent(matches, UNLIMITED, false);
    descent.advanceTo(Infinity);
    expect([sweepLattice(matches, UNLIMITED).countEmpty(), descent.emptyCount, descent.pecsFound]).toEqual([
      reference.countEmpty(),
      reference.countEmpty(),
      reference.size,
    ]);
  });
  fc.assert(property, runs(40));
});

test('the descent goes first where rules seldom cross, and gives way if the lattice is large after all', () => {
  const hosts = (count, pair) =>
    MatchSet.from(
      [LAYOUT[0], { ...LAYOUT[0], name: 'dst' }],
      Array.from({ length: count }, (_, i) => pair(exactly(BigInt(i), 32), i)),
    );
  const isDescended = (matches) => counted(SweepFull, matches).note !== undefined;
  expect([firewall(1, 30), hosts(5000, (host) => [host, host])].map(isDescended)).toEqual([true, true]);
  const crossing = hosts(200, (host, i) => (i % 2 === 0 ? [host, WILDCARD] : [WILDCARD, host]));
  const routes = hosts(5000, (host) => [WILDCARD, host]);
  expect([independentBits(16), crossing, routes].map(isDescended)).toEqual([false, false, false]);
});

test('ranges and sets that overlap without nesting, on every axis', () => {
  const layout = ['a', 'b', 'c'].map((name) => ({ name, type: 'disjoint_ranges', bits: 5 }));
  const property = fc.property(fc.nat(), (seed) => {
    const random = new Random(seed);
    const value = () => {
      const bounds = new Set(Array.from({ length: random.pick([0, 2, 2, 4, 6]) }, () => random.below(33)));
      const sorted = [...bounds].sort((a, b) => a - b).slice(bounds.size % 2);
      return (sorted.length > 0 ? sorted : [0, 32]).map(BigInt);
    };
    const rules = Array.from({ length: 12 }, () => layout.map(value));
    const [swept, descended, inserted] = digestsOf(MatchSet.from(layout, rules));
    expect([swept, descended]).toEqual([inserted, inserted]);
  });
  fc.assert(property, runs(100));
});

test.each(['in address order', 'shuffled'])('a route table %s, beside a field that no rule tests', (order) => {
  const random = new Random(5);
  const routes = Array.from({ length: 3000 }, () =>
    prefix(BigInt(random.below(2 ** 10)) << 22n, random.pick([0, 3, 8, 9, 10, 10, 10, 32]), 32),
  );
  if (order !== 'shuffled') routes.sort((a, b) => Number(a.value - b.value || a.mask - b.mask));
  const layout = [LAYOUT[4], LAYOUT[0], LAYOUT[3]];
  const matches = MatchSet.from(
    layout,
    routes.map((route) => [WILDCARD, route, [0n, 65536n]]),
  );
  const [swept, , inserted] = digestsOf(matches);
  expect(swept).toEqual(inserted);
  const emptyPecs = new SharpPecLattice(matches).countEmpty();
  expect(emptyPecs).toBeGreaterThan(0);
  for (const Engine of [Sweep, SweepCount, SweepFull]) expect(counted(Engine, matches)).toMatchObject({ emptyPecs });
  expect(() => counted(SweepFull, matches, { ...UNLIMITED, maxPecs: 100 })).toThrow(/--max-pecs/);
});

test('the digest tells a moved edge or a swapped cardinality, and stays what stored results have', () => {
  const full = new SharpPecLattice(firewall(1, 40)).full();
  const digest = (changed) => summariseLattice({ ...full, ...changed }).latticeDigest;
  const moved = { edges: { ...full.edges, children: full.edges.children.toReversed() } };
  expect(new Set([{}, moved, { cardinalityIds: full.cardinalityIds.toReversed() }].map(digest)).size).toBe(3);
  expect(digest({})).toBe('462c36a5cf88c449');
});

test('more than 65,536 distinct cardinalities', () => {
  const steps = (count, scale) =>
    Array.from({ length: count }, (_, i) => [BigInt(scale * i * i), BigInt(scale * i * i + scale * i + 1)]);
  const all = [0n, 1n << 32n];
  const layout = ['a', 'b'].map((name) => ({ name, type: 'range', bits: 32 }));
  const matches = MatchSet.from(layout, [
    ...steps(280, 1000).map((a) => [a, all]),
    ...steps(280, 997).map((b) => [all, b]),
  ]);
  const full = sweepLattice(matches, UNLIMITED).full();
  expect(full.cardinalities.length).toBeGreaterThan(2 ** 16);
  expect(summariseLattice(full)).toEqual(summariseLattice(new SharpPecLattice(matches).full()));
});

test('on arbitrary masks each depth is outrun, and still right', () => {
  const random = new Random(3);
  const word = () => BigInt(random.below(2 ** 32));
  const matches = MatchSet.from(
    [{ name: 'bits', type: 'tbv', bits: 32 }],
    Array.from({ length: 300 }, () => [masked(word(), word())]),
  );
  const reference = new SharpPecLattice(matches);
  const expected = {
    pecs: reference.size,
    emptyPecs: reference.countEmpty(),
    note: expect.stringContaining('finished first'),
  };
  for (const Engine of [Sweep, SweepCount, SweepFull]) expect(counted(Engine, matches)).toMatchObject(expected);
});

test.each([
  ['finds nothing', 0],
  ['is quick at first', 1e6],
])('a fallback that %s and never ends gets a bounded share of the steps', (_, pecsFound) => {
  const fallback = {
    steps: 1,
    pecsFound,
    advanceTo(steps) {
      this.steps = steps;
      return false;
    },
  };
  const race = new Race({ rules: 10, stepsForARule: 1, stepsForAPec: 1, headStart: () => 0, start: () => fallback });
  while (race.steps < 1e7) race.spend(100);
  expect(fallback.steps / race.steps).toSatisfy((share) => share > 1 / 10 && share <= 32);
});

const independentBits = (bits, more = []) =>
  MatchSet.from(
    [{ name: 'bits', type: 'tbv', bits: 64 }],
    [...Array.from({ length: bits }, (_, i) => [masked(-1n, 1n << BigInt(i))]), ...more],
  );

test('sweep-count is exact up to 2^53, whatever the limit on listed PECs, and refuses beyond', () => {
  expect(counted(SweepCount, independentBits(53), { ...UNLIMITED, maxPecs: 10 })).toMatchObject({
    pecs: 2 ** 53,
    emptyPecs: 0,
  });
  // The last bit is fixed both ways, so each PEC that leaves it free is empty.
  expect(counted(SweepCount, independentBits(50, [[masked(0n, 1n << 49n)]]))).toMatchObject({
    pecs: 3 * 2 ** 49,
    emptyPecs: 2 ** 49,
  });
  expect(() => counted(SweepCount, independentBits(53, [[exactly(0n, 64)]]))).toThrow(/more than 2\^53 PECs/);
});
