/** Bits under `mask` must equal those of `value`; the others are free, and zero in `value`. */
export interface Ternary {
  readonly value: bigint;
  readonly mask: bigint;
}

/** Strictly ascending bounds of half-open intervals: `[a, b, c, d]` is [a, b) and [c, d). */
export type Intervals = readonly bigint[];

/** `ip_prefix`, `optional` and `tbv` hold a Ternary; `range`, `disjoint_ranges` and `set` hold Intervals. */
export type Value = Ternary | Intervals;

/** A tuple: one value for each field of a layout. */
export type Match = readonly Value[];

export const FIELD_TYPES = ['ip_prefix', 'optional', 'tbv', 'range', 'disjoint_ranges', 'set'] as const;
export type FieldType = (typeof FIELD_TYPES)[number];

export const TERNARY_TYPES: readonly FieldType[] = ['ip_prefix', 'optional', 'tbv'];

/** How people write a field's values. `dual` is a family bit, then an IPv4 or IPv6 address, left-aligned. */
export type Notation = 'ipv4' | 'ipv6' | 'dual' | 'mac' | 'protocol' | 'port' | 'hex' | 'bits' | 'interface';

export interface Field {
  readonly name: string;
  readonly type: FieldType;
  readonly bits: number;
  /** A set's members; member `i` is the number `i`. */
  readonly labels?: readonly string[];
  readonly notation?: Notation;
}

export type Layout = readonly Field[];

export interface ElementType<T> {
  readonly top: T;
  equals(a: T, b: T): boolean;
  /** Null when the intersection is empty. */
  intersect(a: T, b: T): T | null;
  isSubset(inner: T, outer: T): boolean;
  cardinality(element: T): bigint;
  /** Only `disjoint_ranges` and `set` have it. Null when the complement is empty. */
  complement?(element: T): T | null;
}
