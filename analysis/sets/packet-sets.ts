import type { Match } from '../../engines/shared/elements/types.js';

/** A handle that only the algebra that made it understands. */
export type Packets = number | bigint;

/** Sets of packets, on PECs or on BDDs. The analyses are written once, against this. */
export interface PacketSets {
  readonly engine: string;
  readonly none: Packets;
  readonly all: Packets;
  /** The union of the matches. */
  of(matches: readonly Match[]): Packets;
  and(a: Packets, b: Packets): Packets;
  or(a: Packets, b: Packets): Packets;
  minus(a: Packets, b: Packets): Packets;
  overlaps(a: Packets, b: Packets): boolean;
  /** Null if the engine cannot count. */
  count(set: Packets): bigint | null;
  /** A value for each field; null if there is none, or the engine cannot tell. */
  example(set: Packets): bigint[] | null;
  /** Protects a set from `tidy`. */
  keep(set: Packets): Packets;
  /** May free every set that is neither kept nor in use. */
  tidy(inUse: () => Iterable<Packets>): void;
  /** The packets for which an unknown condition holds. */
  condition?(index: number): Packets;
  /** The packets that are in the set for some outcome of the conditions. */
  forgetConditions(set: Packets): Packets;
}

/** By halves, which keeps the intermediate sets small. */
export function unionOf(sets: PacketSets, parts: readonly Packets[]): Packets {
  if (parts.length <= 1) return parts[0] ?? sets.none;
  const half = parts.length >>> 1;
  return sets.or(unionOf(sets, parts.slice(0, half)), unionOf(sets, parts.slice(half)));
}

export function packetsOf(sets: PacketSets, items: readonly { readonly packets: Packets }[]): Packets {
  return unionOf(
    sets,
    items.map(({ packets }) => packets),
  );
}
