import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseRules, query, shadowed } from '../../index.js';

const PORTS = 400;
const rule = fc.record({
  low: fc.nat(PORTS - 4),
  length: fc.nat(3),
  isMarked: fc.option(fc.boolean(), { freq: 2 }),
  target: fc.constantFrom('ACCEPT', 'ACCEPT', 'DROP', 'DROP', 'RETURN', 'LOG', 'MARK --set-mark 1'),
});
const text = ({ low, length, isMarked, target }) =>
  `-A long -p udp --dport ${low}:${low + length}${isMarked === null ? '' : ` -m mark ${isMarked ? '' : '! '}--mark 1`} -j ${target}`;
const HEAD = ['-P INPUT DROP', '-N long', '-A INPUT -j MARK --set-mark 0', '-A INPUT -j long'];

test('a long chain, whose rules are subtracted in batches, treats each packet as a loop over its rules does', () => {
  const property = fc.property(fc.array(rule, { minLength: 130, maxLength: 300, size: 'max' }), (rules) => {
    const met = new Set();
    let accepted = 0;
    for (let port = 0; port < PORTS; port++) {
      let marked = false;
      for (const rule of rules) {
        if (port < rule.low || port > rule.low + rule.length || rule.isMarked === !marked) continue;
        met.add(rule);
        marked ||= rule.target.startsWith('MARK');
        if (rule.target === 'ACCEPT') accepted++;
        if (!/LOG|MARK/.test(rule.target)) break;
      }
    }
    const device = parseRules([...HEAD, ...rules.map(text)].join('\n'), 'long.rules');
    expect(shadowed(device).shadowed.map(({ line }) => line)).toEqual(
      rules.flatMap((rule, i) => (met.has(rule) ? [] : [HEAD.length + i + 1])),
    );
    const packetsOf = (ports) =>
      query(device, `proto=udp and dport=${ports}`, { chain: 'INPUT' }).outcomes.map(({ action, packets }) => [
        action,
        BigInt(packets),
      ]);
    const [[, forOnePort]] = packetsOf(PORTS);
    expect(new Map(packetsOf(`0-${PORTS}`)).get('ACCEPT')).toBe(BigInt(accepted) * forOnePort);
  });
  fc.assert(property, { numRuns: 10, seed: 1 });
});
