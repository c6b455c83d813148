// A box is a set of five-tuples that one entry of an access list could match.

import type { AclEntry } from '../../replayer.js';

/** The value and mask of the destination and of the source, then both ends of the protocol and of each port. */
export type Box = readonly number[];
export const DST = 0;
export const SRC = 2;
const RANGES = 4;
const END = 10;

export const EVERYTHING: Box = [0, 0, 0, 0, 0, 255, 0, 65535, 0, 65535];

export function boxOf({ dst, src, proto, sport, dport }: AclEntry): Box {
  return [dst[0] | 0, dst[1] | 0, src[0] | 0, src[1] | 0, proto[0], proto[1], sport[0], sport[1], dport[0], dport[1]];
}

export function withDestination(box: Box, value: number, mask: number): Box {
  const changed = box.slice();
  changed[DST] = value | 0;
  changed[DST + 1] = mask | 0;
  return changed;
}

/** The least packet of the box, but to any destination. */
export function leastToAnywhere([, , src, , proto, , sport, , dport]: Box): Box {
  return [0, 0, src!, -1, proto!, proto!, sport!, sport!, dport!, dport!];
}

export function overlap(a: Box, b: Box): boolean {
  if (((a[DST]! ^ b[DST]!) & a[DST + 1]! & b[DST + 1]!) | ((a[SRC]! ^ b[SRC]!) & a[SRC + 1]! & b[SRC + 1]!))
    return false;
  for (let i = RANGES; i < END; i += 2) if (a[i]! > b[i + 1]! || b[i]! > a[i + 1]!) return false;
  return true;
}

/** Of two boxes that overlap. */
export function holds(outer: Box, inner: Box): boolean {
  if ((outer[DST + 1]! & ~inner[DST + 1]!) | (outer[SRC + 1]! & ~inner[SRC + 1]!)) return false;
  for (let i = RANGES; i < END; i += 2) if (outer[i]! > inner[i]! || outer[i + 1]! < inner[i + 1]!) return false;
  return true;
}

/** Of two boxes that overlap. */
export function meet(a: Box, b: Box): Box {
  const both = a.slice();
  for (let i = 0; i < RANGES; i++) both[i]! |= b[i]!;
  for (let i = RANGES; i < END; i += 2) {
    both[i] = Math.max(a[i]!, b[i]!);
    both[i + 1] = Math.min(a[i + 1]!, b[i + 1]!);
  }
  return both;
}

/** Cuts a box in two where one that overlaps it, but does not hold it, ends: the part outside that one, and the rest. */
function cut(box: Box, by: Box): [outside: Box, rest: Box] {
  const outside = box.slice();
  const rest = box.slice();
  for (let i = 0; i < END; i += 2) {
    if (i < RANGES) {
      const tested = by[i + 1]! & ~box[i + 1]!;
      if (tested === 0) continue;
      const bit = 1 << (31 - Math.clz32(tested));
      outside[i + 1] = rest[i + 1] = box[i + 1]! | bit;
      (by[i]! & bit ? rest : outside)[i]! |= bit;
    } else if (by[i]! > box[i]!) {
      outside[i + 1] = by[i]! - 1;
      rest[i] = by[i]!;
    } else if (by[i + 1]! < box[i + 1]!) {
      outside[i] = by[i + 1]! + 1;
      rest[i + 1] = by[i + 1]!;
    } else continue;
    break;
  }
  return [outside, rest];
}

/** A part of the box that none of the others touches, if any packet is outside them. */
export function uncoveredPart(box: Box, others: readonly Box[]): Box | undefined {
  if (others.length === 0) return box;
  const pending = [{ box, others }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const part = next.box;
    const touching = next.others.filter((other) => overlap(other, part));
    if (touching.length === 0) return part;
    if (touching.some((other) => holds(other, part))) continue;
    const halves = cut(part, touching[0]!);
    pending.push({ box: halves[1], others: touching }, { box: halves[0], others: touching });
  }
  return undefined;
}
