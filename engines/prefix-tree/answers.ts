// What the replay asks: loops, totals and the census. Only groups with a cycle or a hole take any work.

import { type AclEntry, ADDRESSES, type Census, type ReplayNetwork } from '../replayer.js';
import { CensusTaker } from '../shared/replay/census.js';
import { CERTAIN, type Destinations, isCertain, prefixAround } from '../shared/replay/filters.js';
import type { PortGraph } from '../shared/replay/port-graph.js';
import { destinationsOf, NONE, ROOT } from '../shared/replay/prefix-classes.js';
import type { RoutedClass, RunningTotals } from '../shared/replay/running-totals.js';
import type { WitnessFilters } from '../shared/replay/witness-filters.js';
import { IntList } from '../shared/tables/arrays.js';
import { BLOCK_LENGTH, type Tree } from './tree.js';

/** In the place of a class, for all those of a group. */
export const WHOLE_GROUP = -1;

/** One class of a group, or all of them. */
class Members implements RoutedClass {
  readonly actions: Int32Array;
  readonly row: number;
  readonly hasCycle: boolean;
  readonly hasHoles: boolean;
  readonly size: number;

  constructor(
    private readonly tree: Tree,
    private readonly group: number,
    private readonly own: number,
  ) {
    const { groups } = tree;
    this.actions = groups.actions;
    this.row = group * groups.devices;
    this.hasCycle = groups.hasCycle(group);
    this.hasHoles = groups.hasHoles(group);
    this.size = own === WHOLE_GROUP ? groups.addresses[group]! : tree.classes.size(own);
  }

  destinations(): Destinations {
    const { tree, own } = this;
    return own === WHOLE_GROUP ? tree.destinationsOfGroup(this.group) : destinationsOf(tree.classes, own);
  }
}

export class Answers {
  /** Whether a packet that the update under way has changed now loops. */
  loops = false;
  private readonly pending = new IntList();

  constructor(
    private readonly network: ReplayNetwork,
    private readonly tree: Tree,
    private readonly graph: PortGraph,
    private readonly filters: WitnessFilters,
    private readonly running: RunningTotals | undefined,
  ) {}

  beforeChange(group: number, own: number): void {
    if (this.running && this.tree.groups.isTroubled(group)) this.running.add(-1, new Members(this.tree, group, own));
  }

  afterChange(group: number, own: number): void {
    if (this.tree.groups.isTroubled(group)) this.noteTrouble(new Members(this.tree, group, own));
  }

  edit(entry: AclEntry, isInsertion: boolean): boolean {
    const { filters, running } = this;
    const troubled = this.troubledUnder(entry);
    const affected = running ? troubled.filter((own) => !running.isUnaffected(own, entry)) : [];
    const changesTotals = affected.length > 0 && filters.someMeet([0, ADDRESSES], CERTAIN, entry);
    if (changesTotals) for (const own of affected) running!.add(-1, own, entry);
    filters.edit(entry, isInsertion);
    if (changesTotals) for (const own of affected) running!.add(1, own, entry);
    return troubled.some(
      (own) => own.hasCycle && filters.someMeet(own.destinations(), this.graph.cycles(own.actions, own.row), entry),
    );
  }

  census(): Census {
    const { tree } = this;
    const taker = new CensusTaker(this.network, this.filters.tables);
    for (let group = 0; group < tree.groups.used; group++) {
      if (!tree.groups.isInUse(group)) continue;
      const members = new Members(tree, group, WHOLE_GROUP);
      taker.add(this.graph.meantBy(members.actions, members.row), 0, members.size, () => members.destinations());
    }
    return taker.census;
  }

  private noteTrouble(changed: Members): void {
    this.running?.add(1, changed);
    if (this.loops || !changed.hasCycle || changed.size === 0) return;
    const cycles = this.network.tables.length === 0 ? CERTAIN : this.graph.cycles(changed.actions, changed.row);
    this.loops = cycles === CERTAIN || isCertain(cycles) || this.filters.someMeet(changed.destinations(), cycles);
  }

  /** The classes with a cycle or a hole that may have packets of this entry. No others matter to an access list. */
  private troubledUnder(entry: AclEntry): Members[] {
    const { tree, pending } = this;
    const { classes, groups } = tree;
    const found: Members[] = [];
    if (groups.withCycle + groups.withHoles === 0) return found;
    const [address, length] = prefixAround(entry);
    for (pending.push(ROOT); pending.length > 0; ) {
      const own = pending.pop();
      if (classes.length(own) === BLOCK_LENGTH && length <= BLOCK_LENGTH) {
        for (let group = groups.firstIn(own); group !== NONE; group = groups.after(group))
          if (groups.isTroubled(group)) found.push(new Members(tree, group, WHOLE_GROUP));
        continue;
      }
      if (groups.isTroubled(tree.groupOf(own))) found.push(new Members(tree, tree.groupOf(own), own));
      classes.pushOverlapping(own, address, length, pending);
    }
    return found;
  }
}
