// An oracle that shares no code with the engines: sets of packets are bit sets over a small header space.
import fc from 'fast-check';
import type { Field, FieldType, Layout, Match, Value } from '../elements/types.js';

const sizeOf = (field: Field) => field.labels?.length ?? 2 ** field.bits;

export function holds(value: Value, point: number | bigint): boolean {
  const x = BigInt(point);
  if ('mask' in value) return (x & value.mask) === value.value;
  return value.some((low, i) => i % 2 === 0 && low <= x && x < value[i + 1]);
}

export function allPackets(layout: Layout): number[][] {
  return layout.reduce<number[][]>(
    (packets, field) => packets.flatMap((packet) => Array.from({ length: sizeOf(field) }, (_, x) => [...packet, x])),
    [[]],
  );
}

export function bruteForce(layout: Layout, matches: readonly Match[]) {
  const packets = allPackets(layout);
  const setOf = (match: Match) =>
    BigInt(`0b${packets.map((packet) => (match.every((value, f) => holds(value, packet[f])) ? 1 : 0)).join('')}`);
  const closure = new Set([(1n << BigInt(packets.length)) - 1n]);
  for (const set of matches.map(setOf)) for (const other of [...closure]) if (set & other) closure.add(set & other);
  const below = (outer: bigint, among: bigint[]) => among.filter((set) => set !== outer && (set & outer) === set);
  const nodes = new Map(
    [...closure].map((set) => {
      const inside = below(set, [...closure]);
      const own = inside.reduce((rest, other) => rest & ~other, set);
      const children = inside.filter((child) => !inside.some((other) => other !== child && (other & child) === child));
      return [set, { own, size: BigInt(own.toString(2).replaceAll('0', '').length), inside, children }];
    }),
  );
  const emptyPecs = [...nodes.values()].filter(({ size }) => size === 0n).length;
  return { packets, setOf, nodes, pecs: nodes.size, emptyPecs, atoms: nodes.size - emptyPecs };
}

export function valuesOf(field: Field): fc.Arbitrary<Value> {
  const size = sizeOf(field);
  const point = fc.nat(size - 1);
  const ternary = (masks: fc.Arbitrary<number>) =>
    fc.tuple(point, masks).map(([value, mask]) => ({ value: BigInt(value & mask), mask: BigInt(mask) }));
  if (field.type === 'tbv') return ternary(fc.oneof(point, fc.constant(0)));
  if (field.type === 'optional') return ternary(fc.constantFrom(0, size - 1));
  if (field.type === 'ip_prefix') return ternary(fc.nat(field.bits).map((free) => size - 2 ** free));
  const bounds = fc
    .uniqueArray(fc.nat(size), { minLength: 2, maxLength: field.type === 'range' ? 2 : Math.min(6, size + 1) })
    .map((cuts) =>
      cuts
        .slice(cuts.length % 2)
        .sort((a, b) => a - b)
        .map(BigInt),
    );
  return fc.oneof({ arbitrary: bounds, weight: 3 }, { arbitrary: fc.constant([0n, BigInt(size)]), weight: 1 });
}

export function problems(types: readonly FieldType[], maxFields = 3) {
  const field = (bits: number) =>
    fc.tuple(fc.constantFrom(...types), fc.integer({ min: 1, max: bits }), fc.nat(2)).map(([type, width, spare]) => {
      const members = Math.max(2, 2 ** width - spare);
      return {
        type,
        bits: width,
        labels: type === 'set' ? Array.from({ length: members }, (_, i) => `v${i}`) : undefined,
      };
    });
  return fc
    .integer({ min: 1, max: maxFields })
    .chain((count) => fc.array(field([5, 3, 3, 2][count - 1]), { minLength: count, maxLength: count }))
    .map((fields): Layout => fields.map((spec, i) => ({ ...spec, name: `f${i}` })))
    .chain((layout) =>
      fc.record({
        layout: fc.constant(layout),
        matches: fc.array(fc.tuple(...layout.map(valuesOf)), { maxLength: 14, size: 'max' }),
      }),
    );
}

/** Seeded, so that CI repeats. PROPERTY_RUNS multiplies the cases for a longer search. */
export const runs = (count: number) => ({ seed: 2019, numRuns: count * Number(process.env.PROPERTY_RUNS ?? 1) });
