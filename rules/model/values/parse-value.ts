import { elementType, fieldSize, isTernaryField } from '../../../engines/shared/elements/fields.js';
import { complementIntervals, eachInterval, members, unionOf } from '../../../engines/shared/elements/intervals.js';
import {
  exactly,
  isPrefix,
  masked,
  outside,
  parseTernary,
  prefixCover,
  prefixInterval,
} from '../../../engines/shared/elements/ternary.js';
import type { Field, Intervals, Ternary, Value } from '../../../engines/shared/elements/types.js';
import { InputError, quoted } from '../input-error.js';
import { unknownName } from '../nearest.js';
import { parseAddresses, parseMac } from './addresses.js';
import { ICMP_TYPES } from './icmp-names.js';
import { interfacesMatching } from './interfaces.js';
import { nameTable, PROTOCOLS, SERVICES } from './names.js';
import { inclusive, parseNumber } from './numbers.js';

export const TCP_FLAGS: ReadonlyMap<string, number> = nameTable(
  'fin=1 syn=2 rst=4 psh=8 ack=16 urg=32 ece=64 cwr=128 ns=256',
);

const NAMES = new Map([
  ['proto', PROTOCOLS],
  ['sport', SERVICES],
  ['dport', SERVICES],
  ['icmp_type', ICMP_TYPES],
  ['flags', TCP_FLAGS],
  ['eth_type', nameTable('ip/ipv4=0x800 arp=0x806 ipv6=0x86dd')],
]);

export function isWildcardText(text: string): boolean {
  return /^(\*|any|all|)$/i.test(text);
}

/** The same set of points, as values of this field. */
function fromIntervals(field: Field, bounds: Intervals): Value[] {
  if (isTernaryField(field)) return prefixCover(bounds, field.bits);
  if (field.type !== 'range') return bounds.length > 0 ? [bounds] : [];
  return eachInterval(bounds);
}

/** Everything outside a union of values. */
export function complementOf(field: Field, values: readonly Value[]): Value[] {
  const { bits } = field;
  if (isTernaryField(field) && !values.every((value) => isPrefix(value as Ternary, bits))) {
    const { intersect, top } = elementType(field);
    return values.reduce<Value[]>(
      (rest, value) =>
        rest.flatMap((a) =>
          outside(value as Ternary, bits).flatMap((b) => [intersect(a, b)].filter((meet) => meet !== null)),
        ),
      [top],
    );
  }
  const pairs = values.flatMap((value) =>
    isTernaryField(field) ? [prefixInterval(value as Ternary, bits)] : eachInterval(value as Intervals),
  );
  return fromIntervals(field, complementIntervals(unionOf(pairs), fieldSize(field)));
}

/**
 * Reads what a person would write for a field: `any`, or an optional `!` and a list of numbers, names, ranges, networks
 * or masks. The result is a union.
 */
export function parseValues(field: Field, text: string): Value[] {
  if (text.startsWith('!')) return complementOf(field, parseList(field, text.slice(1).trim()));
  return parseList(field, text);
}

function parseList(field: Field, text: string): Value[] {
  if (isWildcardText(text)) return [elementType(field).top];
  const values = text
    .replace(/\s*([-:/])\s*/g, '$1')
    .split(/\s*[,;]\s*|\s+/)
    .flatMap((item) => parseItem(field, item));
  if (isTernaryField(field)) return values;
  const pairs = values.flatMap((value) => eachInterval(value as Intervals));
  return fromIntervals(field, unionOf(pairs));
}

function parseItem(field: Field, text: string): Value[] {
  const { bits, notation, labels, name } = field;
  if (notation === 'interface') return fromIntervals(field, interfacesMatching(field, text));
  if (labels) {
    const member = labels.findIndex((label) => label.toLowerCase() === text.toLowerCase());
    if (member < 0) throw unknownName(name, text, labels);
    return [members([member])];
  }
  if (notation === 'ipv4' || notation === 'ipv6' || notation === 'dual') return parseAddresses(text, bits);
  if (notation === 'bits') {
    if (text.length !== bits || !/^[01*x]+$/i.test(text)) {
      throw new InputError(`${quoted(text)} is not a vector of ${bits} characters 0, 1 and * or x`);
    }
    return [parseTernary(text)];
  }
  const number = (part: string): bigint =>
    notation === 'mac' ? parseMac(part) : parseNumber(part, bits, name, NAMES.get(name));
  const [, first, separator, second] =
    (notation === 'mac' ? /^(.+)(\/)(.+)$/ : /^(\w+)([-:/])(\d\w*)$/).exec(text) ?? [];
  if (separator === undefined || NAMES.get(name)?.has(text.toLowerCase())) {
    return isTernaryField(field) ? [exactly(number(text), bits)] : [members([number(text)])];
  }
  if (separator !== '/') return fromIntervals(field, inclusive(number(first!), number(second!), text));
  const vector = masked(number(first!), number(second!));
  if (isTernaryField(field)) return [vector];
  if (!isPrefix(vector, bits))
    throw new InputError(`${name} takes ranges and lists here, not the mask ${quoted(text)}`);
  return [prefixInterval(vector, bits)];
}
