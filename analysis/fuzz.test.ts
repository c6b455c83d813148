// Damaged files must be answered or refused, and never crash. Set FUZZ_RUNS for a longer search.
import { expect, test } from 'vitest';
import { Random } from '../engines/shared/elements/random.js';
import { shadowed } from '../library/analyses.js';
import { parseRules } from '../library/rules.js';
import { InputError } from '../rules/model/input-error.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 150);
const payload = (protocol, field) => ({ payload: { protocol, field } });
const rule = (...expr) => ({ rule: { family: 'inet', table: 't', chain: 'c', expr } });

const SEEDS = {
  nftables: `define web = { 80, 443 }
table inet t {
  set s { type ipv4_addr . inet_service; flags interval; elements = { 10.0.0.0/8 . 22-23 } }
  map m { type ifname : verdict; elements = { "eth0" : jump d, "lo" : jump e, * : drop } }
  chain d { tcp flags & (syn | ack) == syn meta mark set mark or 1 return; }
  chain e { ip6 saddr != fe80::/10 icmpv6 type echo-request limit rate 5/second reject with icmpx admin-prohibited; }
  chain c { type filter hook input priority filter + 1; policy drop;
    ct state established,related counter log prefix "x" accept
    ip saddr . tcp dport @s accept
    iifname vmap @m
  }
  chain n { type nat hook prerouting priority -100;
    tcp dport $web dnat ip to 10.0.0.1:8080
    dnat ip to udp dport map { 53 : 10.0.0.2 }
  }
}`,
  'nftables JSON': JSON.stringify(
    {
      nftables: [
        { table: { family: 'inet', name: 't' } },
        {
          set: {
            family: 'inet',
            table: 't',
            name: 's',
            elem: [{ prefix: { addr: '10.0.0.0', len: 8 } }, { range: ['1.1.1.1', '1.1.1.9'] }],
          },
        },
        { chain: { family: 'inet', table: 't', name: 'c', type: 'nat', hook: 'output', prio: 0, policy: 'accept' } },
        rule(
          { match: { op: '!=', left: payload('ip', 'saddr'), right: '@s' } },
          { dnat: { family: 'ip', addr: '10.0.0.1', port: 80 } },
        ),
        rule({ vmap: { key: payload('tcp', 'dport'), data: { set: [[22, { drop: null }]] } } }),
        rule(
          { mangle: { key: { meta: { key: 'mark' } }, value: { '|': [{ meta: { key: 'mark' } }, 1] } } },
          { reject: { type: 'icmp', expr: 'host-prohibited' } },
        ),
      ],
    },
    null,
    1,
  ),
  listing: `Chain INPUT (policy DROP 0 packets, 0 bytes)
 pkts bytes target prot opt in out source destination
 0 0 c tcp -- eth0 * 10.0.0.0/8 0.0.0.0/0 tcp dpts:22:23 flags:0x17/0x02 /* a */ state NEW
 0 0 MARK icmp -- * * 0.0.0.0/0 0.0.0.0/0 icmptype 8 MARK set 0x1
Chain c (1 references)
 pkts bytes target prot opt in out source destination
 0 0 REJECT all -- * * 0.0.0.0/0 0.0.0.0/0 limit: avg 1/sec burst 5 reject-with tcp-reset`,
  script: `IPT="iptables -w"
NET=10.0.0.0/8
$IPT -N c; $IPT -A c -s "$NET" -j DROP
$IPT -I INPUT 1 -p tcp \\
  --dport 22 -j c
ip6tables -t nat -A OUTPUT -j ACCEPT 2>/dev/null || true
$IPT -R c 1 -j ACCEPT
$IPT -D c -j ACCEPT && $IPT -E c d
$IPT -X`,
  cisco: `hostname R1
object-group network N
 10.0.0.0 255.0.0.0
 range 1.1.1.1 1.1.1.9
access-list 1 permit 10.0.0.0 0.0.2.255 log
ip access-list extended A
 10 permit tcp object-group N eq 1 2 host 1.1.1.1 range www 90 established
 20 deny icmp any any echo dscp ef
 no 20
ipv6 access-list B
 permit udp 2001:db8::/32 any neq 53 sequence 5`,
  'route -n': `Destination Gateway Genmask Flags Metric Ref Use Iface
0.0.0.0 10.0.0.1 0.0.0.0 UG 600 0 0 wlan0
10.9.0.0 - 255.255.0.0 ! 0 - 0 -
fe80::/64 [::] U 256 1 0 eth1`,
};
const ODD = [
  '',
  '-1',
  '0',
  '99999999999',
  '{',
  '}',
  '"',
  '\\',
  '\n',
  '__proto__',
  'constructor',
  '::',
  '*',
  '$x',
  '@s',
  'null',
  '[]',
  '{}',
  ',',
  '.',
  '-',
];

function damaged(text: string, random: Random): string {
  const pieces = text.match(/[\w.]+|\s+|./gs);
  const words = [...pieces.keys()].filter((i) => pieces[i].trim() !== '');
  for (let edits = 1 + random.below(3); edits > 0; edits--)
    pieces[random.pick(words)] = random.chance(0.4) ? random.pick(ODD) : pieces[random.pick(words)];
  return (random.chance(0.1) ? pieces.slice(0, random.below(pieces.length)) : pieces).join('');
}

test.each(Object.entries(SEEDS))('%s', (_, seed) => {
  const random = new Random(2019);
  expect(shadowed(parseRules(seed, 'f')).rules).toBeGreaterThan(0);
  for (let run = 0; run < RUNS; run++) {
    const text = damaged(seed, random);
    try {
      shadowed(parseRules(text, 'f'), { timeout: 20 });
    } catch (error) {
      expect(error instanceof InputError && error.file === 'f', `${error.stack}\n${text}`).toBe(true);
    }
  }
});
