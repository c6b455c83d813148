import fc from 'fast-check';
import { expect, test } from 'vitest';
import { query, shadowed } from '../../library/analyses.js';
import { parseRules } from '../../library/rules.js';

const FIREWALL = parseRules('-A FORWARD -i eth0 -j ACCEPT', 'f');

test.each([
  ['any', 'all traffic'],
  ['tcp and src=198.51.100.7 and dport=22', 'tcp from 198.51.100.7 to port 22'],
  ['udp and dst=10.0.0.0/8,192.0.2.1 and sport=1024-65535', 'udp from port 1024-65535 to 10.0.0.0/8 or 192.0.2.1'],
  [
    'not src=10.0.0.0/8 and in!=eth0',
    'traffic from addresses other than 10.0.0.0/8 (in on an interface other than eth0)',
  ],
  ['dst=10.0.0.0/8 and not dst=10.1.2.0/24', 'traffic to 10.0.0.0/8 but not 10.1.2.0/24'],
  ['src=10.0.0.0/255.0.255.0', 'traffic from 10.0.0.0/255.0.255.0'],
  // Four vectors can leave as little as a sixteenth, and eight prefixes can be one vector.
  ['src=128.0.0.0/1,64.0.0.0/2,32.0.0.0/3,0.0.0.1/0.0.0.1', 'traffic from addresses other than 0.0.0.0/224.0.0.1'],
  ['src=10.0.1.0/255.255.241.0', 'traffic from 10.0.1.0/255.255.241.0'],
  ['flags=0x2/0x12 and state=NEW', 'tcp (flags SYN without ACK; state NEW)'],
  ['not (tcp and dport=22)', 'all traffic, except tcp to port 22'],
  ['(tcp and dport=80) or (udp and dport=53)', 'tcp to port 80; and udp to port 53'],
  ['tcp and dport=1,3,5,7,9,11,13,15,17,19', 'some tcp'],
])('%s is told as "%s" by every engine', (expression, words) => {
  for (const engine of ['intervals', 'bdd', 'sharp-pec'] as const)
    expect(query(FIREWALL, expression, { engine }).traffic).toBe(words);
});

test('an example is in its set, and has only the fields of its protocol', () => {
  const test = fc.constantFrom(
    'tcp',
    'udp',
    'icmp',
    'dport=0-22',
    'icmp_type=0',
    'flags=0x2/0x2',
    'src=0.0.0.0/1',
    'state=NEW',
    'proto=47',
  );
  const literal = fc.tuple(fc.constantFrom('', 'not '), test).map((words) => words.join(''));
  const property = fc.property(fc.array(literal, { minLength: 1, maxLength: 4 }), (literals) => {
    const expression = literals.join(' and ');
    const { example } = query(FIREWALL, expression, { engine: 'intervals' });
    fc.pre(example !== null);
    const { proto, src, sport, dport, flags, icmp_type, state } = example;
    const hasPorts = /^(tcp|udp|sctp|dccp|udplite)$/.test(proto);
    const isIcmp = /icmp/.test(proto);
    expect([
      hasPorts || `${sport}${dport}` === '00',
      isIcmp || icmp_type === '0',
      proto === 'tcp' || flags === '0x0',
      src !== '0.0.0.0',
    ]).not.toContain(false);
    const own = [
      hasPorts && `dport=${dport}`,
      isIcmp && `icmp_type=${icmp_type}`,
      proto === 'tcp' && `flags=${flags}`,
    ].filter(Boolean);
    expect(
      query(FIREWALL, [`proto=${proto} and src=${src} and state=${state}`, ...own, `not (${expression})`].join(' and '))
        .packets,
    ).toBe('0');
  });
  fc.assert(property, { seed: 2019, numRuns: 60 });
});

test.each([
  ['another verdict', '-A INPUT -j ACCEPT\n-A INPUT -j DROP', 'conflict', [1]],
  [
    'the same verdict, after a rule that takes a part',
    '-A INPUT -p udp -j ACCEPT\n-A INPUT -j DROP\n-A INPUT -j DROP',
    'redundant',
    [2],
  ],
  [
    'the same verdict, which gets none of its packets',
    '-A INPUT -p tcp -s 0.0.0.0/1 -j ACCEPT\n-A INPUT -p tcp ! -s 0.0.0.0/1 -j ACCEPT\n-A INPUT -j DROP\n-A INPUT -p tcp -j DROP',
    'conflict',
    [1, 2],
  ],
  ['what its chain would do', '-N no\n-A no -j DROP\n-A INPUT -j DROP\n-A INPUT -j no', 'redundant', [3]],
  ['a synonym', 'dport,action\nany,deny\n22,drop', 'redundant', [2]],
  ['a better metric', 'default dev a metric 1\ndefault dev b metric 2', 'redundant', [1]],
  ['the same prefix', '10.0.0.0/8 a\n10.0.0.0/8 b', 'redundant', [1]],
  ['a later flow', 'priority=1,tcp,actions=drop\npriority=1,tcp,actions=output:1', 'conflict', [2]],
  ['itself', '-A INPUT -s 10.0.0.1 -m iprange --src-range 10.0.0.2-10.0.0.3 -j DROP', 'unused', []],
])('a rule that is hidden by %s', (_, text, severity, lines) => {
  const last = shadowed(parseRules(text, 'f')).shadowed.at(-1);
  expect([last.severity, last.blockers.map(({ line }) => line), last.text]).toEqual([
    severity,
    lines,
    text.split('\n')[last.line - 1],
  ]);
});

test('an example does not come from the address that it goes to', () => {
  const rules = parseRules('-A INPUT -s 198.51.100.0/24 -j DROP', 'rules');
  const { example } = query(rules, 'src=198.51.100.0/24', { chain: 'INPUT' });
  expect(example).toMatchObject({ src: '198.51.100.3', dst: '198.51.100.1' });
});
