// What the statements of nftables do. Each is carried out as the iptables target that does the same, and takes that
// target's name, so that a rule set and its translation can come out as equivalent.

import { ones } from '../../../engines/shared/elements/ternary.js';
import type { Step } from '../../rules/behaviour.js';
import type { Rule } from '../../rules/rule-set.js';
import { formatAddress, parseNetwork } from '../../rules/values/addresses.js';
import type { Effects, End, Setting } from '../netfilter/effects.js';
import { effectsOf, forgetEnd, READDRESSED, raise, TRANSLATED } from '../netfilter/effects.js';
import { changeMark, forgetMark } from '../netfilter/marks.js';
import type { Family } from './fields.js';
import { FIELDS, ICMP_CODES, ICMP6_CODES, stateOf } from './fields.js';
import { selectorOf } from './selection.js';
import type { Expression, Statement, Translation } from './syntax.js';
import { show, showStatement, spaced } from './syntax.js';
import type { Selector } from './values.js';
import { bitsOf, NOT_MODELLED, NotModelled, numberOf } from './values.js';

export type Action = Effects & Pick<Rule, 'action' | 'flow' | 'target'>;

const PORT: Selector = { ...FIELDS.get('th dport')!, name: 'port' };
/** What `reject with icmpx` sends in each family. */
const IN_EACH_FAMILY: Readonly<Record<string, Record<4 | 6, string>>> = {
  'no-route': { 4: 'net-unreachable', 6: 'no-route' },
  'host-unreachable': { 4: 'host-unreachable', 6: 'addr-unreachable' },
};

function orElse<T>(attempt: () => T, otherwise: () => T): T {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof NotModelled) return otherwise();
    throw error;
  }
}

export function rejection(
  { type, code = 'port-unreachable' }: Extract<Statement, { is: 'reject' }>,
  family: Family,
): Action {
  const codes = family === 6 ? ICMP6_CODES : ICMP_CODES;
  const named = type === 'icmpx' ? code : ([...codes].find(([, number]) => `${number}` === code)?.[0] ?? code);
  const own = (type === 'icmpx' && Object.hasOwn(IN_EACH_FAMILY, code) && IN_EACH_FAMILY[code]![family ?? 4]) || named;
  const reply = family === 6 ? `icmp6-${own.replace('admin', 'adm')}` : `icmp-${own.replace('prot-', 'proto-')}`;
  const option = type === 'tcp reset' ? 'tcp-reset' : own === 'port-unreachable' ? undefined : reply;
  return { action: spaced('REJECT', option && `--reject-with ${option}`), flow: 'stop' };
}

function portsOf(port: Expression): string {
  return (port.is === 'range' ? [port.low, port.high] : [port]).map((own) => numberOf(own, PORT)).join('-');
}

function addressesOf(address: Expression, { bits }: Setting): string {
  const selector = { field: 'dst', name: bits === 32 ? 'ip address' : 'ip6 address' };
  const network =
    address.is === 'value' && /^[\da-f.:]+\/\d+$/i.test(address.text) ? parseNetwork(address.text, bits) : undefined;
  const ends = network
    ? [network.value, network.value | (ones(bits) ^ network.mask)]
    : (address.is === 'range' ? [address.low, address.high] : [address]).map((own) => numberOf(own, selector));
  return ends.map((end) => formatAddress(end, bits)).join('-');
}

function targetOf(
  { name, address: to, port: written, isNetmap }: Translation,
  setting: Setting,
): [string, ...string[]] {
  const [address, port] = to?.is === 'concatenation' ? to.items : [to, written];
  const ports = port && portsOf(port);
  if (name === 'masquerade' || name === 'redirect')
    return [name.toUpperCase(), ...(ports ? ['--to-ports', ports] : [])];
  if (isNetmap && (ports || address?.is !== 'value')) throw NOT_MODELLED;
  if (isNetmap) return ['NETMAP', '--to', show(address!)];
  const addresses = address ? addressesOf(address, setting) : '';
  const text = ports ? `${setting.bits === 128 && address ? `[${addresses}]` : addresses}:${ports}` : addresses;
  return name === 'dnat' ? ['DNAT', '--to-destination', text] : ['SNAT', '--to-source', text];
}

/** `notesIt` is whether another NAT chain follows on some hook, which a translated packet then skips. */
export function translation(statement: Translation, bits: Setting['bits'], notesIt: boolean): Action {
  const end: End = statement.name === 'dnat' || statement.name === 'redirect' ? 'dst' : 'src';
  const setting: Setting = { table: 'nat', bits, ends: () => [end] };
  const text = showStatement(statement);
  const { action, steps = [] } = orElse<Pick<Action, 'action' | 'steps'>>(
    () => {
      const [name, ...options] = targetOf(statement, setting);
      return { action: spaced(name, ...options), ...effectsOf(name, options, setting) };
    },
    () => ({ action: text, steps: [...forgetEnd(end, bits, text), ...(end === 'dst' ? [raise(READDRESSED)] : [])] }),
  );
  return { action, flow: 'stop', passes: 'surely', steps: notesIt ? [...steps, raise(TRANSLATED[end])] : steps };
}

function markSteps(value: Expression, mark: Selector): Step[] {
  // `(mark & mask) ^ flip` keeps the bits of the mask, where the kernel's form clears them.
  const {
    field,
    mask = ones(32),
    flip = 0n,
  } = orElse(
    () => ({ ...mark, mask: 0n, flip: numberOf(value, mark) }),
    () => selectorOf(value),
  );
  if (field !== mark.field) throw NOT_MODELLED;
  return changeMark({ value: flip, mask: ones(32) ^ mask });
}

/** A statement such as `meta mark set 1`. */
export function change(statement: Extract<Statement, { is: 'change' }>, setting: Setting): Effects {
  const { field: name, value } = statement;
  const text = showStatement(statement);
  const modelled = FIELDS.get(name);
  if (name.startsWith('@'))
    return { steps: (['src', 'dst'] as const).flatMap((end) => forgetEnd(end, setting.bits, text)) };
  if (text === 'meta mark set ct mark') return effectsOf('CONNMARK', ['--restore-mark'], setting);
  if (text === 'ct mark set meta mark') return effectsOf('CONNMARK', ['--save-mark'], setting);
  if (!modelled)
    return {
      feeds: [{ state: stateOf(name)!, text, fields: ['src', 'dst', 'mark'].filter(() => value.is !== 'value') }],
    };
  const selector = { ...modelled, name };
  const place = { field: modelled.field, bits: bitsOf(selector) };
  if (name === 'meta mark')
    return {
      steps: orElse(
        () => markSteps(value, selector),
        () => [forgetMark(text)],
      ),
      reads: text.includes('ct mark') ? ['connmark'] : undefined,
    };
  const step = orElse<Step>(
    () => ({ do: 'set', ...place, value: numberOf(value, selector) }),
    () => ({ do: 'forget', ...place, cause: text }),
  );
  return { steps: place.field === 'dst' ? [step, raise(READDRESSED)] : [step] };
}
