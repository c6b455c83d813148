// Puts values into the words of a network engineer: "tcp from 198.51.100.7 to port 22".

import { isIntervals } from '../../engines/shared/elements/fields.js';
import { ones } from '../../engines/shared/elements/ternary.js';
import type { Field, Value } from '../../engines/shared/elements/types.js';
import { formatPoint, formatValue } from '../../rules/model/values/format-value.js';
import { PROTOCOLS } from '../../rules/model/values/names.js';
import { TCP_FLAGS } from '../../rules/model/values/parse-value.js';
import type { Listed } from './values.js';

const ETHER_TYPES = new Map([
  ['0x800', 'IPv4'],
  ['0x806', 'ARP'],
  ['0x86dd', 'IPv6'],
]);
const LABELS = new Map([
  ['in', 'in on'],
  ['in_port', 'in on port'],
  ['out', 'out on'],
  ['icmp_type', 'type'],
  ['icmp_code', 'code'],
]);
const FEW_PROTOCOLS = 3n;

function flagsText(value: bigint, mask: bigint, bits: number): string {
  const named = [...TCP_FLAGS].filter(([, bit]) => mask & BigInt(bit));
  const isSet = ([, bit]: [string, number]): boolean => (value & BigInt(bit)) !== 0n;
  const set = named
    .filter(isSet)
    .map(([name]) => name.toUpperCase())
    .join('+');
  const clear = named
    .filter((flag) => !isSet(flag))
    .map(([name]) => name.toUpperCase())
    .join('/');
  if (mask === ones(bits)) return set || 'none';
  return [set, clear && `without ${clear}`].filter(Boolean).join(' ');
}

function textsOf(field: Field, value: Value): string[] {
  if (!isIntervals(value)) {
    return [field.name === 'flags' ? flagsText(value.value, value.mask, field.bits) : formatValue(field, value)];
  }
  const [low, end] = value as [bigint, bigint];
  const areNamed =
    field.labels ||
    (field.notation === 'protocol' && end - low <= FEW_PROTOCOLS && [...PROTOCOLS.values()].includes(Number(low)));
  if (!areNamed && end - low > 1n) return [`${formatPoint({ ...field, notation: undefined }, low)}-${end - 1n}`];
  return Array.from({ length: Number(end - low) }, (_, i) => formatPoint(field, low + BigInt(i)));
}

export function listText(field: Field, { values, isNegated, within }: Listed): string {
  const texts = values
    .flatMap((value) => textsOf(field, value))
    .map((text) => (field.name === 'eth_type' && ETHER_TYPES.get(text)) || text);
  const list = texts.length === 1 ? texts[0]! : `${texts.slice(0, -1).join(', ')} or ${texts.at(-1)}`;
  if (within) return `${textsOf(field, within)} but not ${list}`;
  return isNegated ? `other than ${list}` : list;
}

/** `texts` are by the name of their field. */
export function phrase(texts: ReadonlyMap<string, string>, family?: string): string {
  const rest = new Map(texts);
  const take = (name: string): string | undefined => {
    rest.delete(name);
    return texts.get(name);
  };
  const [etherType, protocol] = [take('eth_type'), take('proto')];
  const end = (word: string, address: string | undefined, port: string | undefined): string | undefined =>
    (address ?? port) &&
    [word, address?.replace(/^other/, 'addresses other'), port && `port ${port}`].filter(Boolean).join(' ');
  const from = end('from', take('src') ?? take('src6'), take('sport'));
  const to = end('to', take('dst') ?? take('dst6'), take('dport'));
  const showsFamily = /\d[.:]|::/.test(`${from}${to}`);
  const kind = [
    !(showsFamily && /^IPv\d$/.test(etherType ?? family ?? '')) &&
      (etherType?.replace(/^(?=other|0x)/, 'EtherType ') ?? family),
    protocol?.replace(/^(?=other|\d)/, 'protocol '),
  ].filter(Boolean);
  const details = Array.from(
    rest,
    ([name, text]) =>
      `${LABELS.get(name) ?? name} ${LABELS.get(name)?.endsWith(' on') ? text.replace(/^other/, 'an interface other').replace(/^\(other\)$/, 'an interface that no rule names') : text}`,
  );
  const head = [kind.join(' ') || (from || to || details.length > 0 ? 'traffic' : 'all traffic'), from, to]
    .filter(Boolean)
    .join(' ');
  return details.length > 0 ? `${head} (${details.join('; ')})` : head;
}
