import type { AclEntry, ReplayNetwork } from '../../replayer.js';
import { beats } from '../../replayer.js';
import type { Cycles } from './cycles.js';

/** Destinations, as the ascending bounds of half-open ranges. */
export type Destinations = readonly number[];

/** An engine's model of the access lists. It is asked only about classes whose routes have a cycle. */
export interface Filters {
  readonly tables: AclTables;
  /** `check` is called while the model knows the entry, whether that comes or goes. */
  update(entry: AclEntry, isInsertion: boolean, check: () => boolean): boolean;
  /** Whether some packet to these destinations loops. With `changed`, only packets whose verdict that entry changes count. */
  someLoop(destinations: Destinations, cycles: Cycles, changed?: AclEntry): boolean;
}

/** Each table's entries, the best first. */
export class AclTables {
  readonly entries: AclEntry[][];

  constructor({ tables }: ReplayNetwork) {
    this.entries = tables.map(() => []);
  }

  update(entry: AclEntry, isInsertion: boolean): void {
    const entries = this.entries[entry.table]!;
    const above = entries.findLastIndex((other) => beats(other, entry));
    if (isInsertion) entries.splice(above + 1, 0, entry);
    else entries.splice(above + 1, 1);
  }

  /** Whether a class of packets loops, given which entries match it. With `changed`, also whether that changes its verdict. */
  loops(matches: (entry: AclEntry) => boolean, cycles: Cycles, changed: AclEntry | undefined): boolean {
    if (changed) {
      const rival = this.entries[changed.table]!.find((entry) => entry.id !== changed.id && matches(entry));
      if ((rival && beats(rival, changed)) || (rival?.permits ?? false) === changed.permits || !matches(changed))
        return false;
    }
    return cycles.catches((table) => this.entries[table]!.find(matches)?.permits ?? false);
  }
}

/** The smallest prefix around the destinations of an entry. */
export function prefixAround({ dst: [value, mask] }: AclEntry): [address: number, length: number] {
  const length = Math.clz32(~mask);
  return [value - (value % 2 ** (32 - length)), length];
}
