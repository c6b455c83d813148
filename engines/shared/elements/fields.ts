import { disjointRangesType, rangeType } from './intervals.js';
import { isPrefix, ones, ternaryType } from './ternary.js';
import type { ElementType, Field, Intervals, Layout, Match, Notation, Value } from './types.js';

export function isTernaryField({ type }: Field): boolean {
  return type === 'ip_prefix' || type === 'tbv' || type === 'optional';
}

export function isIntervals(value: Value): value is Intervals {
  return Array.isArray(value);
}

export function setField(name: string, labels: readonly string[], notation?: Notation): Field {
  return { name, type: 'set', bits: Math.max(1, 32 - Math.clz32(labels.length - 1)), labels, notation };
}

export function fieldSize(field: Field): bigint {
  return field.labels ? BigInt(field.labels.length) : ones(field.bits) + 1n;
}

/**
 * The operations on one field's values.
 *
 * @param field Its type and width decide them.
 * @example
 * elementType({ name: 'port', type: 'range', bits: 16 }).intersect([80n, 90n], [85n, 99n]); // [85n, 90n]
 */
export function elementType(field: Field): ElementType<Value> {
  if (isTernaryField(field)) return ternaryType(field.bits);
  return field.type === 'range' ? rangeType(fieldSize(field)) : disjointRangesType(fieldSize(field));
}

/**
 * The operations on whole matches.
 *
 * @param layout The fields, in the order of a match's values.
 * @example
 * tupleType([{ name: 'port', type: 'range', bits: 16 }]).cardinality([[80n, 90n]]); // 10n
 */
export function tupleType(layout: Layout): ElementType<Match> {
  const types = layout.map(elementType);
  return {
    top: types.map((type) => type.top),
    equals: (a, b) => types.every((type, i) => type.equals(a[i]!, b[i]!)),
    intersect(a, b) {
      const meet: Value[] = [];
      for (const [i, type] of types.entries()) {
        const value = type.intersect(a[i]!, b[i]!);
        if (value === null) return null;
        meet.push(value);
      }
      return meet;
    },
    isSubset: (inner, outer) => types.every((type, i) => type.isSubset(inner[i]!, outer[i]!)),
    cardinality: (match) => types.reduce((product, type, i) => product * type.cardinality(match[i]!), 1n),
  };
}

function fits(field: Field, value: Value): boolean {
  if (isIntervals(value)) {
    const shaped = field.type === 'range' ? value.length === 2 : value.length > 0 && value.length % 2 === 0;
    const ascending = value.every((bound, i) => (i === 0 ? bound >= 0n : bound > value[i - 1]!));
    return !isTernaryField(field) && shaped && ascending && value.at(-1)! <= fieldSize(field);
  }
  const all = ones(field.bits);
  if (value.mask < 0n || value.mask > all || (value.value & value.mask) !== value.value) return false;
  if (field.type === 'optional') return value.mask === 0n || value.mask === all;
  return field.type === 'ip_prefix' ? isPrefix(value, field.bits) : field.type === 'tbv';
}

/** Engines rely on canonical, non-empty values: any other would give a wrong count rather than an error. */
export function checkMatch(layout: Layout, match: Match): void {
  if (match.length !== layout.length) {
    throw new RangeError(`a match has ${match.length} values, but the layout has ${layout.length} fields`);
  }
  for (let i = 0; i < layout.length; i++) {
    const field = layout[i]!;
    if (!fits(field, match[i]!)) {
      throw new RangeError(`the value of "${field.name}" is not a non-empty ${field.type} of ${field.bits} bits`);
    }
  }
}
