// Loops and totals after each update. Only groups with a cycle or a hole take any work.

import {
  type AclEntry,
  ADDRESSES,
  type Census,
  type Replayer,
  type ReplayNetwork,
  type Route,
  type Totals,
} from '../replayer.js';
import { CERTAIN, isCertain, prefixAround } from '../shared/replay/filters.js';
import type { PortGraph } from '../shared/replay/port-graph.js';
import { ROOT } from '../shared/replay/prefix-classes.js';
import type { RunningTotals } from '../shared/replay/running-totals.js';
import type { WitnessFilters } from '../shared/replay/witness-filters.js';
import { Forwarding } from './forwarding.js';
import { Members } from './members.js';
import type { Tree } from './tree.js';
import type { Watcher } from './watcher.js';

export class Answers implements Replayer, Watcher {
  readonly check: Watcher['check'];
  private readonly forwarding: Forwarding;
  /** Whether a packet that the update under way has changed now loops. */
  private loops = false;

  constructor(
    private readonly network: ReplayNetwork,
    private readonly tree: Tree,
    private readonly graph: PortGraph,
    private readonly filters: WitnessFilters,
    private readonly running: RunningTotals | undefined,
    readonly census: () => Census,
  ) {
    this.check = running ? 'totals' : 'loops';
    this.forwarding = new Forwarding(network, tree, this);
    this.afterChange(0, ROOT);
  }

  route(route: Route, isInsertion: boolean): boolean {
    this.loops = false;
    const home = this.forwarding.note(route, isInsertion);
    this.forwarding.refresh(home, route.device, isInsertion);
    if (!isInsertion) this.tree.release(home);
    return this.loops;
  }

  entry(entry: AclEntry, isInsertion: boolean): boolean {
    const { filters, running } = this;
    const troubled = this.troubledUnder(entry);
    const affected = running ? troubled.filter((members) => !running.isUnaffected(members, entry)) : [];
    const changesTotals = affected.length > 0 && filters.someMeet([0, ADDRESSES], CERTAIN, entry);
    if (changesTotals) for (const members of affected) running!.add(-1, members, entry);
    filters.edit(entry, isInsertion);
    if (changesTotals) for (const members of affected) running!.add(1, members, entry);
    return troubled.some(
      (members) =>
        members.hasCycle &&
        filters.someMeet(members.destinations(), this.graph.cycles(members.actions, members.row), entry),
    );
  }

  totals(): Totals {
    return this.running!.totals;
  }

  beforeChange(group: number, classId: number): void {
    if (this.running && this.tree.groups.isTroubled(group))
      this.running.add(-1, new Members(this.tree, group, classId));
  }

  afterChange(group: number, classId: number): void {
    if (this.tree.groups.isTroubled(group)) this.noteTrouble(new Members(this.tree, group, classId));
  }

  private noteTrouble(changed: Members): void {
    this.running?.add(1, changed);
    if (this.loops || !changed.hasCycle || changed.size === 0) return;
    const cycles = this.network.tables.length === 0 ? CERTAIN : this.graph.cycles(changed.actions, changed.row);
    this.loops = cycles === CERTAIN || isCertain(cycles) || this.filters.someMeet(changed.destinations(), cycles);
  }

  /** The classes with a cycle or a hole that may have packets of this entry. No others matter to an access list. */
  private troubledUnder(entry: AclEntry): Members[] {
    const { tree } = this;
    const found: Members[] = [];
    if (tree.groups.troubles === 0) return found;
    tree.eachUnder(prefixAround(entry), (group, classId) => {
      if (tree.groups.isTroubled(group)) found.push(new Members(tree, group, classId));
    });
    return found;
  }
}
