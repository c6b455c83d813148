import { expect, test } from 'vitest';
import { selectTraces } from '../datasets/catalogue/traces.js';
import { TraceBuilder } from '../rules/model/trace-builder.js';
import { loadReplayer, REPLAYERS } from './registry.js';
import { Random } from './shared/elements/random.js';
import { apply, batchEndsOf, lengthOf, updateAt, updatesBetween } from './shared/replay/trace.js';
import { runs } from './shared/testing/brute-force.js';

// Rules test only four bits of the destination, at the top, in the middle or at the bottom of the address, and few values of other fields.
const DEVICES = ['a', 'b', 'c', 'd'];
const PORTS = ['p', 'q', 'r'];
const TABLES = ['s', 't'];
const CHECKS = ['loops', 'totals'];
const BASE = 0xc0a80100;

function randomTrace(seed, withTables, { linked = 1, defaults = 0.15, devices = DEVICES, steps = 50, idle = 0 } = {}) {
  const random = new Random(seed);
  const pick = (items) => random.pick(items);
  // The middle bits lie on both sides of the length at which prefix-tree starts to treat a route as long.
  const shift = [28, 20, 0, 20][seed % 4];
  const base = shift === 28 ? 0 : BASE - (BASE % 2 ** (shift + 4));
  const addressOf = (bits) => base + bits * 2 ** shift;
  const builder = new TraceBuilder();
  for (const device of devices)
    for (let i = 0; i < idle; i++) builder.link({ device, port: 'unused' }, { device: `${device}-${i}` });
  for (const device of devices) {
    for (const port of [...PORTS, pick(PORTS)]) {
      if (linked < 1 && !random.chance(linked)) continue;
      let from = { device, port };
      for (let hop = 0; withTables && hop < 2 && random.below(3) === 0; hop++) {
        const filter = { filter: `${device}${port}${hop}`, table: pick(TABLES) };
        builder.link(from, filter);
        from = filter;
      }
      builder.link(from, { device: pick(devices), port: pick([...PORTS, undefined]) });
    }
    builder.flood(device, 'vlan', [pick(PORTS), pick(PORTS)]);
    builder.multipath(device, PORTS);
  }
  const route = () => {
    const length = random.chance(defaults) ? 0 : 28 - shift + random.below(5);
    const priority = seed % 3 === 0 ? random.below(3) : length;
    const rule = [
      pick(devices),
      addressOf(random.below(16)),
      length,
      pick([...PORTS, 'vlan', PORTS.join(' '), 'lan', 'default']),
      priority,
    ];
    return (isInsertion) => builder.route(isInsertion, ...rule);
  };
  const entry = () => {
    const bits = random.below(16) & random.below(16);
    const mask = (bits && 2 ** 32 - 2 ** (shift + 4)) + bits * 2 ** shift;
    const source = pick([0, 2 ** 31]);
    const match = {
      priority: random.below(4),
      permits: random.below(3) > 0,
      dst: [(addressOf(random.below(16)) & mask) >>> 0, mask],
      src: [pick([0, source]), source],
      proto: pick([
        [0, 255],
        [0, 255],
        [6, 6],
      ]),
      sport: [0, 65535],
      dport: pick([
        [0, 65535],
        [0, 65535],
        [0, 80],
        [80, 65535],
      ]),
    };
    const table = pick(TABLES);
    return (isInsertion) => builder.entry(isInsertion, table, match);
  };
  const present = [];
  for (let step = 0; step < steps; step++) {
    if (present.length > 0 && random.below(10) < (step < 0.6 * steps ? 2 : 7))
      present.splice(random.below(present.length), 1)[0](false);
    else present[present.push((withTables && random.below(3) === 0 ? entry : route)()) - 1](true);
  }
  const inside = Array.from({ length: 16 }, (_, bits) => ({ dst: addressOf(bits), weight: 2 ** shift }));
  const destinations = shift < 28 ? [...inside, { dst: 0, weight: 2 ** 32 - 2 ** (shift + 4) }] : inside;
  const rests = withTables
    ? [0, 2 ** 31].flatMap((src) => [0, 6].flatMap((proto) => [0, 80, 81].map((dport) => ({ src, proto, dport }))))
    : [{}];
  return { trace: builder.finish(), destinations, rests };
}

const best = (rules) => rules.toSorted((a, b) => a.priority - b.priority || a.id - b.id).at(-1);

/** What every device and table does with one packet, and whether the packet loops. */
function treatment({ devices, tables, ports, actions }, rules, { dst, src, proto, dport }) {
  const has = (address, [value, mask]) => (address & mask) >>> 0 === value;
  const within = (value, [low, high]) => low <= value && value <= high;
  const routes = rules.filter(({ address, length }) => within(dst, [address, address + 2 ** (32 - length) - 1]));
  const entries = rules.filter(
    (rule) =>
      'table' in rule &&
      has(dst, rule.dst) &&
      has(src, rule.src) &&
      within(proto, rule.proto) &&
      within(dport, rule.dport),
  );
  const chosen = devices.map((_, d) => best(routes.filter(({ device }) => device === d))?.action ?? d);
  const permits = tables.map((_, t) => best(entries.filter(({ table }) => table === t))?.permits ?? false);
  const next = ports.map(({ table, devices: links, filters }) =>
    table !== null && !permits[table]
      ? []
      : [
          ...filters,
          ...links.flatMap(({ device, inPort }) => actions[chosen[device]].ports.filter((port) => port !== inPort)),
        ],
  );
  // The ends of ever longer walks become fewer, and run out unless there is a cycle.
  let reached = [...ports.keys()];
  for (let before = -1; before !== reached.length; ) {
    before = reached.length;
    reached = [...new Set(reached.flatMap((port) => next[port]))];
  }
  const isLost = (port, hops) =>
    hops <= ports.length &&
    (ports[port].table === null || permits[ports[port].table]) &&
    (ports[port].devices.some(({ device }) => actions[chosen[device]].name === 'default') ||
      ports[port].filters.some((filter) => isLost(filter, hops + 1)));
  const isBlackHoled = chosen.some((action) => actions[action].ports.some((port) => isLost(port, 0)));
  const pairs = chosen.flatMap((action, source) => {
    const left = new Set(actions[action].ports);
    for (const port of left) for (const onward of next[port]) left.add(onward);
    const open = [...left].filter((port) => ports[port].table === null || permits[ports[port].table]);
    const targets = open.flatMap((port) => ports[port].devices.map(({ device }) => device));
    return targets.filter((target) => target !== source).map((target) => source * devices.length + target);
  });
  return { pairs, isBlackHoled, actions: `${chosen}`, whole: `${chosen} ${permits}`, loops: reached.length > 0 };
}

function bruteForce({ trace, destinations, rests }) {
  const rules = new Map();
  const survey = () =>
    destinations.map(({ dst }) => rests.map((rest) => treatment(trace.network, [...rules.values()], { dst, ...rest })));
  let now = survey();
  const addressesWith = (fate) =>
    destinations.reduce((sum, { weight }, d) => sum + (now[d].some((packet) => packet[fate]) ? weight : 0), 0);
  return Array.from({ length: lengthOf(trace) }, (_, i) => {
    const { rule, isInsertion } = updateAt(trace, i);
    if (isInsertion) rules.set(rule.id, rule);
    else rules.delete(rule.id);
    const before = now.flat();
    now = survey();
    const pairsTo = now.map((packets) => new Set(packets.flatMap(({ pairs }) => pairs)));
    return {
      reach: {
        reachablePairs: new Set(pairsTo.flatMap((pairs) => [...pairs])).size,
        reachableAddresses: pairsTo.reduce((sum, { size }, d) => sum + size * destinations[d].weight, 0),
      },
      loops: now.flat().some(({ whole, loops }, packet) => loops && whole !== before[packet].whole),
      classes: new Set(now.map(([{ actions }]) => actions)).size,
      loopingAddresses: addressesWith('loops'),
      totals: { loopingAddresses: addressesWith('loops'), blackHoleAddresses: addressesWith('isBlackHoled') },
    };
  });
}

const answersOf = (replayer, { trace }, check, expected) =>
  expected.map((step, i) => ({
    reach: step.reach,
    loops: apply(replayer, updateAt(trace, i)),
    totals: check === 'totals' ? replayer.totals() : step.totals,
    ...replayer.census(),
  }));

const SEEDS = runs(12).numRuns;
/** Idle devices between the others put each on a page of its own in the rows of prefix-tree. */
const PAGED = { idle: 64 };

test.each([
  ['routes', false, 2 * SEEDS, {}],
  ['routes and access lists', true, SEEDS, {}],
  ['rows of several pages', false, SEEDS / 3, PAGED],
])('every engine agrees with brute force after each update of %s', async (_, withTables, seeds, shape) => {
  const engines = await Promise.all(REPLAYERS.map(({ id }) => loadReplayer(id)));
  const answers = [];
  const tested = new Set();
  for (let seed = 1; seed <= seeds; seed++) {
    const sample = randomTrace(seed, withTables, shape);
    const expected = bruteForce(sample);
    answers.push(...expected.map(({ loops }) => loops));
    for (const [engine, check] of engines.flatMap((own) => CHECKS.map((name) => [own, name]))) {
      const replayer = engine.replay(sample.trace.network, { check });
      if (withTables && !replayer.entry) continue;
      tested.add(engine.id);
      expect(answersOf(replayer, sample, check, expected), `${engine.id}, ${check}, seed ${seed}`).toEqual(expected);
    }
  }
  expect(engines.map(({ id }) => id).filter((id) => !tested.has(id))).toEqual(withTables ? ['delta-net'] : []);
  // The traces must put both answers to the test.
  const looping = answers.filter(Boolean).length / answers.length;
  expect(Math.min(looping, 1 - looping)).toBeGreaterThan(0.05);
});

test.each([
  ['routes', false, 3 * SEEDS, {}],
  ['routes and access lists', true, 2 * SEEDS, {}],
  [
    '70 devices',
    false,
    SEEDS / 4,
    { devices: Array.from({ length: 70 }, (_, i) => `d${i}`), steps: 300, defaults: 0.4 },
  ],
  ['rows of several pages', false, SEEDS / 3, PAGED],
])(
  'every engine agrees with brute force on reachability after batches of any size: %s',
  async (_, withTables, seeds, shape) => {
    const engines = await Promise.all(REPLAYERS.map(({ id }) => loadReplayer(id)));
    const figures = new Set();
    for (let seed = 1; seed <= seeds; seed++) {
      const sample = randomTrace(seed, withTables, shape);
      const { trace } = sample;
      const expected = bruteForce(sample);
      for (const { reach } of expected) figures.add(reach.reachablePairs);
      for (const [engine, size] of engines.flatMap((one) => [1, 3, 20].map((n) => [one, n]))) {
        const replayer = engine.replay(trace.network, { check: 'reach' });
        if (withTables && !replayer.entry) continue;
        const ends = batchEndsOf(trace, size);
        const answers = ends.map((end, i) => ({
          ...replayer.batch(updatesBetween(trace, ends[i - 1] ?? 0, end)),
          ...replayer.census(),
        }));
        const wanted = ends
          .map((end) => expected[end - 1])
          .map(({ reach, classes, loopingAddresses }) => ({ ...reach, classes, loopingAddresses }));
        expect(answers, `${engine.id}, batches of ${size}, seed ${seed}`).toEqual(wanted);
      }
    }
    expect(figures.size).toBeGreaterThan(8);
  },
);

test('reachable addresses are exact beyond 2^53', async () => {
  // In a ring with default routes every pair is reachable for every address, except that one address stops at d0.
  const builder = new TraceBuilder();
  const size = 1500;
  for (let i = 0; i < size; i++) {
    builder.link({ device: `d${i}`, port: 'east' }, { device: `d${(i + 1) % size}`, port: 'west' });
    builder.route(true, `d${i}`, 0, 0, 'east', 0);
  }
  builder.route(true, 'd0', 7, 32, 'lan', 32);
  const trace = builder.finish();
  const pairs = size * (size - 1);
  for (const { id } of REPLAYERS) {
    const replayer = (await loadReplayer(id)).replay(trace.network, { check: 'reach' });
    expect(replayer.batch(updatesBetween(trace, 0, lengthOf(trace))), id).toEqual({
      reachablePairs: pairs,
      reachableAddresses: BigInt(pairs) * 2n ** 32n - BigInt(pairs / 2),
    });
  }
});

test('prefix-tree agrees with brute force where few links and many default routes let it skip rows', async () => {
  const engine = await loadReplayer('prefix-tree');
  for (let seed = 1; seed <= 8 * SEEDS; seed++) {
    const sample = randomTrace(seed, false, { linked: 0.4, defaults: 0.6 });
    const expected = bruteForce(sample);
    for (const check of CHECKS) {
      const replayer = engine.replay(sample.trace.network, { check });
      expect(answersOf(replayer, sample, check, expected), `${check}, seed ${seed}`).toEqual(expected);
    }
  }
});

// Many prefixes in many blocks, and long lists, which brute force cannot reach.
test.each([
  ['updates', 0.05],
  ['acl-updates', 0.05],
  ['default-flap', 0.002],
  ['slash8-flap', 0.002],
  ['wide-area', 0.0005],
  ['fat-tree', 0.03],
  ['acl-loop', 0.3],
  ['ecmp-fat-tree', 0.2],
  ['ecmp-fat-tree-static', 0.1],
])('prefix-tree agrees with apkeep after each update of synthetic/%s', async (name, scale) => {
  const trace = selectTraces([`synthetic/${name}`])[0].generator.generate(new Random(3), scale);
  const answersFrom = async (id) => {
    const replayer = (await loadReplayer(id)).replay(trace.network, { check: 'totals' });
    const answer = (_, i) => [apply(replayer, updateAt(trace, i)), ...Object.values(replayer.totals())].join();
    return [...Array.from({ length: lengthOf(trace) }, answer), replayer.census()];
  };
  expect(trace.loading).toBeLessThan(lengthOf(trace));
  expect(await answersFrom('prefix-tree')).toEqual(await answersFrom('apkeep'));
  const reachFrom = async (id) => {
    const replayer = (await loadReplayer(id)).replay(trace.network, { check: 'reach' });
    return batchEndsOf(trace, 7).map((end, i, ends) => replayer.batch(updatesBetween(trace, ends[i - 1] ?? 0, end)));
  };
  expect(await reachFrom('prefix-tree')).toEqual(await reachFrom('apkeep'));
});
