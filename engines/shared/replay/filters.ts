import type { AclEntry, ReplayNetwork } from '../../replayer.js';
import { beats } from '../../replayer.js';

/** Destinations, as the ascending bounds of half-open ranges. */
export type Destinations = readonly number[];

/** What may become of the packets of one class, such as a loop, if the access lists on their way let them through. */
export interface Fate {
  /** The only tables that matter. */
  readonly tables: readonly number[];
  /** Whether a packet with these verdicts meets it. A further permit never turns that to false. */
  catches(permits: (table: number) => boolean): boolean;
}

export const CERTAIN: Fate = { tables: [], catches: () => true };
export function anyOf(fates: readonly Fate[]): Fate {
  if (fates.length === 1) return fates[0]!;
  const tables = [...new Set(fates.flatMap((fate) => fate.tables))];
  return { tables, catches: (permits) => fates.some((fate) => fate.catches(permits)) };
}

export const isCertain = (fate: Fate): boolean => fate.catches(() => false);

/** An engine's model of the access lists. It is asked only about classes whose routes have a cycle. */
export interface Filters {
  readonly tables: AclTables;
  /** `check` is called while the model knows the entry, whether that comes or goes. */
  update(entry: AclEntry, isInsertion: boolean, check: () => boolean): boolean;
  /** Whether some packet to these destinations meets the fate. With `changed`, only packets whose verdict that entry changes count. */
  someMeet(destinations: Destinations, fate: Fate, changed?: AclEntry): boolean;
}

/** Each table's entries, the best first. */
export class AclTables {
  readonly entries: AclEntry[][];

  constructor({ tables }: ReplayNetwork) {
    this.entries = tables.map(() => []);
  }

  /** How many entries of its table are better. */
  placeOf(entry: AclEntry): number {
    const entries = this.entries[entry.table]!;
    let low = 0;
    for (let high = entries.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (beats(entries[middle]!, entry)) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Returns the entry's place. */
  update(entry: AclEntry, isInsertion: boolean): number {
    const place = this.placeOf(entry);
    if (isInsertion) this.entries[entry.table]!.splice(place, 0, entry);
    else this.entries[entry.table]!.splice(place, 1);
    return place;
  }

  /** Whether a class of packets meets the fate, given which entries match it. With `changed`, also whether that changes its verdict. */
  meets(matches: (entry: AclEntry) => boolean, fate: Fate, changed: AclEntry | undefined): boolean {
    if (changed) {
      const rival = this.entries[changed.table]!.find((entry) => entry.id !== changed.id && matches(entry));
      if ((rival && beats(rival, changed)) || (rival?.permits ?? false) === changed.permits || !matches(changed))
        return false;
    }
    return fate.catches((table) => this.entries[table]!.find(matches)?.permits ?? false);
  }
}

/** The smallest prefix around the destinations of an entry. */
export function prefixAround({ dst: [value, mask] }: AclEntry): [address: number, length: number] {
  const length = Math.clz32(~mask);
  return [value - (value % 2 ** (32 - length)), length];
}
