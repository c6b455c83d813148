// #PEC in a replay has two lattices, as APKeep has two sets of predicates: one of the routes' prefixes, and one of the access
// lists' matches. A single lattice would hold their product, which on Stanford is a million PECs.
import type { AclEntry, Masked, Range, Replayer, ReplayNetwork, ReplayOptions } from '../replayer.js';
import { tupleType } from '../shared/elements/fields.js';
import { MatchSet } from '../shared/elements/match-set.js';
import { INSIDE } from '../shared/elements/rows.js';
import { prefix, prefixCover } from '../shared/elements/ternary.js';
import type { Layout, Match } from '../shared/elements/types.js';
import { AclTables, type Destinations, type Fate, type Filters, isCertain } from '../shared/replay/filters.js';
import { type PrefixClasses, ROOT } from '../shared/replay/prefix-classes.js';
import type { IntList } from '../shared/tables/arrays.js';
import { ClassReplayer } from './class-replayer.js';
import { SharpPecLattice } from './lattice.js';

const PREFIXES: Layout = [{ name: 'dst', type: 'ip_prefix', bits: 32 }];
const FIVE_TUPLES: Layout = [
  { name: 'dst', type: 'tbv', bits: 32 },
  { name: 'src', type: 'tbv', bits: 32 },
  { name: 'proto', type: 'range', bits: 8 },
  { name: 'sport', type: 'range', bits: 16 },
  { name: 'dport', type: 'range', bits: 16 },
];

/** A removal renumbers PECs, so each class has a number of its own. */
class LatticeClasses implements PrefixClasses {
  private readonly lattice = new SharpPecLattice(MatchSet.from(PREFIXES, []));
  private readonly classOfPec = [ROOT];
  private readonly known = [{ pec: 0, address: 0, length: 0 }];
  private readonly free: number[] = [];

  classOf(address: number, length: number): number {
    const { classOfPec, known } = this;
    const pec = this.lattice.insert([prefix(BigInt(address), length, 32)]);
    if (pec === classOfPec.length) {
      classOfPec.push(this.free.pop() ?? known.length);
      known[classOfPec[pec]!] = { pec, address, length };
    }
    return classOfPec[pec]!;
  }

  /** Prefixes have no intersections of their own, so just one PEC goes. */
  remove(own: number): void {
    const { lattice, classOfPec, known } = this;
    const { pec } = known[own]!;
    lattice.remove(lattice.element(pec));
    const last = classOfPec.pop()!;
    if (last !== own) {
      classOfPec[pec] = last;
      known[last]!.pec = pec;
    }
    this.free.push(own);
  }

  parent(own: number): number {
    return this.classOfPec[this.lattice.edges.parents(this.known[own]!.pec)[0]!]!;
  }

  pushChildren(own: number, out: IntList): void {
    const start = out.length;
    this.lattice.edges.collect(this.known[own]!.pec, -1, out);
    for (let i = start; i < out.length; i++) out.items[i] = this.classOfPec[out.items[i]!]!;
  }

  size(own: number): number {
    return Number(this.lattice.cardinality(this.known[own]!.pec));
  }

  isEmpty(own: number): boolean {
    return this.lattice.isEmpty(this.known[own]!.pec);
  }

  address(own: number): number {
    return this.known[own]!.address;
  }

  length(own: number): number {
    return this.known[own]!.length;
  }
}

function matchOf({ dst, src, proto, sport, dport }: AclEntry): Match {
  const vector = ([value, mask]: Masked): Match[number] => ({ value: BigInt(value), mask: BigInt(mask) });
  const bounds = ([low, high]: Range): Match[number] => [BigInt(low), BigInt(high + 1)];
  return [vector(dst), vector(src), bounds(proto), bounds(sport), bounds(dport)];
}

/** A question is a match too. It is inserted, the PECs below it are looked at, and it is removed again. */
class LatticeFilters implements Filters {
  private readonly lattice = new SharpPecLattice(MatchSet.from(FIVE_TUPLES, []));
  /** How many entries and questions have each match. */
  private readonly uses = new Map<string, number>();

  constructor(readonly tables: AclTables) {}

  update(entry: AclEntry, isInsertion: boolean, check: () => boolean): boolean {
    this.tables.update(entry, isInsertion);
    if (isInsertion) this.use(matchOf(entry), 1);
    const loops = check();
    if (!isInsertion) this.use(matchOf(entry), -1);
    return loops;
  }

  someMeet(destinations: Destinations, fate: Fate, changed?: AclEntry): boolean {
    if (!changed && isCertain(fate)) return true;
    const { top, intersect } = tupleType(FIVE_TUPLES);
    return prefixCover(destinations.map(BigInt), 32).some((dst) => {
      const question = intersect(top.with(0, dst), changed ? matchOf(changed) : top);
      if (question === null) return false;
      this.use(question, 1);
      const loops = this.someMeetIn(question, fate, changed);
      this.use(question, -1);
      return loops;
    });
  }

  private someMeetIn(question: Match, fate: Fate, changed: AclEntry | undefined): boolean {
    const { lattice } = this;
    const pecs = new Map<AclEntry, number>();
    const pecOf = (entry: AclEntry): number =>
      pecs.get(entry) ?? pecs.set(entry, lattice.indexOf(matchOf(entry))).get(entry)!;
    const loops = (pec: number): boolean =>
      this.tables.meets((entry) => (lattice.store.relate(pec, pecOf(entry)) & INSIDE) !== 0, fate, changed);
    return lattice.subtree(lattice.indexOf(question)).some((pec) => !lattice.isEmpty(pec) && loops(pec));
  }

  private use(match: Match, change: number): void {
    const key = JSON.stringify(match, (_, value) => (typeof value === 'bigint' ? Number(value) : value));
    const uses = (this.uses.get(key) ?? 0) + change;
    if (uses === 0) {
      this.uses.delete(key);
      this.lattice.remove(match);
    } else {
      this.uses.set(key, uses);
      this.lattice.insert(match);
    }
  }
}

export function replay(network: ReplayNetwork, options?: ReplayOptions): Replayer {
  return new ClassReplayer(network, new LatticeClasses(), new LatticeFilters(new AclTables(network)), options);
}
