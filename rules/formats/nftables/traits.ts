// What the statements and fields of nftables can do, where we do not model them in full. Only what stands here is relied
// on: any other statement may do anything, and reading any other field may end the rule.

import { PROTOCOLS } from '../../model/values/names.js';
import { SOCKET } from '../netfilter/effects.js';
import { type Family, FIELDS } from './fields.js';
import type { Statement } from './syntax.js';

export type Power =
  /** It leaves the packet's fields alone, and the rule goes on. */
  | 'passes'
  /** It leaves them alone, but may end the rule. */
  | 'may end'
  /** The same, depending on how many packets have come to it. */
  | 'counts'
  /** It changes the mark, and the rule goes on. */
  | 'marks'
  /** It may mark the packet, or take it where the file does not tell. */
  | 'may take'
  | 'anything';

/** By a statement's keyword, by `xt` with its kind and name, or by `set` with the field that is written. */
const POWERS: readonly (readonly [RegExp, Power])[] = [
  [/^(counter|log|last|comment|xt match comment)$/, 'passes'],
  [/^(limit|quota|ct count)$/, 'counts'],
  [/^(flow|counter map|map|xt match .*)$/, 'may end'],
  [/^(queue|tproxy|synproxy|fwd|dup|xt target (NFQUEUE|TPROXY|SYNPROXY|TEE))$/, 'may take'],
  [
    /^xt target ((NF|U)?LOG|TRACE|AUDIT|CHECKSUM|CLASSIFY|TCPMSS|TCPOPTSTRIP|TOS|DSCP|ECN|TTL|HL|(CONN)?SECMARK)$/,
    'passes',
  ],
  [/^xt target (MARK|CONNMARK|HMARK|SET)$/, 'marks'],
  [/^set meta (priority|nftrace|pkttype|secmark|broute)$/, 'passes'],
  [/^set ct (mark|label|event|helper|timeout|secmark|(original |reply )?zone)$/, 'passes'],
  [/^set (ip6? (dscp|ecn|ttl|hoplimit|id|flowlabel|checksum)|(tcp|udp) checksum|tcp window)$/, 'passes'],
  [/^set (tcp option .*|ct expectation|ether [sd]addr|vlan (id|pcp|dei|cfi))$/, 'may end'],
];

export function powerOf(statement: Extract<Statement, { is: 'other' | 'xt' | 'change' }>): Power {
  if (statement.is === 'change' && FIELDS.has(statement.field)) return 'passes';
  const name =
    statement.is === 'other'
      ? statement.keyword
      : statement.is === 'xt'
        ? `xt ${statement.kind} ${statement.name}`
        : `set ${statement.field}`;
  return POWERS.find(([pattern]) => pattern.test(name))?.[1] ?? 'anything';
}

/** The packets that have a field. For all others, a statement that mentions it ends the rule. */
export interface Needs {
  readonly family?: Family;
  readonly protocol?: number;
  readonly connection?: boolean;
}

const FAMILY_OF: Readonly<Record<string, Family>> = { ip: 4, icmp: 4, igmp: 4, ip6: 6, icmpv6: 6, arp: null };

export function needsOf(field: string): Needs {
  const header = field.split(' ')[0]!;
  // Options and chunks have a check of their own, which a test for a missing one passes.
  const isTransport = /^(tcp|udp|udplite|sctp|dccp|icmp|icmpv6|igmp|esp|ah) (?!option|chunk)/.test(field);
  return {
    family: Object.hasOwn(FAMILY_OF, header) ? FAMILY_OF[header] : undefined,
    protocol: isTransport ? PROTOCOLS.get(header) : undefined,
    connection: header === 'ct' && field !== 'ct state',
  };
}

const HEADER_OF_REPLY = new Map<string | undefined, string>([
  ['tcp reset', 'tcp'],
  ['icmp', 'ip'],
  ['icmpv6', 'ip6'],
]);

/** nft puts the test that a rejection needs at the very front of its rule. It is given as a field with the same needs. */
export function neededAtFront(statement: Statement): string[] {
  const header = statement.is === 'reject' && HEADER_OF_REPLY.get(statement.type);
  return header ? [`${header} reject`] : [];
}

const ALWAYS_READABLE =
  /^((ip6?|tcp|udp|icmp(v6)?) (?!option)[\w-]+|ct (mark|status|direction)|meta (length|priority|cpu|random|pkttype|time|day|hour)|(numgen|fib) .*)$/;

/** Whether every packet that meets a field's needs has a value for it. A packet need not have a socket, say. */
export const isAlwaysReadable = (field: string): boolean => FIELDS.has(field) || ALWAYS_READABLE.test(field);

/** Of the fields that we do not model, those that stay as they are for a packet, as long as these others do. */
export function steadyWhile(field: string): string[] | undefined {
  if (field.startsWith('fib ')) return ['src', 'dst', 'in', 'out', 'mark'];
  if (/^meta (skuid|skgid|cgroup)$/.test(field)) return [SOCKET];
  return /^(ip6? (dscp|ecn|flowlabel)|ct mark|tcp window)$/.test(field) ? [] : undefined;
}

/** Stands among the states that rules change, if some rule may change any. */
export const ANY_STATE = 'any state';

/** The state outside our layout that a field is part of, by the names that iptables rules use. */
export function stateOf(field: string): string | undefined {
  if (field === 'ct mark') return 'connmark';
  if (field.startsWith('ct ')) return field === 'ct label' ? 'connlabel' : 'conntrack';
  if (field.startsWith('tcp option')) return 'tcp options';
  if (/^ip6? (dscp|ecn)$/.test(field)) return 'tos';
  return /^(ip ttl|ip6 hoplimit)$/.test(field) ? 'ttl' : FIELDS.has(field) ? undefined : field;
}
