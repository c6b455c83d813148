// The expected answers are the kernel's: scripts/real-tools/nftables.ts holds the same kinds of rule against it.
import { expect, test } from 'vitest';
import { shadowed } from '../library/analyses.js';
import { matchesOf, parseRules } from '../library/rules.js';
import { compared, deadLines, verdictOn } from './testing/ask.js';

/** The first rule is on line 2. */
const input = (rules: string, rest = '', family = 'inet') =>
  `table ${family} t { chain input { type filter hook input priority 0; policy drop;\n${rules}\n}\n${rest}\n}`;
const base = (name: string, hook: string, priority: string | number, rules: string, type = 'filter') =>
  `chain ${name} { type ${type} hook ${hook} priority ${priority};\n${rules}\n}\n`;

test.each([
  ['ranges and sets', 'tcp dport { 20-25, http } accept\ntcp dport ssh drop\nudp dport 22 drop', '', [3]],
  ['a rule for one family', 'ip saddr 0.0.0.0/0 accept\ntcp dport 22 drop\nip daddr 192.0.2.1 drop', '', [4]],
  ['both families together', 'meta nfproto ipv4 accept\nip6 saddr ::/0 accept\ndrop', '', [4]],
  [
    'a named set',
    'ip saddr @s accept\nip saddr 10.1.0.0/16 drop',
    'set s { type ipv4_addr; flags interval; elements = { 10.0.0.0/8 } }',
    [3],
  ],
  [
    'a set that runs out',
    'ip saddr @s accept\nip saddr 10.0.0.1 drop',
    'set s { type ipv4_addr; elements = { 10.0.0.1 timeout 1h } }',
    [],
  ],
  ['an empty set, tested twice', 'ip saddr @s accept\nip saddr @s drop', 'set s { type ipv4_addr; }', [3]],
  [
    'a set that a rule fills',
    'ip saddr @s accept\nadd @s { ip saddr }\nip saddr @s drop',
    'set s { type ipv4_addr; }',
    [],
  ],
  [
    'a concatenation',
    'ip saddr . tcp dport { 10.0.0.1 . 22, 10.0.0.2 . 80 } accept\nip saddr 10.0.0.1 tcp dport 80 drop\nip saddr 10.0.0.2 tcp dport 80 drop',
    '',
    [4],
  ],
  [
    'a negated concatenation',
    'ip saddr . tcp dport != { 10.0.0.1 . 22 } accept\nip saddr 10.0.0.1 tcp dport 22 drop\nip protocol tcp drop',
    '',
    [4],
  ],
  [
    'a verdict map',
    'tcp dport vmap { 22 : accept, 80 : jump c }\ntcp dport 22 drop\ntcp dport 80 drop',
    'chain c { }',
    [3],
  ],
  ['a map with one live entry', 'tcp dport 22 drop\ntcp dport vmap { 22 : accept, 80 : drop }', '', []],
  ['any flag, and all flags', 'tcp flags == syn accept\ntcp flags syn drop\ntcp flags syn / syn,ack drop', '', [4]],
  [
    'the next header, which may be an extension',
    'ip6 nexthdr icmpv6 accept\nicmpv6 type mld-listener-query accept',
    '',
    [],
  ],
  ['a rate limit', 'tcp dport 22 limit rate 5/minute burst 3 packets accept\ntcp dport 22 drop', '', []],
  [
    'what we do not model',
    'fib saddr . iif oif missing drop\nvxlan ip saddr 10.0.0.1 accept\nct original ip saddr 10.0.0.1 accept\nip saddr 10.0.0.1 drop',
    '',
    [],
  ],
  ['a chain without a name', 'tcp dport 22 jump {\naccept\n}\ntcp dport 22 drop', '', [5]],
  ['a chain that nothing calls', 'accept', 'chain spare { drop; }', [4]],
])('shadowed: %s', (_, rules, rest, dead) => {
  expect(deadLines(input(rules, rest))).toEqual(dead);
});

test('accept ends only its own chain, and drop ends all', () => {
  const text = `table ip t {\n${base('late', 'input', 10, 'tcp dport 22 drop\ntcp dport 23 accept')}${base('early', 'input', 'filter - 5', 'tcp dport 23 drop\naccept')}}`;
  expect(deadLines(text)).toEqual([4]);
  expect(verdictOn(text, 'tcp and dport=22', 'DROP', { chain: 'early' })).toBe('holds');
  expect(verdictOn(text, 'tcp and dport=22', 'ACCEPT', { chain: 'early', table: 't' })).toBe('holds');
});

test('chains of one priority may come in either order', () => {
  const text = `table ip t {\n${base('a', 'input', 0, 'tcp dport 22 drop')}${base('b', 'input', 0, 'tcp dport 22 reject')}}`;
  expect([deadLines(text), verdictOn(text, 'tcp and dport=22', 'DROP')]).toEqual([[], 'undecided']);
});

test('NAT runs at its own priority, and only the first chain that translates counts', () => {
  const nat = (name, priority, to) => base(name, 'prerouting', priority, `tcp dport { 80, 8080 } dnat to ${to}`, 'nat');
  const text = `table ip t {\n${nat('a', 50, '10.0.0.1:80')}${nat('b', 60, '10.0.0.2')}${base('f', 'prerouting', 0, 'ip daddr 10.0.0.1 tcp dport 80 drop')}}`;
  expect(verdictOn(text, 'tcp and dport=8080 and state=NEW', 'DROP')).toBe('holds');
});

test('notrack does nothing after conntrack', () => {
  const at = (priority) => input('ct state untracked accept', base('p', 'prerouting', priority, 'notrack'));
  expect(
    ['raw', 'mangle'].map((priority) => verdictOn(at(priority), 'state=NEW', 'ACCEPT', { chain: 'INPUT' })),
  ).toEqual(['holds', 'fails']);
});

test('an ingress chain sees only its device, and frames that are not IP', () => {
  const text = `table netdev t {\n${base('edge', 'ingress device eth0', 0, 'meta protocol { ip, ip6 } drop\naccept')}}`;
  expect([
    deadLines(text),
    verdictOn(text, 'in=eth0', 'DROP', { chain: 'INPUT' }),
    verdictOn(text, 'in=eth1', 'ACCEPT', { chain: 'INPUT' }),
  ]).toEqual([[], 'holds', 'holds']);
});

const LISTED = input(
  'ip saddr { 10.0.0.0/8, 192.0.2.1 } tcp dport 22 accept\nct state established,related accept',
  '',
  'ip',
);
const match = (left, right, op = '==') => ({ match: { op, left, right } });
const JSON_FORM = {
  nftables: [
    { metainfo: {} },
    { table: { family: 'ip', name: 't' } },
    { chain: { family: 'ip', table: 't', name: 'input', type: 'filter', hook: 'input', prio: 0, policy: 'drop' } },
    ...[
      [match({ ct: { key: 'state' } }, ['established', 'related'], 'in'), { accept: null }],
      [
        match(
          { payload: { protocol: 'ip', field: 'saddr' } },
          { set: [{ prefix: { addr: '10.0.0.0', len: 8 } }, '192.0.2.1'] },
        ),
        match({ payload: { protocol: 'tcp', field: 'dport' } }, 22),
        { accept: null },
      ],
      [match({ ct: { key: 'state' } }, 'related', 'in'), { drop: null }],
    ].map((expr, handle) => ({ rule: { family: 'ip', table: 't', chain: 'input', handle, expr } })),
  ],
};

test.each(
  Object.entries({
    JSON: JSON.stringify(JSON_FORM),
    'commands and variables':
      'flush ruleset\ndefine net = 10.0.0.0/8\ndefine all = { $net,\n 192.0.2.1, }\nadd table t\nadd chain t input { type filter hook input priority filter; policy drop; }\nadd rule t input drop\nflush chain t input\nadd rule t input ct state { related, established } accept\ninsert rule t input ip saddr $all \\\n tcp dport ssh log prefix "a; }" accept',
    'a script':
      "#!/bin/sh\nPORT=22\nnft add table ip t\nnft add chain ip t c '{ type filter hook input priority 0 ; policy drop ; }'\nnft add rule ip t c ip saddr { 10.0.0.0/8, 192.0.2.1 } tcp dport $PORT accept\nsudo nft 'add rule ip t c ct state related,established accept'",
    iptables:
      '-P INPUT DROP\n-A INPUT -m state --state RELATED,ESTABLISHED -j ACCEPT\n-A INPUT -s 10.0.0.0/8,192.0.2.1 -p tcp --dport 22 -j ACCEPT',
  }),
)('the same rules as %s are equivalent, and differ from others', (_, text) => {
  expect([compared(LISTED, text), compared(LISTED.replace('22', '23'), text)]).toEqual(['equivalent', 'different']);
});

test('rules on one line of JSON are told apart', () => {
  const found = shadowed(parseRules(JSON.stringify(JSON_FORM), 'f'));
  expect(found).toMatchObject({
    rules: 3,
    shadowed: [{ id: 'handle 2', text: 'ct state related drop', blockers: [{ id: 'handle 0' }] }],
  });
});

test('a migration keeps a rate limit and a test for local addresses, and a lost negation shows', () => {
  const iptables =
    '-P INPUT DROP\n-A INPUT -m addrtype --dst-type LOCAL -p udp ! --dport 53 -m limit --limit 5/min -j ACCEPT';
  const nft = (not) =>
    input(`fib daddr type local udp dport ${not} 53 limit rate 5/minute burst 5 packets accept`, '', 'ip');
  expect([compared(iptables, nft('!=')), compared(iptables, nft(''))]).toEqual(['equivalent', 'undecided']);
});

test('a file with an include has no sure verdict, and its chains may be called', () => {
  const text = `include "more.nft"\n${input('ip saddr $admins accept', 'chain spare { drop; }')}`;
  expect([deadLines(text), verdictOn(text, 'udp', 'DROP')]).toEqual([[], 'undecided']);
});

test('engines get the matches of its base chains', () => {
  expect(matchesOf(parseRules(LISTED, 'f')).count).toBe(3);
});

test.each([
  [input('tcp dport 99999 accept'), /f:2: .*99999/],
  [input('ip saddr 10.0.0.300 accept'), /f:2: .*10.0.0.300/],
  [input('ip saddr $nobody accept'), /f:2: .*\$nobody.*not defined/],
  [input('tcp dport accept'), /f:2: expected a value/],
  [input('jump nowhere'), /f:2: .*part of/],
  [input('jump a', 'chain a { jump a; }'), /f:4: chain cycle/],
  [input('accept').slice(0, -1), /cut off/],
  [JSON.stringify(JSON_FORM, null, 1).slice(0, -40), /f:\d+: .*cut off/],
  [
    `define a0 = { 1, 2 }\n${Array.from({ length: 40 }, (_, i) => `define a${i + 1} = { $a${i}, $a${i} }`).join('\n')}`,
    /more than \d+ elements/,
  ],
])('bad input is refused with its line: %#', (text, message) => {
  expect(() => deadLines(text)).toThrow(message);
});
