// Reads the options of a standard target into what it does.

import { ones } from '../../../engines/shared/elements/ternary.js';
import { InputError, quoted } from '../../model/input-error.js';
import { type AddressBits, parseAddressRange, parseNetwork } from '../../model/values/addresses.js';
import { parseCNumber } from '../../model/values/numbers.js';
import type { Action, End, Range } from '../netfilter/actions.js';
import { MARK } from '../netfilter/marks.js';
import { parsePorts } from './exact-reading.js';
import { valueAfter } from './other-matches.js';

const STATE_CHANGED: Readonly<Record<string, string>> = {
  TOS: 'tos',
  DSCP: 'tos',
  ECN: 'tos',
  TTL: 'ttl',
  HL: 'ttl',
  TCPMSS: 'tcp options',
  TCPOPTSTRIP: 'tcp options',
  RATEEST: 'rate estimators',
};

export function parseMark(text: string | undefined): { value: bigint; mask: bigint } {
  const [value = '', mask, ...rest] = text?.split('/') ?? [];
  if (rest.length > 0) throw new InputError(`${quoted(text!)} has more than one mask`);
  return {
    value: parseCNumber(value, 32, 'mark'),
    mask: mask === undefined ? ones(32) : parseCNumber(mask, 32, 'mask'),
  };
}

function markAction([option, text]: readonly string[]): Action {
  const { value, mask } = parseMark(text);
  const change = {
    '--set-xmark': { value, mask },
    '--set-mark': { value, mask: mask | value },
    '--and-mark': { value: 0n, mask: ones(32) ^ value },
    '--or-mark': { value, mask: value },
    '--xor-mark': { value, mask: 0n },
  }[option!];
  if (!change) throw new InputError(`unknown option ${quoted(option ?? '')}`);
  return { is: 'set mark', ...change };
}

function portRange(text: string | undefined): Range | undefined {
  // After a slash comes the base of a shifted range, which still lands inside the range.
  return text ? (parsePorts(text.replace(/\/.*/, '').replace('-', ':'))[0] as [bigint, bigint]) : undefined;
}

/** `ADDRESS[-ADDRESS][:PORT[-PORT]]`, where IPv6 addresses before a port stand in brackets. */
function translation(end: End, text: string | undefined, bits: AddressBits): Action {
  if (text === undefined) throw new InputError('the target lacks the address to translate to');
  const hasPort = bits === 32 || /^\[|^:[^:]/.test(text);
  const [, addresses = text, ports] = (hasPort && /^(.*?):([^:\]]+)$/.exec(text)) || [];
  return {
    is: 'translate',
    end,
    ports: portRange(ports),
    addresses: addresses === '' ? undefined : parseAddressRange(addresses.replace(/[[\]]/g, ''), bits),
  };
}

/** `name` is in upper case. Undefined for a target, such as DROP or LOG, that changes no field and no state. */
export function actionOf(name: string, options: readonly string[], bits: AddressBits): Action | undefined {
  const option = (...names: string[]): string | undefined => valueAfter(options, ...names);
  const maskOf = (...names: string[]): bigint => parseMark(option(...names) ?? `${ones(32)}`).value;
  switch (name) {
    case 'ACCEPT':
      return { is: 'accept' };
    case 'QUEUE':
    case 'NFQUEUE':
      return { is: 'queue' };
    case 'DNAT':
      return translation('dst', option('--to-destination', '--to', '--to-dest'), bits);
    case 'SNAT':
      return translation('src', option('--to-source', '--to'), bits);
    case 'NETMAP':
      return { is: 'map network', network: parseNetwork(option('--to') ?? '', bits) };
    case 'MASQUERADE':
    case 'REDIRECT':
      return {
        is: 'use own address',
        end: name === 'REDIRECT' ? 'dst' : 'src',
        ports: portRange(option('--to-ports', '--to-port', '--to')),
      };
    case 'MARK':
      return markAction(options);
    case 'HMARK':
      return { is: 'change state', states: [], changesMark: true };
    case 'CONNMARK':
      return options.includes('--restore-mark')
        ? { is: 'restore mark', mask: maskOf('--nfmask', '--mask') | maskOf('--ctmask', '--mask') }
        : {
            is: 'change state',
            states: [{ state: 'connmark', fields: options.includes('--save-mark') ? [MARK.name] : [] }],
          };
    case 'SET':
      return {
        is: 'change state',
        states: ['--add-set', '--del-set'].flatMap((verb) =>
          option(verb) ? [{ state: `set ${option(verb)}`, fields: ['src', 'dst', 'sport', 'dport'] }] : [],
        ),
        changesMark: options.includes('--map-mark'),
      };
    case 'NOTRACK':
    case 'CT':
      return { is: name === 'NOTRACK' || options.includes('--notrack') ? 'notrack' : 'choose tracking' };
    default:
      return Object.hasOwn(STATE_CHANGED, name)
        ? { is: 'change state', states: [{ state: STATE_CHANGED[name]! }] }
        : undefined;
  }
}
