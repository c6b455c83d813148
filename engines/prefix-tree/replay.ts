// Each prefix in a Patricia trie has a class, and classes that every device treats alike share a row of actions, as a group.
//
// A long route moves the classes under it from group to group. A short route changes the few groups of each block under it, and
// never looks at the prefixes in them. A default route changes no row at all.

import type { AclEntry, Census, Replayer, ReplayNetwork, ReplayOptions, Route, Totals } from '../replayer.js';
import { defaultActions } from '../replayer.js';
import type { Meanings } from '../shared/replay/actions.js';
import { AclTables } from '../shared/replay/filters.js';
import { PortGraph } from '../shared/replay/port-graph.js';
import { NONE, ROOT } from '../shared/replay/prefix-classes.js';
import { RunningTotals } from '../shared/replay/running-totals.js';
import { WitnessFilters } from '../shared/replay/witness-filters.js';
import { IntList } from '../shared/tables/arrays.js';
import { Answers, WHOLE_GROUP } from './answers.js';
import { DefaultRoutes, meaningsWithStandIns, standInFor } from './default-routes.js';
import { Groups } from './groups.js';
import type { PatriciaClasses } from './patricia.js';
import { Routes } from './routes.js';
import { BLOCK_LENGTH, Tree } from './tree.js';

class PrefixTree implements Replayer {
  private readonly meanings: Meanings;
  private readonly routes: Routes;
  private readonly groups: Groups;
  private readonly tree: Tree;
  private readonly classes: PatriciaClasses;
  private readonly running: RunningTotals | undefined;
  private readonly answers: Answers;
  private readonly defaults: DefaultRoutes;
  private readonly pending = new IntList();

  constructor(
    private readonly network: ReplayNetwork,
    options: ReplayOptions | undefined,
  ) {
    this.meanings = meaningsWithStandIns(network);
    const graph = new PortGraph(network, this.meanings);
    const filters = new WitnessFilters(new AclTables(network));
    const standIns = defaultActions(network).map((device) => standInFor(network, device));
    this.running = RunningTotals.ifAsked(options, network, graph, filters);
    this.routes = new Routes(network.devices.length, network.actions.length);
    this.groups = new Groups(standIns, graph, this.running?.holes);
    this.tree = new Tree(this.groups);
    this.classes = this.tree.classes;
    this.answers = new Answers(network, this.tree, graph, filters, this.running);
    const countsHoles = this.running !== undefined;
    this.defaults = new DefaultRoutes(network, this.meanings, this.routes, this.tree, this.answers, countsHoles);
    this.answers.afterChange(0, ROOT);
  }

  route(route: Route, isInsertion: boolean): boolean {
    this.answers.loops = false;
    if (isInsertion) this.insert(route);
    else this.remove(route);
    return this.answers.loops;
  }

  entry(entry: AclEntry, isInsertion: boolean): boolean {
    return this.answers.edit(entry, isInsertion);
  }

  totals(): Totals {
    return this.running!.totals;
  }

  census(): Census {
    return this.answers.census();
  }

  private insert(route: Route): void {
    const { routes } = this;
    const { id, address, length, device, action } = route;
    const home = this.tree.use(address, length);
    routes.add(route, home);
    const isBest = routes.bestAt(home, device) === id;
    // This comes first, so that no class joins the default route while that still has its old action.
    if (isBest && home === ROOT) this.defaults.change(device, action);
    if (!routes.isLongestFirst(device)) this.rankAfresh(home, device);
    else if (isBest && home !== ROOT) this.spread(home, device, action, length > BLOCK_LENGTH ? 1 : 0);
  }

  private remove(route: Route): void {
    const { routes, groups } = this;
    const { id, length, device } = route;
    const home = routes.classOf(id);
    routes.remove(route);
    const best = routes.bestAt(home, device);
    if (!routes.isLongestFirst(device)) this.rankAfresh(home, device);
    else if (home !== ROOT && best !== NONE)
      this.spread(home, device, routes.actionOf(best), length > BLOCK_LENGTH ? 1 : 0);
    else if (home !== ROOT) {
      const around = this.tree.groupOf(this.classes.parent(home));
      this.spread(home, device, groups.action(around, device), groups.mark(around, device));
    }
    if (home === ROOT) this.defaults.change(device, best === NONE ? device : routes.actionOf(best));
    this.tree.release(home);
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
      const length = best === NONE ? 0 : routes.lengthOf(best);
      const action = length === 0 ? standInFor(this.network, device) : routes.actionOf(best);
      const mark = length > BLOCK_LENGTH ? 1 : 0;
      if (!this.has(own, device, action, mark)) this.changeClass(own, device, action, mark);
      classes.pushChildren(own, pending);
      while (bests.length < pending.length) bests.push(best);
    }
  }

  private changeRegion(region: number, device: number, action: number): void {
    const { groups, answers, meanings } = this;
    for (let group = groups.firstIn(region); group !== NONE; group = groups.after(group)) {
      if (groups.mark(group, device) === 1) continue;
      const isChange = meanings[groups.action(group, device)] !== meanings[action];
      if (isChange) answers.beforeChange(group, WHOLE_GROUP);
      groups.setAction(group, device, action);
      if (isChange) answers.afterChange(group, WHOLE_GROUP);
    }
  }

  private changeClass(own: number, device: number, action: number, mark: number): void {
    const { groups, answers, meanings } = this;
    const from = this.tree.groupOf(own);
    const isChange = meanings[groups.action(from, device)] !== meanings[action];
    if (isChange) answers.beforeChange(from, own);
    const to = groups.move(from, device, action, mark);
    this.tree.regroup(own, from, to);
    if (isChange) answers.afterChange(to, own);
  }

  private has(own: number, device: number, action: number, mark: number): boolean {
    const group = this.tree.groupOf(own);
    return this.groups.action(group, device) === action && this.groups.mark(group, device) === mark;
  }
}

export function replay(network: ReplayNetwork, options?: ReplayOptions): Replayer {
  return new PrefixTree(network, options);
}
