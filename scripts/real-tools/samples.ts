// Seeded rules in many spellings, and packets that come near them. Addresses are from the documentation ranges.
import type { Random } from '../../engines/shared/elements/random.js';

export type Family = 4 | 6;

const PORTS = [21, 22, 23, 53, 80, 443, 1023, 1024, 65535];
const FLAGS = ['SYN', 'ACK', 'FIN', 'RST'];

export const some = (random: Random, items: readonly string[], share: number): string[] =>
  items.filter(() => random.chance(share));
const host = (random: Random, family: Family): string =>
  family === 4 ? `192.0.2.${1 + random.below(15)}` : `2001:db8::${(1 + random.below(15)).toString(16)}`;

function network(random: Random, family: Family): string {
  const masks =
    family === 4
      ? ['', '/28', '/29', '/30', '/255.255.255.252', '/255.255.255.5']
      : ['', '/124', '/125', '/126', '/ffff::5'];
  return host(random, family) + random.pick(masks);
}

function transport(random: Random, family: Family, not: () => string): string {
  const port = () => random.pick(['ssh', 'http', '53', '443', '20:23', ':1023', '1024:']);
  const list = () => random.pick(['22,80', 'domain,https', '20:23,443,1024:65535']);
  const ports = () =>
    random.pick([
      `${not()}--dport ${port()}`,
      `${not()}--source-port ${port()} ${not()}--destination-port ${port()}`,
      `-m multiport ${not()}${random.pick(['--dports', '--sports', '--ports'])} ${list()}`,
    ]);
  const icmp =
    family === 4 ? ['icmp', '--icmp-type', '8', '3/3', 'any'] : ['icmpv6', '--icmpv6-type', '128', '1/4', 'no-route'];
  return random.pick([
    '',
    `${not()}-p ${random.pick(['tcp', 'UDP', '6', '17', icmp[0]])}`,
    `-p ${random.pick(['tcp', 'udp'])} ${ports()}`,
    `--protocol tcp ${ports()}`,
    `-p tcp ${not()}${random.pick(['--syn', `--tcp-flags SYN,ACK ${random.pick(['SYN', 'ACK', 'NONE'])}`, '--tcp-flags ALL SYN,ACK'])}`,
    `-p ${icmp[0]} ${not()}${icmp[1]} ${random.pick([...icmp.slice(2), 'echo-request', 'port-unreachable', 'destination-unreachable'])}`,
  ]);
}

/** Each rule's comment is its line, so that the kernel's counters can name it. */
export function randomFirewall(random: Random, family: Family): string {
  const chains = ['OUTPUT', 'one', 'two'];
  const lines = ['*filter', `:OUTPUT ${random.pick(['ACCEPT', 'DROP'])} [0:0]`, ':one - [0:0]', ':two - [0:0]'];
  const not = () => (random.chance(0.25) ? '! ' : '');
  // An address of the family in every file, since `-S` does not say which it is.
  lines.push(`-A OUTPUT -s ${host(random, family)}`);
  for (const [i, chain] of chains.entries()) {
    for (let count = 3 + random.below(6); count > 0; count--) {
      const range = family === 4 ? '192.0.2.3-192.0.2.11' : '2001:db8::3-2001:db8::b';
      const tests = [
        `${not()}${random.pick(['-s', '--src', '--source'])} ${network(random, family)}`,
        `${not()}-d ${network(random, family)}`,
        `${not()}-o ${random.pick(['eth0', 'eth1', 'eth+', 'e+', 'tun+'])}`,
        `-m iprange ${not()}--dst-range ${range}`,
      ];
      const calls = chains.slice(i + 1).flatMap((callee) => [`-j ${callee}`, `--goto ${callee}`]);
      const target = random.pick(['-j ACCEPT', '--jump ACCEPT', '-j DROP', '-j DROP', '-j RETURN', '', ...calls]);
      const comment = `-m comment --comment "L${lines.length + 1} \\"-j DROP\\" ! -s it's"`;
      lines.push(
        [`-A ${chain}`, ...some(random, tests, 0.35), transport(random, family, not), comment, target]
          .filter(Boolean)
          .join(' '),
      );
    }
  }
  return [...lines, 'COMMIT', ''].join('\n');
}

export function randomPacket(random: Random, family: Family): Record<string, string | number> {
  const proto = random.pick([6, 6, 17, family === 4 ? 1 : 58]);
  const header = { src: host(random, family), dst: host(random, family), out: random.pick(['eth0', 'eth1']), proto };
  if (proto !== 6 && proto !== 17) {
    return {
      ...header,
      icmp_type: random.pick(family === 4 ? [0, 3, 8] : [1, 128, 129]),
      icmp_code: random.pick([0, 3, 4]),
    };
  }
  const flags = some(random, FLAGS, 0.4).reduce((sum, flag) => sum + { FIN: 1, SYN: 2, RST: 4, ACK: 16 }[flag]!, 0);
  return { ...header, sport: random.pick(PORTS), dport: random.pick(PORTS), ...(proto === 6 ? { flags } : {}) };
}

export function randomFlows(random: Random): string {
  const flows = Array.from({ length: 25 }, (_, i) => {
    const tests = [
      `in_port=${random.pick(['1', '2', 'LOCAL'])}`,
      `dl_dst=${random.pick(['02:00:00:00:00:0A', '01:00:00:00:00:00/01:00:00:00:00:00'])}`,
      random.pick([
        'dl_vlan=5',
        'dl_vlan=0xffff',
        'vlan_tci=0x1000/0x1000',
        'dl_vlan=7,dl_vlan_pcp=3',
        'vlan_tci=0x0000/0x1fff',
      ]),
      `${random.pick(['nw_src', 'ip_dst', 'nw_dst'])}=${network(random, 4)}`,
      `ipv6_dst=${network(random, 6)}`,
      `${random.pick(['tp_dst', 'tp_src'])}=${random.pick(['80', '0x50/0xfff0', '010'])}`,
      `tcp_flags=${random.pick(['+syn-ack', 'syn|ack', '0x2/0x2'])}`,
      `metadata=${random.pick(['0x10/0xf0', '5'])}`,
      `reg1=${random.below(3)}/0x3`,
      `ct_state=${random.pick(['+trk+new', '-trk'])}`,
    ];
    const shorthand = random.pick(['', 'ip', 'tcp', 'tcp', 'udp', 'arp', 'tcp6', 'ipv6', 'dl_type=0x0800,nw_proto=6']);
    const action = random.pick([
      'drop',
      '',
      'output:1',
      '2',
      'CONTROLLER',
      'normal',
      'output:1,output:2',
      'goto_table:2',
    ]);
    const head = [random.chance(0.3) ? 'table=1' : 'table=0', i === 0 ? '' : `priority=${32750 + 2 * i + 1}`];
    return [...head, shorthand, ...some(random, tests, 0.2), `actions=${action}`]
      .filter(Boolean)
      .join(random.pick([',', ' ']));
  });
  return `${flows.join('\n')}\n`;
}
