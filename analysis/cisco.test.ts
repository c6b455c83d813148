import { expect, test } from 'vitest';
import { compared, deadLines, verdictOn } from './testing/ask.js';

/** The first entry is on line 2. */
const list = (...entries: string[]) => ['ip access-list extended A', ...entries.map((entry) => ` ${entry}`)].join('\n');

test.each([
  [
    'a wildcard with a gap',
    list('permit ip 10.0.0.0 0.0.2.255 any', 'deny ip host 10.0.1.9 any', 'deny ip host 10.0.2.9 any'),
    [4],
  ],
  ['sequence numbers', list('20 deny tcp any any eq www', '10 permit tcp any any lt 81'), [2]],
  [
    'port tests',
    list('permit udp any any neq 53', 'deny udp any any eq domain bootps', 'deny udp any gt 5 any range 1 99'),
    [4],
  ],
  ['established', list('permit tcp any any established', 'deny tcp any any rst', 'deny tcp any any syn'), [3]],
  [
    'ICMP names',
    list('permit icmp any any unreachable', 'deny icmp any any packet-too-big', 'deny icmp any any echo'),
    [3],
  ],
  [
    'what we do not model',
    list('permit ip any any time-range DAY', 'deny ip any any fragments', 'evaluate R', 'deny ip any any log'),
    [],
  ],
  ['an entry that is taken out', list('10 permit ip any any', '20 deny ip any any', 'no 10'), []],
  [
    'separate numbered lists',
    'access-list 1 permit any\naccess-list 101 deny ip any any\naccess-list 1 deny 10.0.0.1',
    [3],
  ],
  ['NX-OS', 'ip access-list A\n  10 permit ip 10.0.0.0/8 any\n  20 deny tcp 10.1.0.0/16 any eq 22', [3]],
  [
    'show access-lists',
    'R1#show access-lists\nStandard IP access list 1\n    10 permit 10.0.0.0, wildcard bits 0.0.0.255 (5 matches)\n    20 deny   10.0.0.7\nR1#',
    [4],
  ],
  [
    'IPv6 beside IPv4',
    `${list('deny ip any any')}\nipv6 access-list A\n permit icmp any any\n deny icmp any any echo-request\n deny ipv6 any any`,
    [5],
  ],
  [
    "IOS's groups, which have netmasks",
    `${list('permit object-group S object-group N any', 'deny tcp host 10.0.0.9 any eq 80', 'deny udp host 10.0.0.9 any eq 80')}\nobject-group network N\n group-object M\nobject-group network M\n 10.0.0.0 255.255.255.0\nobject-group service S\n tcp eq www\n icmp echo`,
    [3],
  ],
  [
    "NX-OS's groups, which have wildcards",
    'ip access-list A\n  10 permit tcp addrgroup N any portgroup P\n  20 deny tcp host 10.0.0.9 any eq 81\nobject-group ip address N\n  10 10.0.0.0 0.0.0.255\nobject-group ip port P\n  10 range 80 90',
    [3],
  ],
  [
    'a whole configuration',
    `hostname R1\nbanner motd #\naccess-list 1 permit any\n#\naccess-list 1 deny any\nmac access-list extended M\n permit any any\nroute-map R permit 10\n match ip address 1\n!\n${list('deny ip any any', 'permit ip any any')}\nline vty 0 4`,
    [13],
  ],
])('shadowed: %s', (_, text, dead) => {
  expect(deadLines(text)).toEqual(dead);
});

test('what no entry permits is denied, under either name', () => {
  const text = list('permit tcp any any eq 22');
  expect(['deny', 'DROP', 'permit'].map((action) => verdictOn(text, 'udp', action))).toEqual([
    'holds',
    'holds',
    'fails',
  ]);
});

test('two files with one list each are compared whatever it is called', () => {
  const older = 'access-list 1 permit 10.0.0.0 0.0.0.255';
  expect(['0.0.0.255', '0.0.0.127'].map((mask) => compared(older, list(`permit ip 10.0.0.0 ${mask} any`)))).toEqual([
    'equivalent',
    'different',
  ]);
});

test.each([
  ['access-list OUT extended permit tcp 10.0.0.0 255.0.0.0 any eq 22', /f:1: .*ASA/],
  ['access-list 101 permit ip 10.0.0.0 255.0.0.0 any', /f:1: .*netmask.*ASA/],
  [list('permit tcp any any', 'permti ip any any'), /f:3: .*mistyped/],
  [`${list('permit tcp any any')}\neq 80`, /f:3: .*wrapped/],
  [list('permit tcp any any eq wwww'), /f:2: .*wwww/],
  [list('permit ip any'), /f:2: .*cut off/],
  [list('10 permit ip any any', '10 deny ip any any'), /f:3: .*already used/],
  [`${list('permit ip object-group N any')}\nobject-group network N\n group-object N`, /holds itself/],
])('bad input is refused with its line: %#', (text, message) => {
  expect(() => deadLines(text)).toThrow(message);
});

test.each([
  ['gt 1023', [1024, 65535]],
  ['lt 1023', [0, 1022]],
  ['neq 1023', [0, 1022, 1024, 65535]],
  ['range 1022 1023', [1022, 1023]],
  ['eq 0 1024', [0, 1024]],
])('%s takes just its own ports', (ports, taken) => {
  const isTaken = (port) =>
    verdictOn(`access-list 100 permit tcp any any ${ports}`, `tcp and dport=${port}`, 'permit') === 'holds';
  expect([0, 1022, 1023, 1024, 65535].filter(isTaken)).toEqual(taken);
});

test.each([
  ['ip access-list extended A\n frobnicate\n permit ip any any', /f:2: "frobnicate" is not an entry/],
  ['object-group network G\n no host 10.0.0.1', /f:2: there is no entry/],
  ['ip access-list extended A\n permit ip any any\nexit\nno 10', /f:4: .*cannot be followed/],
  ['ip access-list extended A\n permit tcp any any eq 22 frobnicate', /f:2: "frobnicate" is neither a port/],
])('no line of a list is lost: %j', (text, message) => {
  expect(() => deadLines(text)).toThrow(message);
});

test('a group can lose a numbered member, or go altogether', () => {
  const text =
    'object-group ip address G\n 10 host 10.0.0.1\n 20 10.1.0.0 0.0.255.255\nip access-list A\n permit ip addrgroup G any\n';
  const answers = ['', 'object-group ip address G\n no 20', 'no object-group ip address G'].map((edit) =>
    verdictOn(text + edit, 'src=10.1.2.3', 'permit'),
  );
  expect(answers).toEqual(['holds', 'fails', 'undecided']);
});

test.each([
  ['time-range T\n periodic daily 8:00 to N:00\nip access-list extended A\n permit ip any any time-range T', '9', '10'],
  ['ip access-list extended A\n permit tcp any any N', 'reflect R', ''],
  ['ip access-list A\n fragments N\n permit tcp any any', 'deny-all', 'permit-all'],
])('%j is the same only with the same N', (text, one, two) => {
  expect([one, two].map((own) => compared(text.replace('N', one), text.replace('N', own)))).toEqual([
    'equivalent',
    'undecided',
  ]);
});
