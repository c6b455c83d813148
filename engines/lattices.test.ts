import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { type Lattice, UNLIMITED } from './engine.js';
import { setField, tupleType } from './shared/elements/fields.js';
import { members } from './shared/elements/intervals.js';
import { MatchSet } from './shared/elements/match-set.js';
import { Random } from './shared/elements/random.js';
import { exactly, masked, parseTernary, prefix, WILDCARD } from './shared/elements/ternary.js';
import { FIELD_TYPES, type Layout, type Match } from './shared/elements/types.js';
import { bruteForce, problems, runs } from './shared/testing/brute-force.js';
import { SharpPecLattice } from './sharp-pec/lattice.js';
import { DescendedLattice } from './sweep/fallback/descended-lattice.js';
import { FullDescent } from './sweep/fallback/full-descent.js';
import { Sweep, sweepLattice } from './sweep/index.js';

const builders: Record<string, (layout: Layout, matches: Match[]) => Lattice> = {
  sweep: (layout, matches) => sweepLattice(MatchSet.from(layout, matches), UNLIMITED),
  "the sweep's full descent, in short turns": (layout, matches) => {
    const descent = new FullDescent(MatchSet.from(layout, matches), UNLIMITED);
    while (!descent.advanceTo(descent.steps + 3));
    return new DescendedLattice(descent.cuts);
  },
  'sharp-pec, deferred': (layout, matches) => new SharpPecLattice(MatchSet.from(layout, matches)),
  'sharp-pec, as printed': (layout, matches) => new SharpPecLattice(MatchSet.from(layout, matches), UNLIMITED, 'plain'),
  'sharp-pec, counting as it goes, in reverse': (layout, matches) => {
    const lattice = new SharpPecLattice(MatchSet.from(layout, []));
    for (const [i, match] of matches.toReversed().entries()) lattice.insert(match, { deferCounting: i % 4 === 2 });
    return lattice;
  },
};

const described = (lattice: Lattice) => {
  const name = (pec: number) =>
    JSON.stringify(lattice.element(pec), (_, part) => (typeof part === 'bigint' ? `${part}` : part));
  return pecsOf(lattice)
    .map((pec) =>
      [
        name(pec),
        lattice.cardinality(pec),
        lattice.indexOf(lattice.element(pec)) === pec,
        lattice.children(pec).map(name).sort(),
      ].join(),
    )
    .sort();
};

test('after any insertions and removals, the lattice equals one built from the matches that are left', () => {
  const steps = fc.array(fc.tuple(fc.nat(), fc.boolean()), { minLength: 12, maxLength: 24 });
  const property = fc.property(problems(FIELD_TYPES, 4), steps, ({ layout, matches }, changes) => {
    const distinct = [...MatchSet.from(layout, matches)];
    const present = new Set(distinct);
    const lattice = new SharpPecLattice(MatchSet.from(layout, matches));
    for (const [place, deferCounting] of distinct.length > 0 ? changes : []) {
      const match = distinct[place % distinct.length];
      const wasThere = present.delete(match);
      expect(lattice.remove(match)).toBe(wasThere);
      if (!wasThere) lattice.insert(match, { deferCounting });
      if (!wasThere) present.add(match);
      expect(described(lattice)).toEqual(described(builders.sweep(layout, [...present])));
    }
  });
  fc.assert(property, runs(60));
});

const pecsOf = (lattice: Lattice) => Array.from({ length: lattice.size }, (_, pec) => pec);

describe.each(Object.entries(builders))('%s', (_, build) => {
  test.each([...FIELD_TYPES.map((type) => [type]), [...FIELD_TYPES]].map((types) => ({ types })))(
    'equals brute force on $types',
    ({ types }) => {
      const property = fc.property(problems(types, 4), ({ layout, matches }) => {
        const truth = bruteForce(layout, matches);
        const lattice = build(layout, matches);
        const sets = pecsOf(lattice).map((pec) => truth.setOf(lattice.element(pec)));
        const setsAt = (pecs: number[]) => pecs.map((pec) => sets[pec]).sort();
        expect(sets.toSorted()).toEqual([...truth.nodes.keys()].sort());
        expect(
          sets.map((_, pec) => [
            lattice.cardinality(pec),
            lattice.isEmpty(pec),
            setsAt(lattice.children(pec)),
            setsAt(lattice.subtree(pec)),
            lattice.indexOf(lattice.element(pec)),
          ]),
        ).toEqual(
          sets.map((set, pec) => {
            const { size, children, inside } = truth.nodes.get(set)!;
            return [size, size === 0n, children.toSorted(), [set, ...inside].sort(), pec];
          }),
        );
        expect(lattice.element(0)).toEqual(tupleType(layout).top);
      });
      fc.assert(property, runs(80));
    },
  );

  test("the paper's forwarding table has six PECs, and C is empty", () => {
    const address = { type: 'ip_prefix', bits: 32 } as const;
    const layout = [{ name: 'src', ...address }, { name: 'dst', ...address }, setField('proto', ['udp', 'other'])];
    const b = [prefix(4n, 30, 32), prefix(0n, 28, 32), members([1])];
    const c = [prefix(4n, 30, 32), prefix(12n, 30, 32), members([0, 1])];
    const d = [prefix(0n, 29, 32), prefix(12n, 30, 32), members([0])];
    const lattice = build(layout, [b, d, c]);
    expect(lattice.size).toBe(6);
    expect(pecsOf(lattice).filter((pec) => lattice.isEmpty(pec))).toEqual([lattice.indexOf(c)]);
    expect(lattice.children(0).sort()).toEqual([b, c, d].map((match) => lattice.indexOf(match)).sort());
  });

  test("the paper's ICMP rule adds three nodes, and B is empty", () => {
    const layout: Layout = [
      { name: 'dst', type: 'ip_prefix', bits: 32 },
      { name: 'proto', type: 'optional', bits: 8 },
    ];
    const icmp = exactly(1n, 8);
    const [b, c, d] = [prefix(0xd204d600n, 23, 32), prefix(0xd204d600n, 24, 32), prefix(0xd204d700n, 24, 32)];
    const before = [
      [b, WILDCARD],
      [c, WILDCARD],
      [d, WILDCARD],
      [c, icmp],
    ];
    expect(build(layout, before).size).toBe(5);
    const lattice = build(layout, [...before, [WILDCARD, icmp]]);
    expect(lattice.size).toBe(8);
    expect(lattice.isEmpty(lattice.indexOf([b, WILDCARD]))).toBe(true);
    expect(lattice.indexOf([d, exactly(6n, 8)])).toBe(-1);
  });

  test("the paper's DNF formula has its published cardinalities", () => {
    const vectors = ['***', '1*1', '11*', '*10', '111', '110'].map((text) => [parseTernary(text)]);
    const lattice = build([{ name: 'x', type: 'tbv', bits: 3 }], vectors.slice(1, 4));
    expect(vectors.map((match) => lattice.cardinality(lattice.indexOf(match)))).toEqual([4n, 1n, 0n, 1n, 1n, 1n]);
  });

  test('one packet in 2^256 keeps a PEC from being empty', () => {
    const layout: Layout = [
      { name: 'a', type: 'ip_prefix', bits: 128 },
      { name: 'b', type: 'range', bits: 128 },
    ];
    const all = [0n, 1n << 128n];
    const matches: Match[] = Array.from({ length: 128 }, (_, i) => [prefix(1n << BigInt(127 - i), i + 1, 128), all]);
    matches.push([WILDCARD, [1n, 1n << 128n]]);
    const lattice = build(layout, matches);
    expect(lattice.cardinality(0)).toBe(1n);
    expect(pecsOf(lattice).reduce((sum, pec) => sum + lattice.cardinality(pec), 0n)).toBe(1n << 256n);
    expect(build(layout, [...matches, [exactly(0n, 128), [0n, 1n]]]).isEmpty(0)).toBe(true);
  });
});

function swept(layout: Layout, matches: Match[]) {
  const sweep = new Sweep(MatchSet.from(layout, matches), UNLIMITED);
  sweep.checkEmptiness();
  return sweep.counts();
}

test('the two agree node by node where child lists are long and fields straddle words', () => {
  const random = new Random(5);
  const layout: Layout = [
    { name: 'a', type: 'tbv', bits: 5 },
    { name: 'b', type: 'ip_prefix', bits: 40 },
    { name: 'c', type: 'range', bits: 16 },
    { name: 'd', type: 'ip_prefix', bits: 32 },
  ];
  const matches = Array.from({ length: 400 }, (): Match => {
    const low = BigInt(random.below(40));
    return [
      masked(BigInt(random.below(32)), random.pick([0n, 0n, 5n, 16n])),
      prefix(BigInt(random.below(64)) << 4n, random.pick([0, 33, 35, 36, 36, 36]), 40),
      random.chance(0.5) ? [0n, 65536n] : [low, low + 1n + BigInt(random.below(4))],
      prefix(BigInt(random.below(64)) << 26n, random.pick([0, 4, 6, 6, 6]), 32),
    ];
  });
  const [sweep, sharp] = [builders.sweep(layout, matches), builders['sharp-pec, deferred'](layout, matches)];
  expect(sweep.size).toBe(sharp.size);
  const differing = pecsOf(sweep).filter((pec) => {
    const twin = sharp.indexOf(sweep.element(pec));
    return (
      sweep.cardinality(pec) !== sharp.cardinality(twin) || sweep.children(pec).length !== sharp.children(twin).length
    );
  });
  expect(differing).toEqual([]);
});

test('the sweep finishes on rules that overlap freely in one field and are disjoint in another, either way round', () => {
  const layout: Layout = [
    { name: 'a', type: 'tbv', bits: 64 },
    { name: 'b', type: 'tbv', bits: 64 },
  ];
  const bit = (i: number) => masked(-1n, 1n << BigInt(i));
  const oneWay = Array.from({ length: 40 }, (_, i) => [bit(i), exactly(BigInt(i), 64)]);
  expect(swept(layout, oneWay)).toMatchObject({ pecs: 41, emptyPecs: 0 });
  const both = [...oneWay, ...oneWay.map(([a, b]) => [b, a])];
  const reference = new SharpPecLattice(MatchSet.from(layout, both));
  expect(swept(layout, both)).toMatchObject({ pecs: reference.size, emptyPecs: reference.countEmpty() });
});

test('more than 65,536 values in a field', () => {
  const matches = Array.from({ length: 70_000 }, (_, i): Match => [[BigInt(i), BigInt(i + 1)]]);
  matches.push([[0n, 70_000n]]);
  const layout: Layout = [{ name: 'a', type: 'range', bits: 20 }];
  expect(swept(layout, matches)).toEqual({ pecs: 70_002, emptyPecs: 1, atoms: 70_001 });
  expect(new SharpPecLattice(MatchSet.from(layout, matches)).countEmpty()).toBe(1);
});

test('a lattice as deep as its input is long does not overflow the stack', () => {
  const layout: Layout = [
    { name: 'a', type: 'range', bits: 16 },
    { name: 'b', type: 'optional', bits: 1 },
  ];
  const chain = Array.from({ length: 12_000 }, (_, i): Match => [[0n, BigInt(i + 1)], WILDCARD]);
  const lattice = new SharpPecLattice(MatchSet.from(layout, [...chain, [[0n, 65536n], exactly(1n, 1)]]));
  expect([lattice.size, lattice.countEmpty()]).toEqual([24_002, 0]);
});

test('a value that its field cannot hold is refused', () => {
  const layout: Layout = [{ name: 'dst', type: 'ip_prefix', bits: 4 }];
  for (const value of [parseTernary('1*1*'), { value: 1n, mask: 8n }, [0n, 1n]]) {
    expect(() => MatchSet.from(layout, [[value]])).toThrow(/"dst"/);
  }
});
