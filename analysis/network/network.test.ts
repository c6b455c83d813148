import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { runs } from '../../engines/shared/testing/brute-force.js';
import { parseRules } from '../../library/rules.js';
import { readTopology } from '../../rules/formats/topology.js';
import { network } from './index.js';

const line = ({ from, match = 'None', mask, rewrite, to }) =>
  `${match === 'None' ? 'link' : mask ? 'rw' : 'fwd'}$[${from}]$${match}$${mask ?? 'None'}$${rewrite ?? 'None'}$None$None$[${to}]$#$#$$$id$`;
const PORTS = [1, 2, 3, 4];
const HEADERS = Array.from({ length: 8 }, (_, i) => i.toString(2).padStart(3, '0'));
const vector = (symbols) =>
  fc.array(fc.constantFrom(...symbols), { minLength: 3, maxLength: 3 }).map((bits) => bits.join(''));
const fits = (pattern, header) => [...pattern].every((bit, i) => bit === 'x' || bit === header[i]);
const rule = fc.record({
  from: fc.constantFrom(...PORTS),
  match: vector('01xx'),
  mask: fc.option(vector('011'), { nil: undefined, freq: 2 }),
  rewrite: vector('0101x'),
  to: fc.subarray(PORTS, { maxLength: 2 }),
});

function successors(rules, state) {
  const [port, header] = state.split(' ');
  const first = rules.find(({ from, match }) => `${from}` === port && fits(match, header));
  if (!first) return [];
  const written = [...header].map((bit, i) => (first.mask?.[i] === '0' ? first.rewrite[i] : bit)).join('');
  return first.to.flatMap((next) =>
    next === first.from ? [] : HEADERS.filter((one) => fits(written, one)).map((one) => `${next} ${one}`),
  );
}

function reachedFrom(rules, start) {
  const states = new Set(successors(rules, start));
  for (const state of states) for (const next of successors(rules, state)) states.add(next);
  return [...states];
}

test('loops and reachability through rewrites equal those of a search packet by packet', () => {
  const property = fc.property(fc.array(rule, { minLength: 1, maxLength: 8 }), (rules) => {
    const from = `${rules[0].from}`;
    const topology = {
      devices: { net: parseRules(rules.map(line).join('\n'), 'net') },
      links: [],
      isWiredByPorts: true,
    };
    const result = network(topology, { from });
    const loops = (start) => reachedFrom(rules, start).some((state) => reachedFrom(rules, state).includes(state));
    const looping = HEADERS.filter((header) => PORTS.some((port) => loops(`${port} ${header}`)));
    const arriving = PORTS.map((to) => [
      `${to}`,
      HEADERS.filter((header) => reachedFrom(rules, `${from} ${header}`).some((state) => state[0] === `${to}`)).length,
    ]);
    expect(result.loops.reduce((sum, { packets }) => sum + Number(packets), 0)).toBe(looping.length);
    expect(result.reachability.map(({ to, packets }) => [to, Number(packets)]).sort()).toEqual(
      arriving.filter(([to, count]) => to !== from && count > 0),
    );
  });
  fc.assert(property, runs(400));
});

test('a Hassel folder is a network of routers, which never send a packet back by the port that it came in by', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'hassel-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const write = (name, rules) => writeFileSync(join(folder, name), rules.map(line).join('\n'));
  const router = (n, out) => [
    { from: [n + 1, n + 2], match: 'xx', to: n },
    { from: n, match: '1x', to: n + 20001 },
    { from: n, match: '0x', to: n + 20000 + out },
  ];
  write('a.tf', router(100000, 2));
  write('b.tf', router(200000, 1));
  const cable = (a, b) => [
    { from: a + 20000, to: b },
    { from: b + 20000, to: a },
  ];
  write('topology.tf', [...cable(100001, 200001), ...cable(100002, 200002)]);
  const { loops, reachability } = network(await readTopology(folder));
  expect(loops).toMatchObject([{ packets: '2', example: { bits: '00' } }]);
  expect(reachability.map(({ from, to }) => from + to)).toEqual(['ab', 'ba']);
});

test('a switch that rewrites the destination can close a loop', () => {
  const devices = {
    a: parseRules('ip,nw_dst=10.0.0.1,actions=mod_nw_dst:10.0.0.2,output:1', 'a'),
    b: parseRules('ip,nw_dst=10.0.0.2,actions=mod_nw_dst:10.0.0.1,output:2', 'b'),
  };
  const links = [
    { from: 'a', port: '1', to: 'b', inPort: '1' },
    { from: 'b', port: '2', to: 'a', inPort: '2' },
  ];
  const { loops, reachability } = network({ devices, links });
  // Two destinations loop, and one of them gets from a to b.
  expect(loops.map(({ packets }) => BigInt(packets))).toEqual([2n * BigInt(reachability[0].packets)]);
  expect(reachability[0]).toMatchObject({ from: 'a', to: 'b', becomes: { dst: '10.0.0.2' }, certain: true });
});
