import { exactly, masked } from '../../../engines/shared/elements/ternary.js';
import type { Field, Notation, Ternary } from '../../../engines/shared/elements/types.js';
import { InputError, quoted } from '../../model/input-error.js';
import { parseMac, parseNetwork } from '../../model/values/addresses.js';
import { nameTable } from '../../model/values/names.js';
import { parseCNumber } from '../../model/values/numbers.js';
import { TCP_FLAGS } from '../../model/values/parse-value.js';

export const [IPV4, ARP, RARP, IPV6] = [0x800n, 0x806n, 0x8035n, 0x86ddn];

/** Each field with its width, its notation, and Open vSwitch's names for it. The first eight are in every layout. */
const SPECS: readonly (readonly [string, number, Notation | undefined, string])[] = [
  ['eth_src', 48, 'mac', 'dl_src eth_src'],
  ['eth_dst', 48, 'mac', 'dl_dst eth_dst'],
  ['eth_type', 16, 'hex', 'dl_type eth_type'],
  ['src', 32, 'ipv4', 'nw_src ip_src arp_spa'],
  ['dst', 32, 'ipv4', 'nw_dst ip_dst arp_tpa'],
  ['proto', 8, 'protocol', 'nw_proto ip_proto arp_op'],
  ['sport', 16, 'port', 'tp_src tcp_src udp_src sctp_src icmp_type icmpv6_type'],
  ['dport', 16, 'port', 'tp_dst tcp_dst udp_dst sctp_dst icmp_code icmpv6_code'],
  ['src6', 128, 'ipv6', 'ipv6_src'],
  ['dst6', 128, 'ipv6', 'ipv6_dst'],
  ['flags', 12, 'hex', 'tcp_flags'],
  ['vlan_tci', 16, 'hex', 'vlan_tci'],
  ['nw_tos', 8, undefined, 'nw_tos'],
  ['nw_ecn', 2, undefined, 'nw_ecn ip_ecn'],
  ['nw_ttl', 8, undefined, 'nw_ttl'],
  ['arp_sha', 48, 'mac', 'arp_sha'],
  ['arp_tha', 48, 'mac', 'arp_tha'],
  ['metadata', 64, 'hex', 'metadata'],
  ['tun_id', 64, 'hex', 'tun_id tunnel_id'],
  ['pkt_mark', 32, 'hex', 'pkt_mark'],
  ['ct_state', 8, 'hex', 'ct_state'],
  ['ct_zone', 16, undefined, 'ct_zone'],
  ['ct_mark', 32, 'hex', 'ct_mark'],
  ['ct_label', 128, 'hex', 'ct_label'],
  ...Array.from({ length: 16 }, (_, i) => [`reg${i}`, 32, 'hex', `reg${i}`] as const),
];

export const FIELDS: readonly Field[] = SPECS.map(([name, bits, notation]) => ({ name, type: 'tbv', bits, notation }));
export const ALWAYS_PRESENT = 8;

const BY_OVS_NAME = new Map(SPECS.flatMap(([, , , names], i) => names.split(' ').map((name) => [name, FIELDS[i]!])));
const FLAG_NAMES = new Map([
  ['flags', TCP_FLAGS],
  ['ct_state', nameTable('new=1 est=2 rel=4 rpl=8 inv=16 trk=32 snat=64 dnat=128')],
]);
export const VLAN_PRESENT = 0x1000n;

export const OVS_FIELD_NAMES: readonly string[] = [...BY_OVS_NAME.keys(), 'dl_vlan', 'in_port', 'priority', 'table'];

export function fieldNamed(name: string): Field | undefined {
  return BY_OVS_NAME.get(name) ?? FIELDS.find((field) => field.name === name);
}

/** `+syn-ack` tests those flags alone; `syn|ack` tests all. */
function parseFlags(text: string, names: ReadonlyMap<string, number>, bits: number): Ternary {
  let value = 0n;
  let mask = 0n;
  for (const item of text.split(/\||(?=[+-])/)) {
    const flag = parseCNumber(item.replace(/^[+-]/, '').replace(/^\[(\w+)\]$/, '0x$1'), bits, 'flag', names);
    mask |= flag;
    if (!item.startsWith('-')) value |= flag;
  }
  return /^[+-]/.test(text) ? masked(value, mask) : exactly(value, bits);
}

export function parseMasked(text: string, bits: number, parse: (part: string) => bigint): Ternary {
  const [value, mask, ...rest] = text.split('/');
  if (rest.length > 0) throw new InputError(`${quoted(text)} has more than one mask`);
  return mask === undefined ? exactly(parse(value!), bits) : masked(parse(value!), parse(mask));
}

/** The field that `key=text` tests, and the bits that it fixes. Undefined for a key that we do not model. */
export function parseTest(key: string, text: string): [string, Ternary] | undefined {
  const number = (bits: number, part = text): bigint => parseCNumber(part, bits, key);
  switch (key) {
    case 'dl_vlan':
      return ['vlan_tci', number(16) === 0xffffn ? exactly(0n, 16) : masked(VLAN_PRESENT | number(12), 0x1fffn)];
    case 'dl_vlan_pcp':
    case 'vlan_pcp':
      return ['vlan_tci', masked(VLAN_PRESENT | (number(3) << 13n), 0xf000n)];
    case 'vlan_vid':
      return ['vlan_tci', parseMasked(text, 13, (part) => number(13, part))];
    case 'nw_tos':
      return ['nw_tos', masked(number(8), 0xfcn)];
    case 'ip_dscp':
      return ['nw_tos', masked(number(6) << 2n, 0xfcn)];
  }
  const field = BY_OVS_NAME.get(key);
  if (field === undefined) return undefined;
  const { name, bits, notation } = field;
  const flagNames = FLAG_NAMES.get(name);
  if (flagNames && !/^\d/.test(text)) return [name, parseFlags(text, flagNames, bits)];
  if (notation === 'ipv4' || notation === 'ipv6') return [name, parseNetwork(text, notation === 'ipv4' ? 32 : 128)];
  return [name, parseMasked(text, bits, notation === 'mac' ? parseMac : (part) => number(bits, part))];
}

/** Whether a flow with this EtherType and protocol may test the field. Open vSwitch drops the test otherwise. */
export function hasPrerequisites(name: string, ethType: bigint | undefined, proto: bigint | undefined): boolean {
  const isIp = ethType === IPV4 || ethType === IPV6;
  const isArp = ethType === ARP || ethType === RARP;
  if (name === 'src' || name === 'dst') return ethType === IPV4 || isArp;
  if (name === 'src6' || name === 'dst6') return ethType === IPV6;
  if (name === 'proto') return isIp || isArp;
  if (name === 'sport' || name === 'dport')
    return isIp && [6n, 17n, 132n, ethType === IPV4 ? 1n : 58n].includes(proto!);
  if (name === 'flags') return isIp && proto === 6n;
  return name.startsWith('nw_') ? isIp : !name.startsWith('arp_') || isArp;
}
