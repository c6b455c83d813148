/**
 * Bits under `mask` must equal those of `value`; the others are free, and zero in `value`.
 *
 * @example
 * const odd: Ternary = { value: 1n, mask: 1n };
 * elementType({ name: 'bits', type: 'tbv', bits: 4 }).cardinality(odd); // 8n
 */
export interface Ternary {
  readonly value: bigint;
  readonly mask: bigint;
}

/**
 * Strictly ascending bounds of half-open intervals: `[a, b, c, d]` is [a, b) and [c, d).
 *
 * @example
 * const ports: Intervals = [22n, 23n, 80n, 89n];
 * elementType({ name: 'port', type: 'disjoint_ranges', bits: 16 }).cardinality(ports); // 10n
 */
export type Intervals = readonly bigint[];

/**
 * `ip_prefix`, `optional` and `tbv` hold a Ternary; `range`, `disjoint_ranges` and `set` hold Intervals.
 *
 * @example
 * const any: Value = elementType({ name: 'bits', type: 'tbv', bits: 4 }).top;
 * any; // { value: 0n, mask: 0n }
 */
export type Value = Ternary | Intervals;

/**
 * A tuple: one value for each field of a layout.
 *
 * @example
 * const http: Match = [[80n, 81n]];
 * tupleType([{ name: 'port', type: 'range', bits: 16 }]).cardinality(http); // 1n
 */
export type Match = readonly Value[];

export const FIELD_TYPES = ['ip_prefix', 'optional', 'tbv', 'range', 'disjoint_ranges', 'set'] as const;
export type FieldType = (typeof FIELD_TYPES)[number];

export const TERNARY_TYPES: readonly FieldType[] = ['ip_prefix', 'optional', 'tbv'];

/** How people write a field's values. `dual` is a family bit, then an IPv4 or IPv6 address, left-aligned. */
export type Notation = 'ipv4' | 'ipv6' | 'dual' | 'mac' | 'protocol' | 'port' | 'hex' | 'bits' | 'interface';

/**
 * One field of a packet header.
 *
 * @example
 * const port: Field = { name: 'port', type: 'range', bits: 16 };
 * elementType(port).top; // [0n, 65536n]
 */
export interface Field {
  readonly name: string;
  readonly type: FieldType;
  readonly bits: number;
  /** A set's members; member `i` is the number `i`. */
  readonly labels?: readonly string[];
  readonly notation?: Notation;
}

/**
 * The fields of a header, in order.
 *
 * @example
 * const layout: Layout = parseRules('10.0.0.0/8', 'routes').layout;
 * layout[0]?.bits; // 32
 */
export type Layout = readonly Field[];

/**
 * The set operations on values of one kind.
 *
 * @example
 * const ports: ElementType<Value> = elementType({ name: 'port', type: 'range', bits: 16 });
 * ports.isSubset([80n, 81n], ports.top); // true
 */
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
