import { exactly } from '../../../engines/shared/elements/ternary.js';
import type { Ternary } from '../../../engines/shared/elements/types.js';
import { InputError, quoted } from '../../rules/input-error.js';
import { unknownName } from '../../rules/nearest.js';
import { parseCNumber } from '../../rules/values/numbers.js';
import { portName, splitItems } from './actions.js';
import { ARP, hasPrerequisites, IPV4, IPV6, OVS_FIELD_NAMES, parseTest, RARP } from './fields.js';

export interface Flow {
  table: string;
  priority: number;
  inPort?: string;
  readonly tests: Map<string, Ternary>;
  readonly unmodelled: Map<string, string>;
  /** Fields whose test is dropped for want of a prerequisite. */
  readonly dropped: string[];
  readonly actions: string;
}

const DEFAULT_PRIORITY = 32768;
const SHORTHANDS = new Map<string, readonly [bigint, bigint?]>([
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
  /^(tun_\w+|ct_\w+|nd_\w+|mpls_\w+|nsh_\w+|nsp|nsi|nshc\d|x+reg\d+|conj_id|(ip|nw)_frag|ipv6_label|actset_output|in_port_oxm|packet_type|skb_priority|recirc_id|dp_hash|vlan_tci\d)$/;

function readItem(flow: Flow, item: string): void {
  const [, typed = '', text] = /^([^=:]*)(?:[=:](.*))?$/.exec(item)!;
  const key = typed.toLowerCase();
  const shorthand = SHORTHANDS.get(key);
  if (NOT_A_TEST.test(key) || (text === '*' && OVS_FIELD_NAMES.includes(key))) return;
  if (shorthand && text === undefined) {
    flow.tests.set('eth_type', exactly(shorthand[0], 16));
    if (shorthand[1] !== undefined) flow.tests.set('proto', exactly(shorthand[1], 8));
  } else if (!text) {
    throw OVS_FIELD_NAMES.includes(key)
      ? new InputError(`${key} lacks its value`)
      : unknownName('field', typed, [...SHORTHANDS.keys(), ...OVS_FIELD_NAMES]);
  } else if (key === 'table') {
    flow.table = /^\d+$/.test(text) ? `${parseCNumber(text, 8, key)}` : text;
  } else if (key === 'priority') {
    flow.priority = Number(parseCNumber(text, 16, key));
  } else if (key === 'in_port') {
    flow.inPort = portName(text);
  } else {
    const test = parseTest(key, text);
    if (test) setBits(flow.tests, ...test);
    else if (UNMODELLED.test(key)) flow.unmodelled.set(key, text);
    else throw unknownName('field', typed, OVS_FIELD_NAMES);
  }
}

/** A field given twice takes its later value, but the parts of the VLAN tag add up. */
function setBits(tests: Map<string, Ternary>, name: string, bits: Ternary): void {
  const before = name === 'vlan_tci' ? tests.get(name) : undefined;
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
  // With the "present" bit clear there is no tag, and all its bits are zero.
  if (tag && tag.mask & ~tag.value & 0x1000n) tests.set('vlan_tci', { value: 0n, mask: 0x1000n });
  for (const name of tests.keys()) {
    if (!hasPrerequisites(name, tests.get('eth_type')?.value, tests.get('proto')?.value)) flow.dropped.push(name);
  }
  for (const name of flow.dropped) tests.delete(name);
  return flow;
}
