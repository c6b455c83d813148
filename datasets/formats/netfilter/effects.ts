// What a target does to a packet, and to the state that later packets meet.

import { exactly, ones } from '../../../engines/shared/elements/ternary.js';
import type { Step } from '../../rules/behaviour.js';
import { InputError } from '../../rules/input-error.js';
import type { Rule } from '../../rules/rule-set.js';
import type { Semantics } from '../../rules/semantics.js';
import { CHAINED_FILTER } from '../../rules/semantics.js';
import type { AddressBits } from '../../rules/values/addresses.js';
import { parseAddressRange, parseNetwork } from '../../rules/values/addresses.js';
import { parsePorts } from '../iptables/exact-reading.js';
import { valueAfter } from '../iptables/other-matches.js';
import { forgetMark, MARK, markSteps, parseMark } from './marks.js';

/** Set on a packet whose destination has become one of the host's own addresses, or some other address. */
export const TO_HOST = 'to this host';
export const READDRESSED = 'readdressed';
export const TRANSLATED = { src: 'source translated', dst: 'destination translated' };
export const TRACKING_CHOSEN = 'tracking chosen';
export const NETFILTER: Semantics = {
  ...CHAINED_FILTER,
  internalFields: /^(mark|state|in|out|to this host|readdressed|tracking chosen|\w+ translated|order .*)$/,
  otherFields: [MARK],
};

export type Effects = Pick<Rule, 'steps' | 'passes' | 'isOpen' | 'feeds' | 'reads'>;

export interface Setting {
  readonly table: string;
  readonly bits: AddressBits;
  /** The ends of a packet that NAT can change in this chain, which depends on the hooks that lead to it. */
  ends(): readonly End[];
}

export type End = 'src' | 'dst';

const PORT_OF = { src: 'sport', dst: 'dport' };
const STATE_FED: Readonly<Record<string, string>> = {
  TOS: 'tos',
  DSCP: 'tos',
  ECN: 'tos',
  TTL: 'ttl',
  HL: 'ttl',
  TCPMSS: 'tcp options',
  TCPOPTSTRIP: 'tcp options',
  RATEEST: 'rate estimators',
};

export const raise = (flag: string): Step => ({ do: 'set', field: flag, bits: 1, value: 1n });

function portSteps(end: End, text: string | undefined, cause: string): Step[] {
  if (!text) return [];
  // After a slash comes the base of a shifted range, which still lands inside the range.
  const [low, high] = parsePorts(text.replace(/\/.*/, '').replace('-', ':'))[0] as [bigint, bigint];
  const field = PORT_OF[end];
  return [
    low + 1n === high
      ? { do: 'set', field, bits: 16, value: low }
      : { do: 'forget', field, bits: 16, cause, within: [low, high] },
  ];
}

/** `ADDRESS[-ADDRESS][:PORT[-PORT]]`, where IPv6 addresses before a port stand in brackets. */
function translation(end: End, text: string | undefined, bits: AddressBits): Step[] {
  if (text === undefined) throw new InputError('the target lacks the address to translate to');
  const hasPort = bits === 32 || /^\[|^:[^:]/.test(text);
  const [, addresses = text, ports] = (hasPort && /^(.*?):([^:\]]+)$/.exec(text)) || [];
  const steps = portSteps(end, ports, text);
  if (addresses === '') return steps;
  const [low, high] = parseAddressRange(addresses.replace(/[[\]]/g, ''), bits);
  const free = low + 1n === high ? 0n : ones((low ^ (high - 1n)).toString(2).length);
  const isLoopback = bits === 32 ? low >> 24n === 127n : low === 1n;
  return [
    { do: 'set', field: end, bits, value: low & ~free, mask: ones(bits) ^ free },
    ...(free === 0n ? [] : [{ do: 'forget', field: end, bits, mask: free, cause: text } as const]),
    ...steps,
    ...(end === 'dst' ? [raise(isLoopback ? TO_HOST : READDRESSED)] : []),
  ];
}

function netmap(text: string | undefined, { bits, ends }: Setting): Step[] {
  const { value, mask } = parseNetwork(text ?? '', bits);
  const sides = ends();
  return sides.flatMap((end): Step[] => [
    sides.length === 1
      ? { do: 'set', field: end, bits, value, mask }
      : { do: 'forget', field: end, bits, mask, cause: `NETMAP ${text}` },
    ...(end === 'dst' ? [raise(READDRESSED)] : []),
  ]);
}

export function forgetEnd(end: End, bits: AddressBits, cause: string): Step[] {
  return [
    { do: 'forget', field: end, bits, cause },
    { do: 'forget', field: PORT_OF[end], bits: 16, cause },
  ];
}

/** For a target that may do whatever its table allows. */
export function unknownEffects(text: string, { table, bits, ends }: Setting): Effects {
  const translated =
    table === 'nat'
      ? ends().flatMap((end) => [...forgetEnd(end, bits, text), ...(end === 'dst' ? [raise(READDRESSED)] : [])])
      : [];
  const tracking: Step[] = table === 'raw' ? [{ do: 'forget', field: 'state', bits: 3, cause: text }] : [];
  return { steps: [forgetMark(text), ...translated, ...tracking], passes: 'maybe', isOpen: true };
}

/** `name` is a standard target, in upper case. */
export function effectsOf(name: string, options: readonly string[], setting: Setting): Effects {
  const { bits } = setting;
  const text = [name, ...options].join(' ');
  const option = (...names: string[]): string | undefined => valueAfter(options, ...names);
  const passing = (steps: Step[]): Effects => ({ steps, passes: 'surely' });
  const ownAddress = (end: End, cause: string): Step[] => [
    { do: 'forget', field: end, bits, cause },
    ...portSteps(end, option('--to-ports', '--to-port'), text),
  ];
  switch (name) {
    case 'ACCEPT':
      return { passes: 'surely' };
    case 'QUEUE':
    case 'NFQUEUE':
      return unknownEffects(text, { ...setting, table: 'filter' });
    case 'DNAT':
      return passing(translation('dst', option('--to-destination', '--to', '--to-dest'), bits));
    case 'SNAT':
      return passing(translation('src', option('--to-source', '--to'), bits));
    case 'NETMAP':
      return passing(netmap(option('--to'), setting));
    case 'MASQUERADE':
      return passing(ownAddress('src', "the outgoing interface's address"));
    case 'REDIRECT':
      return passing([
        ...ownAddress('dst', "this host's address"),
        ...portSteps('dst', option('--to'), text),
        raise(TO_HOST),
      ]);
    case 'MARK':
      return { steps: markSteps(options) };
    case 'HMARK':
      return { steps: [forgetMark(text)] };
    case 'CONNMARK':
      return options.includes('--restore-mark')
        ? {
            steps: [
              forgetMark(
                text,
                parseMark(option('--nfmask', '--mask') ?? `${ones(32)}`).value |
                  parseMark(option('--ctmask', '--mask') ?? `${ones(32)}`).value,
              ),
            ],
            reads: ['connmark'],
          }
        : { feeds: [{ state: 'connmark', text, fields: options.includes('--save-mark') ? [MARK.name] : [] }] };
    case 'SET':
      return {
        feeds: ['--add-set', '--del-set'].flatMap((verb) =>
          option(verb) ? [{ state: `set ${option(verb)}`, text, fields: ['src', 'dst', 'sport', 'dport'] }] : [],
        ),
        steps: options.includes('--map-mark') ? [forgetMark(text)] : undefined,
      };
    case 'NOTRACK':
    case 'CT':
      return name === 'NOTRACK' || options.includes('--notrack')
        ? untracking()
        : { steps: [raise(TRACKING_CHOSEN)], feeds: [{ state: 'conntrack', text }] };
    default:
      return Object.hasOwn(STATE_FED, name) ? { feeds: [{ state: STATE_FED[name]!, text }] } : {};
  }
}

/** The first CT or NOTRACK that a packet meets decides how it is tracked. */
function untracking(): Effects {
  const test = { field: TRACKING_CHOSEN, values: [exactly(1n, 1)] };
  return {
    steps: [{ do: 'if', test, yes: [], no: [{ do: 'name', field: 'state', label: 'UNTRACKED' }] }],
    feeds: [{ state: 'conntrack', text: 'NOTRACK' }],
  };
}
