// A large list is read in runs. A space at the end of each line keeps it from that, which gives the ordinary reading to hold it against.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shadowed } from '../../analysis/shadowed/index.js';
import { Random } from '../../engines/shared/elements/random.js';
import { runs } from '../../engines/shared/testing/brute-force.js';
import { contestedParts, routeListOf } from '../model/route-list.js';
import { parseAddress } from '../model/values/addresses.js';
import { workloadOfDevice } from '../model/workload.js';
import { parseDevice } from './read.js';

const ODD_LINES = [
  '',
  '# a comment',
  '2001:db8::/32\t7',
  '2001:db8::/33 8',
  '2001:db8:8000::/33 8',
  '10.0.3.9 east',
  ',,',
];

/** Crowded, so that many prefixes are given twice or covered. */
function table(seed, { ipv6 = true } = {}) {
  const random = new Random(seed);
  const odd = ODD_LINES.filter((line) => ipv6 || !line.includes(':'));
  return Array.from({ length: 2500 }, () => {
    if (random.chance(0.01)) return random.pick(odd);
    const length = random.chance(0.002) ? random.pick([0, 1, 8, 32]) : 21 + random.below(4);
    const hop = random.pick(['\t7', ' 8', ',east', ' 192.0.2.1', ' DROP', '']);
    return `${random.pick([10, 200, 255])}.${random.below(3)}.${random.below(256)}.${random.pick([0, 0, 5])}/${length}${hop}`;
  });
}

const inRuns = (lines, options, ending = '\n') => parseDevice(lines.join(ending), 'routes', options);
const oneByOne = (lines, options) => inRuns(lines, options, ' \n');
const matchesIn = (device) => {
  const { rules, matches } = workloadOfDevice(device);
  return [rules, matches.layout, [...matches.packed.rows]];
};

test('a list in runs has the same matches, dead routes, rules and notes', () => {
  const options = fc.constantFrom({}, { family: 4 }, { format: 'prefixes' });
  const property = fc.property(
    fc.nat(),
    fc.boolean(),
    options,
    fc.constantFrom('\n', '\r\n'),
    (seed, ipv6, own, ending) => {
      const lines = table(seed, { ipv6 });
      const [quick, ordinary] = [inRuns(lines, own, ending), oneByOne(lines, own)];
      expect([quick, ordinary].map((device) => routeListOf(device) !== undefined)).toEqual([true, false]);
      expect(matchesIn(quick)).toEqual(matchesIn(ordinary));
      const found = shadowed(quick);
      expect(new Set(found.shadowed.map(({ kind }) => kind))).toEqual(new Set(['single', 'union']));
      expect(found).toEqual(shadowed(ordinary));
      expect({ ...quick, source: undefined }).toEqual({ ...ordinary, source: undefined });
    },
  );
  fc.assert(property, runs(8));
});

test('a list that is judged in several parts has the same dead routes', () => {
  const random = new Random(5);
  // Longer prefixes cover shorter ones, at several depths. The lines are in no order.
  const lines = Array.from({ length: 14_000 }, () => {
    const [length, hop] = [random.pick([21, 22, 23, 23, 24, 24, 24]), random.pick(['a', 'a', 'b'])];
    return `10.${random.below(20)}.${random.below(256)}.0/${length} ${hop}`;
  });
  for (const all of [lines, [...ODD_LINES, ...lines]]) {
    expect([...contestedParts(inRuns(all))].length).toBeGreaterThan(4);
    expect(shadowed(inRuns(all))).toEqual(shadowed(oneByOne(all)));
  }
});

test.each([
  ['10.0.0.256/24 a', /not an IPv4 address/],
  ['10.0.010.0/24 a', /leading zero/],
  ['10.0.0.0/33 a', /prefix length/],
  ['10.0.0.0/24 TCP', /may be a condition/],
  ['10.0.0.0/24 255.255.0.0', /may be a condition/],
])('%s is refused in the middle of a run, with its line', (bad, cause) => {
  const lines = table(1).with(2000, bad);
  expect(() => inRuns(lines)).toThrow(cause);
  expect(() => inRuns(lines)).toThrow(/routes:2001/);
});

test('the limit on rules counts the routes in runs, and --family 6 leaves them out', () => {
  const lines = table(2);
  expect(() => inRuns(lines, { maxRules: 2400 })).toThrow(/--max-rules/);
  expect(inRuns(lines, { family: 6 }).rules).toEqual(oneByOne(lines, { family: 6 }).rules);
});

test('runs of IPv6 routes are counted where --family 4 leaves them out, and read where it does not', () => {
  const ipv6 = Array.from({ length: 2000 }, (_, i) => `2001:${i.toString(16)}::/${32 + (i % 97)}\t${i}`);
  for (const options of [{}, { family: 4 }, { family: 6 }]) {
    const [quick, ordinary] = [inRuns, oneByOne].map((read) => read([...table(4), ...ipv6], options));
    expect([quick.notes, quick.rules]).toEqual([ordinary.notes, ordinary.rules]);
  }
  expect(() => inRuns(ipv6, { family: 4 })).toThrow(/holds no routes/);
  expect(() => inRuns(ipv6.with(1500, '2001::/129 a'), { family: 4 })).toThrow(/routes:1501/);
});

test('a changed copy of a list is judged by its own rules', () => {
  const device = inRuns(table(3));
  const rules = device.rules.slice(0, 1);
  expect(shadowed({ ...device, rules, tables: [{ ...device.tables[0], rules }] })).toMatchObject({
    rules: 1,
    shadowed: [],
  });
});

test('an IPv6 address is the same wherever its zeros are left out', () => {
  const groups = fc.array(fc.oneof(fc.constant(0), fc.nat(65535)), { minLength: 8, maxLength: 8 });
  const property = fc.property(groups, (all) => {
    const texts = all.map((group) => group.toString(16));
    const address = all.reduce((sum, group) => (sum << 16n) | BigInt(group), 0n);
    const quad = [all[6] >> 8, all[6] & 255, all[7] >> 8, all[7] & 255].join('.');
    const forms = [texts.join(':'), [...texts.slice(0, 6), quad].join(':')];
    for (let from = 0; from < 8; from++)
      for (let to = from + 1; to <= 8 && all[to - 1] === 0; to++)
        forms.push(`${texts.slice(0, from).join(':')}::${texts.slice(to).join(':')}`);
    for (const form of forms) expect(parseAddress(form, 128)).toBe(address);
  });
  fc.assert(property, runs(300));
});
