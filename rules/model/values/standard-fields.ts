import { setField } from '../../../engines/shared/elements/fields.js';
import type { Field } from '../../../engines/shared/elements/types.js';
import { addressField } from './addresses.js';
import { interfaceField } from './interfaces.js';

export const STATES: readonly string[] = ['NEW', 'ESTABLISHED', 'RELATED', 'INVALID', 'UNTRACKED'];

/** The fields that formats share, by the name that they have in every format. */
export const STANDARD_FIELDS = {
  src: addressField('src', 32),
  dst: addressField('dst', 32),
  proto: { name: 'proto', type: 'disjoint_ranges', bits: 8, notation: 'protocol' },
  sport: { name: 'sport', type: 'disjoint_ranges', bits: 16, notation: 'port' },
  dport: { name: 'dport', type: 'disjoint_ranges', bits: 16, notation: 'port' },
  state: setField('state', STATES),
  in: interfaceField('in', []),
  out: interfaceField('out', []),
  vlan: { name: 'vlan', type: 'disjoint_ranges', bits: 12 },
} as const satisfies Record<string, Field>;

/** What firewalls test after the ports. */
export const TRANSPORT_FIELDS: readonly Field[] = [
  { name: 'flags', type: 'tbv', bits: 6, notation: 'hex' },
  { name: 'icmp_type', type: 'disjoint_ranges', bits: 8 },
  { name: 'icmp_code', type: 'disjoint_ranges', bits: 8 },
];

/** 1 in every fragment but the first. Only files that test it have this field. */
export const FRAGMENT: Field = { name: 'fragment', type: 'optional', bits: 1 };

export function standardField(name: string): Field | undefined {
  return Object.values<Field>(STANDARD_FIELDS).find((field) => field.name === name);
}

const ALIASES: Readonly<Record<string, string>> = {
  src: 'source srcip sourceip ipsrc nwsrc srcaddr sourceaddress saddr',
  dst: 'destination dest dstip destip destinationip ipdst nwdst dstaddr destinationaddress daddr prefix network cidr',
  proto: 'protocol nwproto ipproto',
  sport: 'srcport sourceport tpsrc sports',
  dport: 'dstport destport destinationport tpdst dports port',
  state: 'ctstate',
  in: 'iif iniface ininterface inport',
  out: 'oif outiface outinterface',
  in_port: 'in',
  flags: 'tcpflags',
  eth_type: 'dltype ethertype',
  eth_src: 'dlsrc',
  eth_dst: 'dldst',
  src6: 'ipv6src',
  dst6: 'ipv6dst',
};

export function squashed(name: string): string {
  return name.toLowerCase().replace(/[\s_.-]/g, '');
}

/** Which of `names` a person means, whatever the letter case, spacing or usual synonym. */
export function resolveFieldName(typed: string, names: readonly string[]): string | undefined {
  const key = squashed(typed);
  return names.find((name) => squashed(name) === key) ?? names.find((name) => ALIASES[name]?.split(' ').includes(key));
}
