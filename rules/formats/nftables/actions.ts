// Reads statements into the actions that iptables has too, under the same names, so that a rule set and its translation
// can come out as equivalent.

import { ones } from '../../../engines/shared/elements/ternary.js';
import type { Step } from '../../model/behaviour.js';
import type { Rule } from '../../model/device.js';
import { parseNetwork } from '../../model/values/addresses.js';
import { inclusive } from '../../model/values/numbers.js';
import { type Action, describeNat, type End, type Nat, type Range } from '../netfilter/actions.js';
import type { Effects, Setting } from '../netfilter/effects.js';
import { effectsOf, READDRESSED, raise, TO_HOST, TRANSLATED, untoldTranslation } from '../netfilter/effects.js';
import { forgetMark } from '../netfilter/marks.js';
import type { Family } from './fields.js';
import { FIELDS, ICMP_CODES, ICMP6_CODES, ICMPX_CODES } from './fields.js';
import type { NatFacts } from './ruleset-facts.js';
import { selectorOf } from './selection.js';
import type { Expression, Statement, Translation } from './syntax.js';
import { show, showStatement, spaced } from './syntax.js';
import { stateOf } from './traits.js';
import type { Selector } from './values.js';
import { bitsOf, NOT_MODELLED, NotModelled, numberOf } from './values.js';

export type Outcome = Effects & Pick<Rule, 'action' | 'flow' | 'target'>;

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
): Outcome {
  const codes = type === 'icmpx' ? ICMPX_CODES : family === 6 ? ICMP6_CODES : ICMP_CODES;
  const named = [...codes].find(([, number]) => number === Number(code))?.[0] ?? code;
  const own =
    (type === 'icmpx' && Object.hasOwn(IN_EACH_FAMILY, named) && IN_EACH_FAMILY[named]![family ?? 4]) || named;
  const reply = family === 6 ? `icmp6-${own.replace('admin', 'adm')}` : `icmp-${own.replace('prot-', 'proto-')}`;
  const option = type === 'tcp reset' ? 'tcp-reset' : own === 'port-unreachable' ? undefined : reply;
  return { action: spaced('REJECT', option && `--reject-with ${option}`), flow: 'stop' };
}

function rangeOf(expression: Expression, selector: Selector): Range {
  const [low, high] = expression.is === 'range' ? [expression.low, expression.high] : [expression, expression];
  return inclusive(numberOf(low, selector), numberOf(high, selector), show(expression));
}

function addressesOf(address: Expression, bits: Setting['bits']): Range {
  if (address.is !== 'value' || !/^[\da-f.:]+\/\d+$/i.test(address.text))
    return rangeOf(address, { field: 'dst', name: bits === 32 ? 'ip address' : 'ip6 address' });
  const { value, mask } = parseNetwork(address.text, bits);
  return [value, (value | (ones(bits) ^ mask)) + 1n];
}

function natOf({ name, address: to, port: written, isNetmap }: Translation, end: End, bits: Setting['bits']): Nat {
  const [address, port] = to?.is === 'concatenation' ? to.items : [to, written];
  const ports = port && rangeOf(port, PORT);
  if (name === 'masquerade' || name === 'redirect') return { is: 'use own address', end, ports };
  if (!isNetmap) return { is: 'translate', end, addresses: address && addressesOf(address, bits), ports };
  if (ports || address?.is !== 'value') throw NOT_MODELLED;
  return { is: 'map network', network: parseNetwork(address.text, bits) };
}

/** With several NAT chains on a hook, a translated packet is flagged, so that it skips the later ones. */
export function translation(
  statement: Translation,
  ofChain: Setting,
  { hasSeveralNatChains, overwrites }: NatFacts,
): Outcome {
  const end: End = statement.name === 'dnat' || statement.name === 'redirect' ? 'dst' : 'src';
  const { bits } = ofChain;
  const setting: Setting = { ...ofChain, table: 'nat', ends: () => [end] };
  const text = [showStatement(statement), ...overwrites[end]].join(', besides ');
  const { action, steps = [] } = orElse<Pick<Outcome, 'action' | 'steps'>>(
    () => {
      // NAT works from the connection as it was first seen, and so may undo such a write, or leave it standing.
      if (overwrites[end].length > 0) throw NOT_MODELLED;
      const nat = natOf(statement, end, bits);
      const name = describeNat(nat, bits);
      return { action: name, ...effectsOf(nat, name, setting) };
    },
    () => ({
      action: showStatement(statement),
      steps: untoldTranslation(end, text, setting, statement.name === 'redirect' ? TO_HOST : undefined),
    }),
  );
  return {
    action,
    flow: 'stop',
    passes: 'surely',
    steps: hasSeveralNatChains ? [...steps, raise(TRANSLATED[end])] : steps,
  };
}

function markAction(value: Expression, mark: Selector): Action {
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
  return { is: 'set mark', value: flip, mask: ones(32) ^ mask };
}

/** A statement such as `meta mark set 1`. `identity` is its text with all that it refers to. */
export function change(statement: Extract<Statement, { is: 'change' }>, identity: string, setting: Setting): Effects {
  const { field: name, value } = statement;
  const text = showStatement(statement);
  const modelled = FIELDS.get(name);
  if (text === 'meta mark set ct mark')
    return effectsOf({ is: 'restore mark', mask: ones(32) }, 'CONNMARK --restore-mark', setting);
  if (text === 'ct mark set meta mark')
    return effectsOf(
      { is: 'change state', states: [{ state: 'connmark', fields: ['mark'] }] },
      'CONNMARK --save-mark',
      setting,
    );
  if (!modelled)
    return {
      feeds: [
        { state: stateOf(name)!, text: identity, fields: ['src', 'dst', 'mark'].filter(() => value.is !== 'value') },
      ],
    };
  const selector = { ...modelled, name };
  const place = { field: modelled.field, bits: bitsOf(selector) };
  if (name === 'meta mark')
    return {
      steps: orElse(
        () => effectsOf(markAction(value, selector), text, setting).steps,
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
