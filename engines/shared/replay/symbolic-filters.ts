// Access lists as plain lists, which become BDDs only when a cycle passes through them. Nearly always none does.
import type { AclEntry } from '../../replayer.js';
import { beats } from '../../replayer.js';
import { FALSE, TRUE } from '../bdd/bdd.js';
import type { Cycles } from './cycles.js';
import type { AclTables, Destinations, Filters } from './filters.js';
import { PacketBdd } from './packet-bdd.js';

export class SymbolicFilters implements Filters {
  private readonly bdd = new PacketBdd();
  private readonly permitted = new Map<number, number>();

  constructor(readonly tables: AclTables) {}

  update(entry: AclEntry, isInsertion: boolean, check: () => boolean): boolean {
    this.tables.update(entry, isInsertion);
    this.permitted.delete(entry.table);
    return check();
  }

  someLoop(destinations: Destinations, cycles: Cycles, changed?: AclEntry): boolean {
    const { bdd } = this;
    if (bdd.wantsCollection) bdd.collect(this.permitted.values());
    const looping = changed ? bdd.and(this.looping(cycles), this.changedBy(changed)) : this.looping(cycles);
    return destinations.some((low, i) => i % 2 === 0 && bdd.destinationsIn(looping, low, destinations[i + 1]!) > 0);
  }

  /** A function from a range to the number of its addresses that loop. */
  addressesOn(cycles: Cycles): (low: number, end: number) => number {
    const looping = this.looping(cycles);
    return (low, end) => this.bdd.destinationsIn(looping, low, end);
  }

  /** A packet can go on for ever from a port that it passes, if it can from one of the next. */
  private looping(cycles: Cycles): number {
    const { bdd } = this;
    if (cycles.catches(() => false)) return TRUE;
    const endless = new Map(
      Array.from(cycles.ports, ([id, { table }]) => [id, table === null ? TRUE : this.permittedBy(table)]),
    );
    const fromAny = (ports: Iterable<number>): number =>
      [...ports].reduce((set, port) => bdd.or(set, endless.get(port)!), FALSE);
    for (let hasShrunk = true; hasShrunk; ) {
      hasShrunk = false;
      for (const [id, { next }] of cycles.ports) {
        const packets = bdd.and(endless.get(id)!, fromAny(next));
        hasShrunk ||= packets !== endless.get(id);
        endless.set(id, packets);
      }
    }
    return fromAny(endless.keys());
  }

  private permittedBy(table: number): number {
    if (!this.permitted.has(table)) this.permitted.set(table, this.permittedAmong(this.tables.entries[table]!));
    return this.permitted.get(table)!;
  }

  private permittedAmong(entries: readonly AclEntry[]): number {
    const { bdd } = this;
    return entries.reduceRight(
      (below, entry) => (entry.permits ? bdd.or(below, bdd.matchOf(entry)) : bdd.minus(below, bdd.matchOf(entry))),
      FALSE,
    );
  }

  private changedBy(changed: AclEntry): number {
    const { bdd } = this;
    const entries = this.tables.entries[changed.table]!;
    const below = this.permittedAmong(entries.filter((entry) => beats(changed, entry)));
    const turned = changed.permits ? bdd.minus(bdd.matchOf(changed), below) : bdd.and(bdd.matchOf(changed), below);
    return entries
      .filter((entry) => beats(entry, changed))
      .reduce((rest, entry) => bdd.minus(rest, bdd.matchOf(entry)), turned);
  }
}
