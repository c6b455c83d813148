// scripts/real-tools/routes.ts holds the same kinds of rule against `ip route get`.
import { expect, test } from 'vitest';
import { query } from '../library/analyses.js';
import { matchesOf, parseRules } from '../library/rules.js';
import { compared, deadLines, verdictOn } from './testing/ask.js';

const ROUTES = `default dev vpn table 7
throw 10.9.0.0/16 table 7
default dev eth0
10.0.0.0/8 dev eth1
local 10.0.0.5 dev eth1 table local`;
const withRules = (...rules) => `0: from all lookup local\n${rules.join('\n')}\n32766: from all lookup main\n${ROUTES}`;
const WIREGUARD = ['1: from all lookup main suppress_prefixlength 0', '2: not from all fwmark 0xca6c lookup 7'];

test.each([
  [['5: from all lookup 7'], 'dst=10.1.0.1', 'vpn'],
  [['5: from all lookup 7'], 'dst=10.9.0.1', 'eth1'],
  [['5: from all lookup 7'], 'dst=10.0.0.5', 'receive'],
  [['5: from 192.0.2.0/24 iif eth2 lookup 7'], 'dst=10.1.0.1 and src=192.0.2.1 and in=eth2', 'vpn'],
  [['5: from 192.0.2.0/24 iif eth2 lookup 7'], 'dst=10.1.0.1 and src=192.0.2.1 and in=eth3', 'eth1'],
  [['5: from all to 10.1.0.0/16 prohibit'], 'dst=10.1.0.1', 'prohibit'],
  [['5: from all goto 32766', '6: from all blackhole'], 'dst=10.1.0.1', 'eth1'],
  [WIREGUARD, 'dst=10.1.0.1', 'eth1'],
  [WIREGUARD, 'dst=198.51.100.1', 'vpn'],
  [WIREGUARD, 'dst=198.51.100.1 and mark=0xca6c', 'eth0'],
])('with %j, %s goes to %s', (rules, expression, output) => {
  expect(verdictOn(withRules(...rules), expression, output)).toBe('holds');
});

test('an answer says that it has taken the default rules, or no mark', () => {
  const assumed = (text) => query(parseRules(text, 'f'), 'dst=198.51.100.1').assumptions;
  expect([ROUTES, withRules(...WIREGUARD), withRules(), 'default dev eth0'].map(assumed)).toEqual([
    [expect.stringMatching(/three default rules/)],
    [expect.stringMatching(/no mark/)],
    undefined,
    undefined,
  ]);
});

test('a selector that we do not model, or a table that the file may not show, leaves it open', () => {
  const answers = [
    withRules('5: from all uidrange 0-9 lookup 7'),
    '5: from all lookup 7\n9: from all lookup main\ndefault dev eth0',
  ].map((text) => verdictOn(text, 'dst=198.51.100.1', 'eth0'));
  expect(answers).toEqual(['undecided', 'undecided']);
});

test('the commands above tell the table and the family', () => {
  const text =
    '$ ip -6 rule\n1: from all lookup 7\n$ ip route\ndefault dev eth0\n::/0 dev eth0\n$ ip route show table 7\n0.0.0.0/0 dev vpn\n::/0 dev vpn';
  expect([verdictOn(text, 'dst=10.0.0.1', 'eth0'), verdictOn(text, 'dst=2001:db8::1', 'vpn')]).toEqual([
    'holds',
    'holds',
  ]);
});

test('each table is still judged on its own and given to the engines, and a change of rule is a difference', () => {
  const text = withRules('5: from all lookup 7');
  expect([deadLines(`${text}\n10.0.0.0/8 dev eth2 metric 5`), matchesOf(parseRules(text, 'f')).count]).toEqual([
    [9],
    4,
  ]);
  expect([compared(text, text), compared(text, withRules())]).toEqual(['equivalent', 'different']);
  expect(() => deadLines(withRules('5: from all frobnicate lookup 7'))).toThrow(/f:2: "frobnicate"/);
});
