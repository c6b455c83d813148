// Rule sets of nftables, against the kernel, and against nft's own printouts of them as text and as JSON.
import type { Random } from '../../engines/shared/elements/random.js';
import { checkHosts } from './netfilter.js';
import { some } from './samples.js';
import { run, type Tally } from './tally.js';

const PRIORITIES = ['raw', '-200', 'mangle', 'dstnat', '-10', 'filter', '0', 'filter + 10', 'security', '100', '200'];
const HOOKS = ['prerouting', 'input', 'input', 'forward', 'forward', 'output', 'output', 'postrouting'];
const DECLARATIONS = [
  'set hosts { type ipv4_addr; flags interval; elements = { 192.0.2.1, 203.0.113.2-203.0.113.3 } }',
  'set pairs { type ipv4_addr . inet_service; elements = { 192.0.2.1 . 22, 192.0.2.2 . http } }',
  'set later { type ipv4_addr; flags dynamic; }',
  'map servers { type inet_service : ipv4_addr; elements = { 80 : 203.0.113.2, 22 : 203.0.113.1 } }',
  'set flood { type ipv4_addr; flags dynamic; limit rate over 1/hour burst 1 packets; }',
  'set tiny { type inet_service; flags dynamic; size 1; }',
  'set six { type ipv6_addr; flags dynamic; }',
  'set owners { typeof meta skuid; elements = { 0 } }',
  'map nobody { type ipv4_addr : verdict; }',
  'limit slow { rate 1/hour burst 2 packets; }',
  'quota little { until 100 bytes; }',
  'counter total { }',
];
const MARKING = [
  'meta mark set 1',
  'meta mark set meta mark | 2',
  'meta mark set mark and 2',
  'meta mark set meta mark ^ 1',
  'meta mark set ip saddr map { 192.0.2.1 : 1, 192.0.2.3 : 3 }',
];
const TRANSLATIONS: Readonly<Record<string, readonly string[]>> = {
  prerouting: [
    'dnat IP to 203.0.113.2',
    'meta l4proto tcp dnat IP to 203.0.113.1:80',
    'meta l4proto udp redirect to :80',
    'redirect',
    'dnat IP to tcp dport map @servers',
  ],
  output: ['dnat IP to 203.0.113.2-203.0.113.3', 'dnat IP to udp dport map { 22 : 203.0.113.4 }'],
  input: ['snat IP to 192.0.2.1'],
  postrouting: ['snat IP to 192.0.2.2', 'masquerade'],
};

/** Tests and statements that we model in part, or not at all. nft refuses some of them in some places. */
const OTHERS = [
  ...['', '!= '].flatMap((not) => [
    `ct mark ${not}0`,
    `ct mark ${not}1`,
    `meta skuid ${not}0`,
    `meta skuid ${not}@owners`,
    `ip dscp ${not}cs0`,
    `ip saddr ${not}@flood`,
    `fib daddr type ${not}local`,
    `fib daddr type ${not}{ unicast, broadcast }`,
    `ct status & dnat ${not || '== '}dnat`,
    `numgen inc mod 2 ${not || '== '}0`,
    `ether saddr ${not}02:00:00:00:00:01`,
  ]),
  ...[
    'ct status dnat',
    'ct status snat',
    'ct direction original',
    'ct original ip daddr 198.51.100.1',
    'ct count over 1',
  ],
  ...['tcp option maxseg missing', 'meta length 40', 'meta pkttype host', 'ip ttl 33', 'socket transparent 0'],
  ...[
    'fib saddr . iif oif missing',
    'numgen random mod 2 < 2',
    'ip6 saddr ::1',
    'icmp type echo-request',
    '@th,16,16 80',
  ],
  ...[
    'limit rate 1/hour burst 2 packets',
    'limit name "slow"',
    'quota over 100 bytes',
    'quota name "little"',
    'log level debug',
  ],
  ...['counter name "total"', 'counter name ip saddr map { 192.0.2.1 : "total" }', 'continue', 'flow add @fast'],
  ...['add @later { ip daddr }', 'delete @later { ip daddr }', 'update @flood { ip saddr }', 'add @six { ip6 saddr }'],
  ...['add @tiny { udp sport }', 'meter few { ip saddr limit rate 1/hour burst 1 packets }'],
  ...['tcp option maxseg size set 1400', 'ip ttl set 33', 'ip dscp set cs1', 'meta priority set 1:10', 'ct zone set 1'],
  ...['ct mark set 1', 'ct mark set meta mark', 'meta mark set ct mark', 'meta mark set meta skuid', 'meta mark set 3'],
  ...['meta mark set numgen inc mod 2', 'meta mark set numgen inc mod 2 map { 0 : 1, 1 : 2 }'],
  ...['meta mark set meta mark map { 0 : 1, 1 : 2 }', 'meta mark set jhash tcp sport mod 2'],
  ...['ip saddr set 192.0.2.2', 'udp dport set 80', '@th,16,16 set 22', 'tproxy ip to :99', 'ip saddr vmap @nobody'],
  ...['udp dport vmap { 22 : accept, 80 : continue }', 'meta mark vmap { 0 : continue, 1 : drop, * : return }'],
];
const OTHER_ENDINGS = [
  'queue num 1 bypass',
  'queue num 1',
  'numgen inc mod 2 vmap { 0 : accept, 1 : drop }',
  'continue',
  '',
];
const OTHER_CALLS = [
  'numgen inc mod 2 vmap { 0 : jump one, 1 : goto two }',
  'numgen inc mod 3 vmap { 0 : jump one, 1 : jump two }',
  'meta mark vmap { 0 : continue, 1 : jump one } meta mark set 1',
  'ip saddr . th dport vmap { 192.0.2.1 . 22 : jump one, 192.0.2.0/24 . 1-1024 : accept }',
];
/** Commands that change what stands before them. */
const AFTERTHOUGHTS = [
  'add table ip t { flags dormant; }',
  'add table ip t',
  'add chain inet t f0 { policy drop; }',
  'flush chain inet t one',
  'insert rule ip t f1 ip saddr $clients drop',
  'delete element inet t hosts { 192.0.2.1 }',
  'add element ip t pairs { 192.0.2.3 . 8080 }',
];

function randomTests(random: Random, family: string): string[] {
  const not = (): string => (random.chance(0.25) ? '!= ' : '');
  const transport = random.pick(['tcp', 'udp']);
  const tests = [
    `ip saddr ${not()}${random.pick(['192.0.2.1', '192.0.2.2/31', '$clients', '{ 192.0.2.3, $clients }', '@hosts', '192.0.2.2-192.0.2.9'])}`,
    `ip daddr ${random.pick([`${not()}198.51.100.1`, `${not()}@hosts`, '& 255.255.255.1 == 203.0.113.1', '> 203.0.113.2', `${not()}@later`])}`,
    `${random.pick(['iifname', 'oifname'])} ${not()}${random.pick(['eth0', '"eth1"', '"eth*"', '{ eth1, eth2 }'])}`,
    `meta mark ${random.pick([`${not()}1`, '& 1 == 1', 'and 2 != 0', '{ 0, 3 }', '< 2'])}`,
    `ct state ${random.pick(['new', '!= new', 'new,untracked', '{ established, invalid }', '! new,related', '!= { new, untracked }'])}`,
    random.pick([
      `${transport} dport ${not()}${random.pick(['22', 'http', '1-1023', '{ 22, 8000-9000 }', '$web'])}`,
      `${transport} dport ${random.pick(['< 80', '>= 80'])}`,
      `ip saddr . ${transport} dport ${not()}${random.pick(['@pairs', '{ 192.0.2.2/31 . 1-80, 192.0.2.1 . 8080 }'])}`,
      `meta l4proto { tcp, udp } th dport ${not()}80`,
      `ip protocol ${not()}${transport}`,
      `tcp flags ${random.pick(['syn', '== syn', '!= syn', 'ack,rst', '& (syn | ack) == syn', 'syn / syn,ack', '! syn'])}`,
    ]),
    ...(family === 'inet' ? [`meta nfproto ${random.pick(['ipv4', 'ipv6'])}`] : []),
    ...(random.chance(0.2) ? ['fib daddr type local'] : []),
  ];
  const chosen = some(random, tests, 0.2);
  // nft refuses a rule that asks for two families.
  return chosen.some((test) => test.endsWith('ipv6')) ? chosen.filter((test) => !/^ip /.test(test)) : chosen;
}

/** A counter before the last statement shows whether the kernel came that far. A map may still miss, so it gets none. */
function randomRule(random: Random, family: string, ending: string, line: number, unmodelled: number): string {
  const tests = randomTests(random, family).filter(
    (test) => !(/\b(tcp|udp|ip|icmp)\b|IP/.test(ending) && /\b(tcp|udp|ipv6)\b/.test(test)),
  );
  while (random.chance(unmodelled)) tests.splice(random.below(tests.length + 1), 0, random.pick(OTHERS));
  const last = ending.replace('IP ', family === 'inet' ? 'ip ' : '');
  return [...tests, /map|l4proto|icmp|reset/.test(last) ? last : `counter ${last}`, `comment "L${line}"`].join(' ');
}

function randomHost(random: Random): string {
  const lines = ['flush ruleset', 'define clients = { 192.0.2.1, 192.0.2.2 }', 'define web = { 80, 8080 }'];
  const unmodelled = random.pick([0.05, 0.2, 0.45]);
  const addChain = (family: string, head: string, endings: readonly string[]): void => {
    lines.push(head, ...(random.chance(0.1) ? ['redefine web = 22'] : []));
    for (let left = random.below(4); left > 0; left--)
      lines.push(
        randomRule(
          random,
          family,
          random.pick(random.chance(unmodelled / 4) ? OTHER_ENDINGS : endings),
          lines.length + 1,
          unmodelled,
        ),
      );
    lines.push('}');
  };
  for (const family of ['ip', 'inet']) {
    const anywhere = ['accept', 'drop', 'return', ...MARKING.slice(0, 2 + random.below(4)), 'meta mark set 2 accept'];
    const calls = [
      'jump one',
      'goto two',
      'meta mark set 1 jump two',
      'tcp dport vmap { 22 : accept, 80 : jump one, 8080 : jump two }',
      'meta mark vmap { 0 : jump one, 1 : jump two, 2 : return }',
      random.pick(OTHER_CALLS),
    ];
    lines.push(`table ${family} t {`, ...DECLARATIONS, 'flowtable fast { hook ingress priority 0; }');
    for (const name of ['one', 'two']) addChain(family, `chain ${name} {`, anywhere);
    for (let i = 0; i < 3; i++) {
      const hook = random.pick(HOOKS);
      const policy = random.chance(0.15) ? 'drop' : 'accept';
      const more =
        hook === 'prerouting'
          ? ['notrack']
          : hook === 'postrouting'
            ? []
            : ['reject', 'reject with icmp host-prohibited', 'meta mark set 1 reject with tcp reset'];
      addChain(
        family,
        `chain f${i} { type filter hook ${hook} priority ${random.pick(PRIORITIES).replace('dstnat', '-100')}; policy ${policy};`,
        [...anywhere, ...calls, ...more],
      );
    }
    for (const hook of some(random, Object.keys(TRANSLATIONS), 0.4))
      addChain(family, `chain n${hook} { type nat hook ${hook} priority ${random.pick(['-100', '0', '100'])};`, [
        'accept',
        ...TRANSLATIONS[hook]!,
        ...TRANSLATIONS[hook]!,
      ]);
    lines.push('}');
  }
  if (random.chance(0.2)) {
    lines.push('table netdev t {', ...DECLARATIONS);
    lines.push(
      'chain edge { type filter hook ingress device eth0 priority 0;',
      'ip saddr @hosts tcp dport 22 drop',
      'udp dport 80 meta mark set 2',
      '}',
      '}',
    );
  }
  return `${[...lines, ...some(random, AFTERTHOUGHTS, 0.1)].join('\n')}\n`;
}

export function checkNftables(count: number, random: Random, tally: Tally): void {
  const hosts = checkHosts('nft', count, () => randomHost(random), random, tally);
  // The tunnels are gone by now, and a chain for a missing device cannot be loaded.
  for (const text of hosts.filter((host, i) => i % 4 === 0 && !host.includes('netdev'))) {
    run('nft -f -', text);
    // nft 1.0.6 breaks off its JSON at a dormant table.
    const commands = ['nft list ruleset', ...(text.includes('dormant') ? [] : ['nft -j list ruleset'])];
    for (const command of commands)
      tally.withinLimits(() => tally.sameRules(text, run(command), command), `${command} of\n${text}`);
  }
}
