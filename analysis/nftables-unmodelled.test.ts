// What the nftables reader does not model must never support a sure answer.
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { query, shadowed } from '../library/analyses.js';
import { parseRules, readRules } from '../library/rules.js';
import { compared, deadLines, verdictOn } from './testing/ask.js';

const INPUT = { chain: 'INPUT' };
/** The first rule is on line 2. */
const input = (rules, rest = '') =>
  `table inet t { chain c { type filter hook input priority 0; policy drop;\n${rules}\n}\n${rest}\n}`;
const SETS = 'set s { type ipv4_addr; flags dynamic; }; set few { type ipv4_addr; size 9; }; chain a { }; chain b { }';

test.each([
  ...[
    'counter name "n"',
    'log prefix "x" flags tcp options',
    'last',
    'continue',
    'notrack',
    'meta mark set 1',
    'ct mark set 1',
  ].map((own) => [own, true]),
  ...[
    'meta priority set 1:a',
    'xt match "comment"',
    'xt target "LOG"',
    'xt target "MARK"',
    'meta mark set numgen random mod 2',
  ].map((own) => [own, true]),
  ...['numgen random mod 2 < 2', 'numgen inc mod 2 offset 5 != 4', 'meta mark set meta length'].map((own) => [
    own,
    true,
  ]),
  ...[
    'ip ttl set 1',
    'tcp window set 1',
    'tcp option maxseg size set 1',
    'ether daddr set 02:00:00:00:00:01',
    'ct expectation set "e"',
  ].map((own) => [own, false]),
  ...[
    'meta mark set ct mark',
    'meta mark set meta skuid',
    'meta mark set ip saddr map { 10.0.0.1 : 1 }',
    'flow add @f',
  ].map((own) => [own, false]),
  ...[
    'add @s { meta mark }',
    'delete @s { ip saddr }',
    'set add ip saddr @s',
    'meter m { ip saddr limit rate 1/second }',
  ].map((own) => [own, false]),
  ...[
    'limit name "l"',
    'quota 1 mbytes',
    'ct count 5',
    'counter name ip saddr map @s',
    'xt match "set"',
    'tproxy to :1',
    'frobnicate 3',
  ].map((own) => [own, false]),
  ...['numgen random mod 3 < 2', '@nh,8,8 set 1', 'vxlan vni 1'].map((own) => [own, false]),
])('after %s, every packet goes on: %s', (statement, goesOn) => {
  expect(deadLines(input(`${statement} accept\ndrop`, SETS))).toEqual(goesOn ? [3] : []);
});

test.each([
  ['add @s { ip saddr } accept', 'src=10.0.0.1', 'ACCEPT', 'holds'],
  ['add @s { ip saddr } accept', 'src=2001:db8::1', 'DROP', 'holds'],
  ['add @s { ip saddr : tcp dport } accept', 'udp', 'DROP', 'holds'],
  ['add @few { ip saddr } accept', 'src=10.0.0.1', 'ACCEPT', 'undecided'],
  ['add @s { ip saddr limit rate 1/second } accept', 'src=10.0.0.1', 'ACCEPT', 'undecided'],
  ['meta mark set ct mark accept', 'state=NEW', 'ACCEPT', 'holds'],
  ['meta mark set ct mark accept', 'state=INVALID', 'DROP', 'holds'],
  ['tcp option maxseg size set 1 accept', 'udp', 'DROP', 'holds'],
  ['tcp option maxseg missing accept', 'udp', 'DROP', 'undecided'],
  ['numgen random mod 2 vmap { 0 : accept, 1 : accept }', 'any', 'ACCEPT', 'holds'],
  ['numgen random mod 2 offset 1 vmap { 0 : drop, 1-2 : accept }', 'any', 'ACCEPT', 'holds'],
  ['numgen random mod 3 vmap { 0 : accept, 1 : accept }', 'any', 'ACCEPT', 'undecided'],
  ['numgen random mod 2 vmap { 0 : continue, 1 : accept }', 'any', 'ACCEPT', 'undecided'],
  ['numgen random mod 2 vmap { 0 : jump a, 1 : accept }', 'any', 'ACCEPT', 'undecided'],
  ['numgen random mod 2 == 2 accept', 'any', 'DROP', 'holds'],
  ['meta mark set numgen inc mod 2 map { 0 : 1, 1 : 2 }\nmeta mark { 1, 2 } accept', 'any', 'ACCEPT', 'holds'],
  ['meta mark set numgen inc mod 2 map { 0 : 1, 1 : 2 }\nmeta mark 2 accept', 'any', 'ACCEPT', 'undecided'],
  ['meta mark set meta mark map { 0 : 1, 1 : 2 }\nmeta mark 1 accept', 'mark=0', 'ACCEPT', 'holds'],
  ['meta mark vmap { 0 : continue, 1 : jump a } accept', 'mark=0', 'ACCEPT', 'holds'],
  ['meta mark vmap { 0 : continue, 1 : jump a } accept', 'mark=1', 'DROP', 'holds'],
  ['tcp dport vmap { 1 : drop, * : accept }', 'tcp and dport=2', 'ACCEPT', 'holds'],
  [
    'ip saddr . tcp dport vmap { 10.0.0.1 . 1 : drop, 10.0.0.0/8 . 2 : accept }',
    'tcp and src=10.0.0.1 and dport=2',
    'ACCEPT',
    'holds',
  ],
  [
    'ip saddr . tcp dport vmap { 10.0.0.1 . 2 : drop, 10.0.0.0/8 . 2 : accept }',
    'tcp and src=10.0.0.1 and dport=2',
    'ACCEPT',
    'undecided',
  ],
  ['meta mark set 1 reject with icmpv6 no-route\nmeta mark 1 accept', 'src=10.0.0.1 and mark=0', 'DROP', 'holds'],
  ['@th,16,16 set 22\ntcp dport 22 accept', 'tcp and dport=1', 'DROP', 'undecided'],
  ['xt target "REJECT"', 'any', 'REJECT', 'holds'],
  ['tcp dport 1 counter packets 0 bytes 0 # xt_REJECT', 'tcp and dport=1', 'REJECT', 'holds'],
  ['# match-set s src counter packets 0 bytes 0 accept', 'any', 'DROP', 'undecided'],
  ['# tcp dport 1 counter packets 0 bytes 0 accept\n# xt_set is needed here', 'any', 'DROP', 'holds'],
  ['counter packets 0 bytes 0 # a remark', 'any', 'DROP', 'holds'],
])('%s, for %s', (rules, expression, action, verdict) => {
  expect(verdictOn(input(rules, SETS), expression, action, INPUT)).toBe(verdict);
});

test.each([
  [
    'a socket may be missing',
    'meta skuid @u accept\nmeta skuid != @u accept\ndrop',
    'set u { typeof meta skuid; }',
    [],
  ],
  [
    'an address is not',
    'ip saddr @u accept\nip saddr != @u accept\nip saddr 10.0.0.1 drop',
    'set u { type ipv4_addr; }',
    [4],
  ],
  [
    'a socket may be found on the way',
    'meta skuid 0 accept',
    'chain p { type filter hook prerouting priority 0; meta skuid 0 drop; }',
    [],
  ],
  ['but is the same within a chain', 'meta skuid 0 accept\nmeta skuid 0 drop', '', [3]],
  [
    'a lookup may go through a limit',
    'ip saddr @u accept\nip saddr @u drop',
    'set u { type ipv4_addr; limit rate 1/second; }',
    [],
  ],
  ['a raw write may change any field', 'ip dscp 1 accept\n@nh,8,8 set 4\nip dscp 1 drop', '', []],
  ['an unknown statement may return', 'jump a\ndrop', 'chain a { frobnicate; accept; }', []],
  ['or jump', 'frobnicate vmap { 1 : jump a }', 'chain a { accept; }', []],
])('shadowed: %s', (_, rules, rest, dead) => {
  expect(deadLines(input(rules, rest))).toEqual(dead);
});

test('only a query takes an empty map to stay so, and it says that', () => {
  const text = (flags) => input('ip saddr vmap @m', `map m { type ipv4_addr : verdict; ${flags} }`);
  expect(query(parseRules(text(''), 'f'), 'any', { ...INPUT, expect: 'DROP' })).toMatchObject({
    holds: true,
    assumptions: [expect.stringMatching(/@m is empty/)],
  });
  expect([verdictOn(text('flags timeout;'), 'any', 'DROP', INPUT), deadLines(text(''))]).toEqual(['undecided', []]);
});

test.each([
  ['limit name "l" accept', 'limit l { rate N/second; }'],
  [
    'limit name ip saddr map @m accept',
    'limit l { rate N/second; }; map m { type ipv4_addr : limit; elements = { 10.0.0.1 : "l" } }',
  ],
  ['quota name "q" accept', 'quota q { over N mbytes used 0 bytes; }'],
  ['ip saddr @s accept', 'set s { type ipv4_addr; flags dynamic; elements = { 10.0.0.N } }'],
  ['ip saddr @s accept', 'set s { type ipv4_addr; elements = { 10.0.0.1 timeout Nh } }'],
  ['update @s { ip saddr } accept', 'set s { type ipv4_addr; limit rate N/second; }'],
  ['add @s { ip saddr }\nip saddr @s accept', 'set s { type ipv4_addr; timeout Nm; }'],
  ['ip saddr vmap @m', 'map m { type ipv4_addr : verdict; flags timeout; elements = { 10.0.0.N : accept } }'],
  ['define r = N\nlimit rate $r bytes/second accept', ''],
  ['define q = N\nqueue num $q', ''],
])('%s is the same only with the same %s', (rules, rest) => {
  const [one, two] = ['1', '2'].map((number) => input(rules, rest).replace('N', number));
  expect([compared(one, one.replace('used 0', 'used 7')), compared(one, two)]).toEqual(['equivalent', 'undecided']);
});

test('a limit that no rule names does not matter, and options that nft does not show always may', () => {
  const [plain, hidden] = [
    input('limit name "slow" accept', 'limit slow { rate 1/second; }'),
    input('xt match "multiport" accept'),
  ];
  expect([compared(plain, `${plain}\nadd limit inet t fast { rate 9/second; }`), compared(hidden, hidden)]).toEqual([
    'equivalent',
    'undecided',
  ]);
});

test.each([
  ['add table inet t { flags dormant; }', 'ACCEPT'],
  ['add table inet t { flags dormant; }\ntable inet t { }', 'DROP'],
  ['add chain inet t c { type filter hook input priority 0; }', 'DROP'],
  ['add chain inet t c { policy accept; }', 'ACCEPT'],
  ['delete table inet t', 'ACCEPT'],
  ['insert rule inet t c accept', 'ACCEPT'],
])('after %j, packets meet %s', (commands, action) => {
  expect(verdictOn(`${input('tcp dport 22 drop')}\n${commands}`, 'udp', action, INPUT)).toBe('holds');
});

test('a hook cannot change, and an element of a set of intervals is not simply taken out', () => {
  expect(() => deadLines(`${input('accept')}\nadd chain inet t c { type filter hook output priority 0; }`)).toThrow(
    /f:6: .*line 1/,
  );
  const afterDeleting = (settings) =>
    verdictOn(
      `${input('ip saddr @s accept', `set s { type ipv4_addr; ${settings} }`)}\ndelete element inet t s { 10.0.0.1 }`,
      'src=10.0.0.1',
      'ACCEPT',
      INPUT,
    );
  expect(
    [
      'flags interval; auto-merge; elements = { 10.0.0.0/8, 10.0.0.1 }',
      'flags interval; elements = { 10.0.0.5, 10.0.0.1 }',
      'elements = { 10.0.0.5, 10.0.0.1 }',
    ].map(afterDeleting),
  ).toEqual(['undecided', 'undecided', 'fails']);
});

describe('include', () => {
  const root = mkdtempSync(join(tmpdir(), 'pec-bench-'));
  afterAll(() => rmSync(root, { recursive: true }));
  const write = (name, text) => {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
    return join(root, name);
  };
  const verdict = (rules) => query(rules, 'tcp and dport=22', { ...INPUT, expect: 'ACCEPT' }).verdict;
  const including = (name, options = {}) => readRules(write('host/main.nft', input(`include "${name}"`)), options);
  const outside = write('elsewhere/etc/ssh.nft', 'tcp dport 22 accept');
  write('host/parts/2.nft', '\ufefftcp dport 22 drop\r\n');
  write('host/parts/1.nft', '# first\ntcp dport 22 accept');
  write('host/parts/.0.nft', 'drop');
  symlinkSync(outside, join(root, 'host/link.nft'));

  test("is followed in the file's own folder, in nft's order, and rules keep their own file and line", async () => {
    const rules = await including('parts/*.nft');
    expect(verdict(rules)).toBe('holds');
    expect(shadowed(rules).shadowed).toMatchObject([
      { file: join(root, 'host/parts/2.nft'), line: 1, blockers: [{ file: join(root, 'host/parts/1.nft'), line: 2 }] },
    ]);
  });

  test.each([outside, '../elsewhere/etc/ssh.nft', 'link.nft', 'l*.nft', 'missing.nft', '*.none'])(
    '%s is not read',
    async (name) => {
      expect(verdict(await including(name))).toBe('undecided');
    },
  );

  test.each([
    [outside, 'elsewhere'],
    ['ssh.nft', 'elsewhere/etc'],
    ['/etc/ssh.nft', 'elsewhere'],
    ['/etc/*.nft', 'elsewhere/etc'],
  ])('%s is read with the folder %s named', async (name, folder) => {
    expect(verdict(await including(name, { includeDir: join(root, folder) }))).toBe('holds');
  });

  test('pasted text has no folder, whatever it is called', () => {
    expect(verdict(parseRules(input('include "parts/1.nft"'), join(root, 'host/main.nft')))).toBe('undecided');
  });

  test('a circle, a fault in the included file and too much text are refused', async () => {
    write('host/self.nft', 'include "self.nft"');
    write('host/bad.nft', '\ntcp dport 99999 accept');
    write('host/long.nft', `# ${'x'.repeat(2000)}`);
    await expect(including('self.nft')).rejects.toThrow(/self.nft:1: .*16 deep/);
    await expect(including('bad.nft')).rejects.toThrow(/bad.nft:2: .*99999/);
    await expect(including('long.nft', { maxInputMiB: 0.001 })).rejects.toThrow(/main.nft:2: .*--max-input/);
  });
});

test.each([
  ['', 'holds'],
  ['udp dport set 80', 'undecided'],
  ['udp sport set 80', 'holds'],
])('NAT goes by the connection, and may undo a write to the same end: "%s"', (write, expected) => {
  const rules = parseRules(
    `table ip t { chain n { type nat hook prerouting priority -100;\n${write}\ndnat to 10.0.0.1\n}
    chain f { type filter hook forward priority 0; policy drop;\nip daddr 10.0.0.1 udp dport 1-100 accept\n} }`,
    'nat.nft',
  );
  const answer = query(rules, 'proto=udp and dport=53 and state=NEW', { chain: 'FORWARD', expect: 'ACCEPT' });
  expect(answer.verdict).toBe(expected);
});
