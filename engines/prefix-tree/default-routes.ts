// A change of a default route changes what its device's stand-in means. For loops and totals, often no row need be looked at:
// at the edge of a network, the packets that take a device's default route all start there, so that route can be part of no loop.

import type { ReplayNetwork } from '../replayer.js';
import { receiversOfActions } from '../shared/replay/actions.js';
import { NONE } from '../shared/replay/prefix-classes.js';
import type { Routes } from './routes.js';
import { cellOf, standInFor } from './rows.js';
import type { Tree } from './tree.js';
import { type Watcher, WHOLE_GROUP } from './watcher.js';

export class DefaultRoutes {
  private readonly meanings: Int32Array;
  private readonly receivers: readonly (readonly number[])[];
  /** For each device, the actions that may send to it. */
  private readonly arrivals: number[][];

  constructor(
    private readonly network: ReplayNetwork,
    private readonly routes: Routes,
    private readonly tree: Tree,
    private readonly watcher: Watcher,
  ) {
    this.meanings = tree.groups.rows.meanings;
    this.receivers = receiversOfActions(network);
    this.arrivals = network.devices.map(() => []);
    for (const [action, devices] of this.receivers.entries()) for (const to of devices) this.arrivals[to]!.push(action);
  }

  change(device: number, action: number): void {
    const standIn = standInFor(this.network, device);
    const before = this.meanings[standIn]!;
    if (action === before) return;
    const changesNoAnswer =
      this.watcher.check !== 'reach' &&
      this.tree.groups.withCycle === 0 &&
      this.leadsOn(device, before) &&
      this.leadsOn(device, action) &&
      this.routesAllArrivals(device);
    if (!changesNoAnswer) this.examineGroups(device, before, action);
    this.meanings[standIn] = action;
  }

  /** Whether the action sends packets only to other devices, and where holes count, only to those that route everything. */
  private leadsOn(device: number, action: number): boolean {
    const receivers = this.receivers[action]!;
    for (let i = 0; i < receivers.length; i++) {
      const to = receivers[i]!;
      if (to === device) return false;
      if (this.watcher.check !== 'totals') continue;
      if (this.meanings[standInFor(this.network, to)] === to || this.routes.nextWith(to, NONE) !== NONE) return false;
    }
    return true;
  }

  /** True only if each prefix that is sent to the device has a route there. It gives up where the groups are fewer. */
  private routesAllArrivals(device: number): boolean {
    const { routes, tree } = this;
    const unrouted = cellOf(standInFor(this.network, device), 0);
    const arrivals = this.arrivals[device]!;
    let budget = tree.groups.used;
    for (let i = 0; i < arrivals.length; i++) {
      for (let id = routes.nextWith(arrivals[i]!, NONE); id !== NONE; id = routes.nextWith(arrivals[i]!, id))
        if (budget-- === 0 || tree.groups.rows.cell(tree.classes.group(routes.classOf(id)), device) === unrouted)
          return false;
    }
    return true;
  }

  private examineGroups(device: number, before: number, action: number): void {
    const { meanings, watcher } = this;
    const { groups } = this.tree;
    const standIn = standInFor(this.network, device);
    for (let group = 0; group < groups.used; group++) {
      if (!groups.isInUse(group) || groups.rows.cell(group, device) !== cellOf(standIn, 0)) continue;
      meanings[standIn] = before;
      watcher.beforeChange(group, WHOLE_GROUP, device);
      groups.forget(group, device);
      meanings[standIn] = action;
      groups.examine(group, device);
      watcher.afterChange(group, WHOLE_GROUP);
    }
  }
}
