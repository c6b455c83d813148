import { elementType, isIntervals } from '../../../engines/shared/elements/fields.js';
import { fixedBits, formatTernary, isPrefix, ones, prefixInterval } from '../../../engines/shared/elements/ternary.js';
import type { Field, Intervals, Layout, Match, Ternary, Value } from '../../../engines/shared/elements/types.js';
import { formatAddress } from './addresses.js';
import { PROTOCOLS } from './names.js';

/** One value of a field, as `parseValues` reads it back. */
export function formatPoint(field: Field, point: bigint): string {
  const { notation, labels, bits } = field;
  if (labels) {
    const label = labels[Number(point)]!;
    return notation === 'interface' && label.endsWith('+') ? `${label.slice(0, -1)}(other)` : label;
  }
  switch (notation) {
    case 'ipv4':
    case 'ipv6':
      return formatAddress(point, bits);
    case 'dual':
      return point >> 128n === 0n ? formatAddress(point >> 96n, 32) : formatAddress(point & ones(128), 128);
    case 'mac':
      return point.toString(16).padStart(12, '0').match(/../g)!.join(':');
    case 'protocol':
      return [...PROTOCOLS].find(([, number]) => BigInt(number) === point)?.[0] ?? `${point}`;
    case 'hex':
      return `0x${point.toString(16)}`;
    case 'bits':
      return point.toString(2).padStart(bits, '0');
    default:
      return `${point}`;
  }
}

function formatIntervals(field: Field, bounds: Intervals): string {
  const parts: string[] = [];
  for (let i = 0; i < bounds.length; i += 2) {
    const [low, high] = [bounds[i]!, bounds[i + 1]! - 1n];
    if (field.labels || low === high)
      for (let point = low; point <= high; point++) parts.push(formatPoint(field, point));
    else parts.push(`${low}-${high}`);
  }
  return parts.join(',');
}

function formatVector(field: Field, vector: Ternary): string {
  const { notation, bits } = field;
  if (notation === 'bits') return formatTernary(vector, bits);
  const point = formatPoint(field, vector.value);
  if (vector.mask === ones(bits)) return point;
  if (!isPrefix(vector, bits))
    return `${notation === 'protocol' ? vector.value : point}/${notation === 'protocol' ? vector.mask : formatPoint(field, vector.mask)}`;
  const length = fixedBits(vector);
  if (notation === 'ipv4' || notation === 'ipv6') return `${point}/${length}`;
  if (notation === 'dual') return length === 33 && point.includes('.') ? point : `${point}/${length - 1}`;
  if (notation === 'mac' || notation === 'hex') return `${point}/${formatPoint(field, vector.mask)}`;
  return formatIntervals(field, prefixInterval(vector, bits));
}

export function formatValue(field: Field, value: Value): string {
  if (!isIntervals(value)) return formatVector(field, value);
  const complement = elementType(field).complement?.(value) as Intervals | null | undefined;
  return complement && complement.length < value.length
    ? `!${formatIntervals(field, complement)}`
    : formatIntervals(field, value);
}

/** The fields that a match constrains, each as `name=value`. */
export function describeMatch(layout: Layout, match: Match): string[] {
  return layout.flatMap((field, f) => {
    const type = elementType(field);
    return type.equals(match[f]!, type.top) ? [] : [`${field.name}=${formatValue(field, match[f]!)}`];
  });
}
