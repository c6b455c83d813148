// Each prefix in a Patricia trie has a class, and classes that every device treats alike share a row of actions, as a group.
//
// The address space is cut into blocks of one size, and a group never reaches beyond its region: a block with all the longer
// prefixes in it, or a single shorter prefix. A long route moves the classes under it from group to group. A short route
// changes the few groups of each block under it, and never looks at the prefixes in them.

import type { AclEntry, Census, Replayer, ReplayNetwork, ReplayOptions, Route, Totals } from '../replayer.js';
import { ADDRESSES } from '../replayer.js';
import { CensusTaker } from '../shared/replay/census.js';
import { AclTables, CERTAIN, type Destinations, isCertain, prefixAround } from '../shared/replay/filters.js';
import { PortGraph } from '../shared/replay/port-graph.js';
import { destinationsOf, NONE, ROOT } from '../shared/replay/prefix-classes.js';
import { type RoutedClass, RunningTotals } from '../shared/replay/running-totals.js';
import { WitnessFilters } from '../shared/replay/witness-filters.js';
import { IntList, withRoom } from '../shared/tables/arrays.js';
import { Groups } from './groups.js';
import { PatriciaClasses } from './patricia.js';
import { Routes } from './routes.js';

/** The length of a block's prefix. Longer blocks would slow the default route, and shorter ones the routes just inside them. */
const BLOCK_LENGTH = 10;
/** A class's record: its group, and how many routes have its prefix. A block counts one more, so that it stays. */
const [GROUP, USES] = [0, 1];
/** In the place of a class, for all those of a group. */
const WHOLE_GROUP = -1;

class PrefixTree implements Replayer {
  private readonly classes = new PatriciaClasses();
  private readonly routes: Routes;
  private readonly groups: Groups;
  private readonly graph: PortGraph;
  private readonly filters: WitnessFilters;
  private readonly running: RunningTotals | undefined;
  private records: Int32Array = new Int32Array(64);
  private readonly hasBlock = new Uint8Array(1 << BLOCK_LENGTH);
  private readonly pending = new IntList();
  /** Whether a packet that the update under way has changed now loops. */
  private loops = false;

  constructor(
    private readonly network: ReplayNetwork,
    options: ReplayOptions | undefined,
  ) {
    this.graph = new PortGraph(network);
    this.filters = new WitnessFilters(new AclTables(network));
    this.running = RunningTotals.ifAsked(options, network, this.graph, this.filters);
    this.routes = new Routes(network.devices.length);
    this.groups = new Groups(network, this.graph, this.running?.holes);
    this.groups.addresses[0] = ADDRESSES;
    this.records[2 * ROOT + USES] = 1;
    this.afterChange(0, ROOT);
  }

  route(route: Route, isInsertion: boolean): boolean {
    this.loops = false;
    if (isInsertion) this.insert(route);
    else this.remove(route);
    return this.loops;
  }

  entry(entry: AclEntry, isInsertion: boolean): boolean {
    const { filters, running } = this;
    const troubled = this.troubledUnder(entry);
    const changesTotals = running && troubled.length > 0 && filters.someMeet([0, ADDRESSES], CERTAIN, entry);
    if (changesTotals) for (const own of troubled) running.add(-1, own, entry);
    filters.edit(entry, isInsertion);
    if (changesTotals) for (const own of troubled) running.add(1, own, entry);
    return troubled.some(
      (own) => own.hasCycle && filters.someMeet(own.destinations(), this.graph.cycles(own.actions, own.row), entry),
    );
  }

  totals(): Totals {
    return this.running!.totals;
  }

  census(): Census {
    const { classes, groups } = this;
    const taker = new CensusTaker(this.network, this.filters.tables);
    const regions = new IntList();
    for (regions.push(ROOT); regions.length > 0; ) {
      const region = regions.pop();
      for (let group = groups.firstIn(region); group !== NONE; group = groups.after(group)) {
        const { actions, row, size, destinations } = this.describe(group, WHOLE_GROUP);
        taker.add(actions, row, size, destinations);
      }
      if (classes.length(region) < BLOCK_LENGTH) classes.pushChildren(region, regions);
    }
    return taker.census;
  }

  private insert(route: Route): void {
    const { routes } = this;
    const { id, address, length, device, action } = route;
    const block = address >>> (32 - BLOCK_LENGTH);
    if (length > BLOCK_LENGTH && this.hasBlock[block] === 0) {
      this.hasBlock[block] = 1;
      this.use((block << (32 - BLOCK_LENGTH)) >>> 0, BLOCK_LENGTH);
    }
    const home = this.use(address, length);
    routes.add(route, home);
    if (!routes.isLongestFirst(device)) this.rankAfresh(home, device);
    else if (routes.bestAt(home, device) === id) this.spread(home, device, action, length > BLOCK_LENGTH ? 1 : 0);
  }

  private remove(route: Route): void {
    const { routes, groups } = this;
    const { id, length, device } = route;
    const home = routes.classOf(id);
    routes.remove(route);
    const best = routes.bestAt(home, device);
    if (!routes.isLongestFirst(device)) this.rankAfresh(home, device);
    else if (best !== NONE) this.spread(home, device, routes.actionOf(best), length > BLOCK_LENGTH ? 1 : 0);
    else if (home === ROOT) this.spread(home, device, device, 0);
    else {
      const around = this.groupOf(this.classes.parent(home));
      this.spread(home, device, groups.action(around, device), groups.mark(around, device));
    }
    this.release(home);
  }

  /** A new class starts with the actions of the one around it. */
  private use(address: number, length: number): number {
    const { classes, groups } = this;
    const own = classes.classOf(address, length);
    if (2 * own >= this.records.length) this.records = withRoom(this.records, 2 * (own + 1));
    if (this.records[2 * own + USES]!++ > 0) return own;
    const around = this.groupOf(classes.parent(own));
    const group = length > BLOCK_LENGTH ? around : groups.startRegion(own, around);
    if (group === around) groups.join(group);
    else this.moveAddresses(classes.size(own), around, group);
    this.records[2 * own + GROUP] = group;
    return own;
  }

  private release(own: number): void {
    const { classes } = this;
    if (--this.records[2 * own + USES]! > 0) return;
    this.moveAddresses(classes.size(own), this.groupOf(own), this.groupOf(classes.parent(own)));
    this.groups.leave(this.groupOf(own));
    classes.remove(own);
  }

  /** Where the longest prefix wins, an action reaches down to the device's next routes. */
  private spread(home: number, device: number, action: number, mark: number): void {
    const { classes, routes, pending } = this;
    const isLong = classes.length(home) > BLOCK_LENGTH;
    if (this.has(home, device, action, mark)) return;
    for (pending.push(home); pending.length > 0; ) {
      const own = pending.pop();
      if (own !== home && routes.bestAt(own, device) !== NONE) continue;
      if (isLong) this.changeClass(own, device, action, mark);
      else this.changeRegion(own, device, action);
      if (isLong || classes.length(own) < BLOCK_LENGTH) classes.pushChildren(own, pending);
    }
  }

  /** With other priorities, any route on the way down to a class may be its best. */
  private rankAfresh(home: number, device: number): void {
    const { classes, routes, pending } = this;
    let inherited = NONE;
    for (let own = home; own !== ROOT; ) {
      own = classes.parent(own);
      inherited = routes.better(inherited, routes.bestAt(own, device));
    }
    const bests = [inherited];
    for (pending.push(home); pending.length > 0; ) {
      const own = pending.pop();
      const best = routes.better(bests.pop()!, routes.bestAt(own, device));
      const action = best === NONE ? device : routes.actionOf(best);
      const mark = best !== NONE && routes.lengthOf(best) > BLOCK_LENGTH ? 1 : 0;
      if (!this.has(own, device, action, mark)) this.changeClass(own, device, action, mark);
      classes.pushChildren(own, pending);
      while (bests.length < pending.length) bests.push(best);
    }
  }

  private changeRegion(region: number, device: number, action: number): void {
    const { groups } = this;
    for (let group = groups.firstIn(region); group !== NONE; group = groups.after(group)) {
      if (groups.mark(group, device) === 1) continue;
      this.beforeChange(group, WHOLE_GROUP);
      groups.setAction(group, device, action);
      this.afterChange(group, WHOLE_GROUP);
    }
  }

  private changeClass(own: number, device: number, action: number, mark: number): void {
    const { groups } = this;
    const from = this.groupOf(own);
    const isChange = groups.action(from, device) !== action;
    if (isChange) this.beforeChange(from, own);
    const to = groups.move(from, device, action, mark);
    this.records[2 * own + GROUP] = to;
    if (to !== from) this.moveAddresses(this.classes.size(own), from, to);
    if (isChange) this.afterChange(to, own);
  }

  private beforeChange(group: number, own: number): void {
    if (this.running && this.groups.isTroubled(group)) this.running.add(-1, this.describe(group, own));
  }

  private afterChange(group: number, own: number): void {
    if (this.groups.isTroubled(group)) this.noteTrouble(group, own);
  }

  private noteTrouble(group: number, own: number): void {
    const changed = this.describe(group, own);
    this.running?.add(1, changed);
    if (this.loops || !changed.hasCycle || changed.size === 0) return;
    const cycles = this.network.tables.length === 0 ? CERTAIN : this.graph.cycles(changed.actions, changed.row);
    this.loops = isCertain(cycles) || this.filters.someMeet(changed.destinations(), cycles);
  }

  /** The classes with a cycle or a hole that may have packets of this entry. No others matter to an access list. */
  private troubledUnder(entry: AclEntry): RoutedClass[] {
    const { classes, groups, pending } = this;
    const found: RoutedClass[] = [];
    if (groups.troubled === 0) return found;
    const [address, length] = prefixAround(entry);
    for (pending.push(ROOT); pending.length > 0; ) {
      const own = pending.pop();
      if (classes.length(own) === BLOCK_LENGTH && length <= BLOCK_LENGTH) {
        for (let group = groups.firstIn(own); group !== NONE; group = groups.after(group))
          if (groups.isTroubled(group)) found.push(this.describe(group, WHOLE_GROUP));
        continue;
      }
      if (groups.isTroubled(this.groupOf(own))) found.push(this.describe(this.groupOf(own), own));
      classes.pushOverlapping(own, address, length, pending);
    }
    return found;
  }

  private describe(group: number, own: number): RoutedClass {
    const { classes, groups } = this;
    return {
      actions: groups.actions,
      row: group * this.network.devices.length,
      hasCycle: groups.hasCycle(group),
      hasHoles: groups.hasHoles(group),
      size: own === WHOLE_GROUP ? groups.addresses[group]! : classes.size(own),
      destinations: () => (own === WHOLE_GROUP ? this.destinationsOfGroup(group) : destinationsOf(classes, own)),
    };
  }

  private destinationsOfGroup(group: number): Destinations {
    const { classes } = this;
    const region = this.groups.regionOf(group);
    const bounds: number[] = [];
    const inRegion = new IntList();
    for (inRegion.push(region); inRegion.length > 0; ) {
      const own = inRegion.pop();
      if (this.groupOf(own) === group) for (const bound of destinationsOf(classes, own)) bounds.push(bound);
      if (classes.length(region) === BLOCK_LENGTH) classes.pushChildren(own, inRegion);
    }
    // Where one range ends and the next starts, the two become one.
    return bounds.sort((a, b) => a - b).filter((bound, i) => bound !== bounds[i - 1] && bound !== bounds[i + 1]);
  }

  private groupOf(own: number): number {
    return this.records[2 * own + GROUP]!;
  }

  private has(own: number, device: number, action: number, mark: number): boolean {
    const group = this.groupOf(own);
    return this.groups.action(group, device) === action && this.groups.mark(group, device) === mark;
  }

  private moveAddresses(count: number, from: number, to: number): void {
    this.groups.addresses[from]! -= count;
    this.groups.addresses[to]! += count;
  }
}

export function replay(network: ReplayNetwork, options?: ReplayOptions): Replayer {
  return new PrefixTree(network, options);
}
