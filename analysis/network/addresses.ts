import { fieldSize, tupleType } from '../../engines/shared/elements/fields.js';
import { masked, ones } from '../../engines/shared/elements/ternary.js';
import type { Layout } from '../../engines/shared/elements/types.js';
import { formatValue } from '../../rules/model/values/format-value.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';

export interface Addresses {
  readonly count: number;
  /** The first of the prefixes that they make up. */
  readonly prefixes: readonly string[];
}

const MOST_PREFIXES = 1000;

/** The values that one address field has in a set. Undefined if the engine cannot tell, or there is no such field. */
export function addressesIn(sets: PacketSets, layout: Layout, name: string, packets: Packets): Addresses | undefined {
  const f = layout.findIndex((field) => field.name === name);
  if (f < 0 || !sets.keepingOnly) return undefined;
  const field = layout[f]!;
  const { top } = tupleType(layout);
  const addresses = sets.keepingOnly(packets, f);
  const prefixes: string[] = [];
  const list = (value: bigint, free: number): void => {
    const prefix = masked(value, ones(field.bits) ^ ones(free));
    const block = sets.of([top.with(f, prefix)]);
    if (prefixes.length === MOST_PREFIXES || !sets.overlaps(block, addresses)) return;
    if (sets.minus(block, addresses) === sets.none) prefixes.push(formatValue(field, prefix));
    else for (const half of [0n, 1n << BigInt(free - 1)]) list(value | half, free - 1);
  };
  list(0n, field.bits);
  return { count: Number((sets.count(addresses)! * fieldSize(field)) / sets.count(sets.all)!), prefixes };
}
