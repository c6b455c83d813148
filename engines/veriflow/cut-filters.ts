// Veriflow's further dimensions: cut a field at the ends of the entries in play, and repeat on the next field inside each
// interval. That is done only for a class of destinations whose routes have a cycle, since no other can loop.
import type { AclEntry, Masked } from '../replayer.js';
import { ADDRESSES, Unsupported } from '../replayer.js';
import { type AclTables, type Destinations, type Fate, type Filters, isCertain } from '../shared/replay/filters.js';
import { popcount } from '../shared/tables/arrays.js';

/** A wildcard with gaps is one prefix for each choice of the bits in those. */
const MOST_GAP_BITS = 12;
const FIELD_SIZES = [ADDRESSES, ADDRESSES, 256, 65536, 65536];

/** The ascending bounds of half-open ranges, for each field. */
type Box = readonly (readonly number[])[];

function boundsOf([value, mask]: Masked): number[] {
  const size = mask === 0 ? ADDRESSES : (mask & -mask) >>> 0;
  const gaps = mask === 0 ? 0 : ~mask & -size;
  if (popcount(gaps) > MOST_GAP_BITS)
    throw new Unsupported(`a wildcard would take more than ${2 ** MOST_GAP_BITS} prefixes`);
  const bounds: number[] = [];
  for (let choice = 0; bounds.length === 0 || choice !== 0; choice = (choice - gaps) & gaps)
    bounds.push((value | choice) >>> 0, ((value | choice) >>> 0) + size);
  return bounds;
}

export class CutFilters implements Filters {
  private readonly boxes = new Map<number, Box>();

  constructor(readonly tables: AclTables) {}

  update(entry: AclEntry, isInsertion: boolean, check: () => boolean): boolean {
    const { id, dst, src, proto, sport, dport } = entry;
    this.tables.update(entry, isInsertion);
    if (isInsertion)
      this.boxes.set(id, [...[dst, src].map(boundsOf), ...[proto, sport, dport].map(([low, high]) => [low, high + 1])]);
    const loops = check();
    if (!isInsertion) this.boxes.delete(id);
    return loops;
  }

  someMeet([start, stop]: Destinations, fate: Fate, changed?: AclEntry): boolean {
    const { tables, boxes } = this;
    if (!changed && isCertain(fate)) return true;
    const search = (field: number, inPlay: readonly number[], low: number, end: number): boolean => {
      if (changed && !inPlay.includes(changed.id)) return false;
      if (field === FIELD_SIZES.length) return tables.meets(({ id }) => inPlay.includes(id), fate, changed);
      const cuts = new Set([
        low,
        ...inPlay.flatMap((id) => boxes.get(id)![field]!).filter((bound) => bound > low && bound < end),
      ]);
      return [...cuts].some((cut) => {
        const matching = inPlay.filter((id) => boxes.get(id)![field]!.findLastIndex((bound) => bound <= cut) % 2 === 0);
        return search(field + 1, matching, 0, FIELD_SIZES[field + 1] ?? 0);
      });
    };
    const entries = [...fate.tables, ...(changed ? [changed.table] : [])].flatMap((table) => tables.entries[table]!);
    return search(0, [...new Set([...entries, ...(changed ? [changed] : [])].map(({ id }) => id))], start!, stop!);
  }
}
