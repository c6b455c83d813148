// Keeps the rows in step with the routes. A long route moves the classes under it from group to group. A short route changes
// the few groups of each block under it, and never looks at the prefixes in them. A default route changes no row at all.

import type { ReplayNetwork, Route } from '../replayer.js';
import { NONE, ROOT } from '../shared/replay/prefix-classes.js';
import { IntList } from '../shared/tables/arrays.js';
import { DefaultRoutes } from './default-routes.js';
import type { Groups } from './groups.js';
import type { PatriciaClasses } from './patricia.js';
import { Routes } from './routes.js';
import { cellOf, isMarked, type Rows, standInFor } from './rows.js';
import { BLOCK_LENGTH, type Tree } from './tree.js';
import { type Watcher, WHOLE_GROUP } from './watcher.js';

export class Forwarding {
  private readonly routes: Routes;
  private readonly groups: Groups;
  private readonly rows: Rows;
  private readonly classes: PatriciaClasses;
  private readonly defaults: DefaultRoutes;
  private readonly isLogged: boolean;
  private readonly pending = new IntList();

  constructor(
    private readonly network: ReplayNetwork,
    private readonly tree: Tree,
    private readonly watcher: Watcher,
  ) {
    this.routes = new Routes(network);
    this.isLogged = watcher.check === 'reach';
    this.groups = tree.groups;
    this.rows = tree.groups.rows;
    this.classes = tree.classes;
    this.defaults = new DefaultRoutes(network, this.routes, tree, watcher);
  }

  /** Notes that a route has come or gone, and returns its prefix's class. No row changes until `refresh`. */
  note(route: Route, isInsertion: boolean): number {
    if (this.groups.isUntidy) this.tree.tidy();
    const home = isInsertion ? this.tree.use(route.address, route.length) : this.routes.classOf(route.id);
    if (isInsertion) this.routes.add(route, home);
    else this.routes.remove(route);
    return home;
  }

  /** After a device's routes for a prefix have changed. */
  refresh(home: number, device: number, isInsertion: boolean): void {
    if (home === ROOT) this.refreshDefault(device, isInsertion);
    else if (this.routes.isLongestFirst(device)) this.spread(home, device);
    else this.rankAfresh(home, device);
  }

  /** In this order, no class has the default route with an action that it does not keep. */
  private refreshDefault(device: number, isInsertion: boolean): void {
    const { routes } = this;
    const best = routes.bestAt(ROOT, device);
    const action = best === NONE ? device : routes.actionOf(best);
    if (isInsertion) this.defaults.change(device, action);
    if (!routes.isLongestFirst(device)) this.rankAfresh(ROOT, device);
    if (!isInsertion) this.defaults.change(device, action);
  }

  /** Where the longest prefix wins, an action reaches down to the device's next routes. */
  private spread(home: number, device: number): void {
    const { classes, rows, routes } = this;
    const isLong = classes.length(home) > BLOCK_LENGTH;
    const best = routes.bestAt(home, device);
    const cell =
      best === NONE
        ? rows.cell(classes.group(classes.parent(home)), device)
        : cellOf(routes.actionOf(best), isLong ? 1 : 0);
    const group = classes.group(home);
    const before = rows.cell(group, device);
    if (before === cell) return;
    if (isLong && !classes.hasChildren(home)) this.moveClass(home, group, device, before, cell);
    else this.changeBelow(home, device, cell);
  }

  private changeBelow(home: number, device: number, cell: number): void {
    const { classes, routes, pending } = this;
    const isLong = classes.length(home) > BLOCK_LENGTH;
    for (pending.push(home); pending.length > 0; ) {
      const classId = pending.pop();
      if (classId !== home && routes.bestAt(classId, device) !== NONE) continue;
      if (isLong) this.changeClass(classId, device, cell);
      else this.changeRegion(classId, device, cell);
      if (isLong || classes.length(classId) < BLOCK_LENGTH) classes.pushChildren(classId, pending);
    }
  }

  /** With other priorities, any route on the way down to a class may be its best. */
  private rankAfresh(home: number, device: number): void {
    const { classes, routes, pending } = this;
    let inherited = NONE;
    for (let classId = home; classId !== ROOT; ) {
      classId = classes.parent(classId);
      inherited = routes.better(inherited, routes.bestAt(classId, device));
    }
    const bests = [inherited];
    for (pending.push(home); pending.length > 0; ) {
      const classId = pending.pop();
      const best = routes.better(bests.pop()!, routes.bestAt(classId, device));
      const length = best === NONE ? 0 : classes.length(routes.classOf(best));
      const action = length === 0 ? standInFor(this.network, device) : routes.actionOf(best);
      const cell = cellOf(action, length > BLOCK_LENGTH ? 1 : 0);
      this.changeClass(classId, device, cell);
      classes.pushChildren(classId, pending);
      while (bests.length < pending.length) bests.push(best);
    }
  }

  /** Loops and totals change only with the actions of a group that has a cycle or a hole. The log of a batch hears of every move. */
  private isHeard(group: number, before: number, cell: number): boolean {
    return this.isLogged || (this.groups.isTroubled(group) && this.rows.differInMeaning(before, cell));
  }

  private changeRegion(region: number, device: number, cell: number): void {
    const { groups, rows, watcher } = this;
    for (let group = groups.firstIn(region); group !== NONE; group = groups.after(group)) {
      const before = rows.cell(group, device);
      if (isMarked(before) || before === cell) continue;
      if (this.isHeard(group, before, cell)) watcher.beforeChange(group, WHOLE_GROUP, device);
      groups.write(group, device, cell);
      if (this.isHeard(group, before, cell)) watcher.afterChange(group, WHOLE_GROUP);
    }
  }

  private changeClass(classId: number, device: number, cell: number): void {
    const group = this.classes.group(classId);
    const before = this.rows.cell(group, device);
    if (before !== cell) this.moveClass(classId, group, device, before, cell);
  }

  private moveClass(classId: number, from: number, device: number, before: number, cell: number): void {
    if (this.isHeard(from, before, cell)) this.watcher.beforeChange(from, classId, device);
    const to = this.groups.move(from, classId, device, before, cell);
    if (to !== from) this.tree.regroup(classId, from, to);
    if (this.isHeard(to, before, cell)) this.watcher.afterChange(to, classId);
  }
}
