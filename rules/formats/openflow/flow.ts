import { exactly } from '../../../engines/shared/elements/ternary.js';
import type { Ternary } from '../../../engines/shared/elements/types.js';
import { InputError, quoted } from '../../model/input-error.js';
import { unknownName } from '../../model/nearest.js';
import { parseCNumber } from '../../model/values/numbers.js';
import { portName, splitItems } from './actions.js';
import { ARP, hasPrerequisites, IPV4, IPV6, OVS_FIELD_NAMES, RARP, VLAN_PRESENT } from './fields.js';
import { parseTests } from './places.js';

export interface Flow {
  table: string;
  priority: number;
  inPort?: string;
  conjunction?: number;
  /** The timeout by which it may be gone. */
  timeout?: string;
  readonly tests: Map<string, Ternary>;
  readonly unmodelled: Map<string, string>;
  /** Fields whose test is dropped for want of a prerequisite. */
  readonly dropped: string[];
  readonly actions: string;
}

const DEFAULT_PRIORITY = 32768;
export const SHORTHANDS = new Map<string, readonly [bigint, bigint?]>([
  ['ip', [IPV4]],
  ['ipv4', [IPV4]],
  ['icmp', [IPV4, 1n]],
  ['tcp', [IPV4, 6n]],
  ['udp', [IPV4, 17n]],
  ['sctp', [IPV4, 132n]],
  ['ipv6', [IPV6]],
  ['ip6', [IPV6]],
  ['icmp6', [IPV6, 58n]],
  ['tcp6', [IPV6, 6n]],
  ['udp6', [IPV6, 17n]],
  ['sctp6', [IPV6, 132n]],
  ['arp', [ARP]],
  ['rarp', [RARP]],
  ['mpls', [0x8847n]],
  ['mplsm', [0x8848n]],
]);
const NOT_A_TEST =
  /^(cookie|duration|n_(offload_)?(packets|bytes)|(idle|hard)_(timeout|age)|importance|send_flow_rem|check_overlap|reset_counts|no_(packet|byte)_counts|out_port|out_group|add|eth)$/;
const UNMODELLED =
  /^(tun_\w+|ct_\w+|nd_\w+|mpls_\w+|nsh_\w+|nsp|nsi|nshc\d|(ip|nw)_frag|ipv6_label|actset_output|skb_priority|recirc_id|dp_hash|vlan_tci\d)$/;

function readItem(flow: Flow, item: string): void {
  const [, typed = '', text] = /^([^=:]*)(?:[=:](.*))?$/.exec(item)!;
  const key = typed.toLowerCase();
  const shorthand = SHORTHANDS.get(key);
  if (/^(idle|hard)_timeout$/.test(key) && Number(text) > 0) flow.timeout = item;
  if (NOT_A_TEST.test(key) || (text === '*' && OVS_FIELD_NAMES.includes(key))) return;
  if (shorthand && text === undefined) {
    flow.tests.set('eth_type', exactly(shorthand[0], 16));
    if (shorthand[1] !== undefined) flow.tests.set('proto', exactly(shorthand[1], 8));
  } else if (!text) {
    throw OVS_FIELD_NAMES.includes(key)
      ? new InputError(`${key} lacks its value`)
      : unknownName('field', typed, [...SHORTHANDS.keys(), ...OVS_FIELD_NAMES]);
  } else if (key === 'table') {
    flow.table = /^\d+$/.test(text) ? `${parseCNumber(text, 8, key)}` : text.replaceAll('"', '');
  } else if (key === 'priority') {
    flow.priority = Number(parseCNumber(text, 16, key));
  } else if (key === 'conj_id') {
    flow.conjunction = Number(parseCNumber(text, 32, key));
  } else if (key === 'packet_type') {
    // A packet without an Ethernet header has its EtherType here, and meets the same prerequisites.
    const type = /^\(1,\s*(\w+)\)$/.exec(text)?.[1];
    if (type !== undefined) flow.tests.set('eth_type', exactly(parseCNumber(type, 16, key), 16));
    flow.unmodelled.set(key, text);
  } else if (key === 'in_port' || key === 'in_port_oxm') {
    flow.inPort = portName(text);
  } else {
    const tests = parseTests(key, text);
    if (tests) for (const test of tests) setBits(flow.tests, ...test);
    else if (UNMODELLED.test(key)) flow.unmodelled.set(key, text);
    else throw unknownName('field', typed, OVS_FIELD_NAMES);
  }
}

/** A field given twice takes its later value, but the parts of the VLAN tag and of a register add up. */
function setBits(tests: Map<string, Ternary>, name: string, bits: Ternary): void {
  const before = name === 'vlan_tci' || name.startsWith('reg') ? tests.get(name) : undefined;
  tests.set(name, before ? { value: (before.value & ~bits.mask) | bits.value, mask: before.mask | bits.mask } : bits);
}

export function parseFlow(text: string): Flow {
  const found = /(^|[\s,])actions?\s*=/i.exec(text);
  if (!found) throw new InputError(`${quoted(text)} has no actions=: is the line cut off?`);
  const flow: Flow = {
    table: '0',
    priority: DEFAULT_PRIORITY,
    tests: new Map(),
    unmodelled: new Map(),
    dropped: [],
    actions: text.slice(found.index + found[0].length),
  };
  for (const item of splitItems(text.slice(0, found.index))) readItem(flow, item);
  const { tests } = flow;
  const tag = tests.get('vlan_tci');
  // With the "present" bit clear there is no tag, and all its bits are zero. A flow that wants one set matches nothing.
  if (tag && tag.mask & VLAN_PRESENT && tag.value === 0n) tests.set('vlan_tci', { value: 0n, mask: 0x1000n });
  for (const name of tests.keys()) {
    if (!hasPrerequisites(name, tests.get('eth_type')?.value, tests.get('proto')?.value)) flow.dropped.push(name);
  }
  for (const name of flow.dropped) tests.delete(name);
  return flow;
}
