// A default route covers every prefix, so rows do not hold its action. They hold a stand-in for the device, and a change of the
// route changes what that means. Often no row need be looked at: at the edge of a network, the packets that take a device's
// default route all start there, so that route can be part of no loop.

import { defaultActions, type ReplayNetwork } from '../replayer.js';
import { type Meanings, plainMeanings, receiversOfActions } from '../shared/replay/actions.js';
import { NONE } from '../shared/replay/prefix-classes.js';
import { type Answers, WHOLE_GROUP } from './answers.js';
import type { Routes } from './routes.js';
import type { Tree } from './tree.js';

export const standInFor = ({ actions }: ReplayNetwork, device: number): number => actions.length + device;

/** At first each stand-in means that its device has no route. */
export function meaningsWithStandIns(network: ReplayNetwork): Meanings {
  return Int32Array.from([...plainMeanings(network), ...defaultActions(network)]);
}

export class DefaultRoutes {
  private readonly receivers: readonly (readonly number[])[];
  /** For each device, the actions that may send to it. */
  private readonly arrivals: number[][];

  constructor(
    private readonly network: ReplayNetwork,
    private readonly meanings: Meanings,
    private readonly routes: Routes,
    private readonly tree: Tree,
    private readonly answers: Answers,
    private readonly countsHoles: boolean,
  ) {
    this.receivers = receiversOfActions(network);
    this.arrivals = network.devices.map(() => []);
    for (const [action, devices] of this.receivers.entries()) for (const to of devices) this.arrivals[to]!.push(action);
  }

  change(device: number, action: number): void {
    const standIn = standInFor(this.network, device);
    const before = this.meanings[standIn]!;
    if (action === before) return;
    const changesNoAnswer =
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
      if (!this.countsHoles) continue;
      if (this.meanings[standInFor(this.network, to)] === to || this.routes.nextWith(to, NONE) !== NONE) return false;
    }
    return true;
  }

  /** True only if each prefix that is sent to the device has a route there. It gives up where the groups are fewer. */
  private routesAllArrivals(device: number): boolean {
    const { routes, tree } = this;
    const standIn = standInFor(this.network, device);
    const arrivals = this.arrivals[device]!;
    let budget = tree.groups.used;
    for (let i = 0; i < arrivals.length; i++) {
      for (let id = routes.nextWith(arrivals[i]!, NONE); id !== NONE; id = routes.nextWith(arrivals[i]!, id))
        if (budget-- === 0 || tree.groups.action(tree.groupOf(routes.classOf(id)), device) === standIn) return false;
    }
    return true;
  }

  private examineGroups(device: number, before: number, action: number): void {
    const { meanings, answers } = this;
    const { groups } = this.tree;
    const standIn = standInFor(this.network, device);
    for (let group = 0; group < groups.used; group++) {
      if (!groups.isInUse(group) || groups.action(group, device) !== standIn) continue;
      meanings[standIn] = before;
      answers.beforeChange(group, WHOLE_GROUP);
      groups.forget(group, device);
      meanings[standIn] = action;
      groups.examine(group, device);
      answers.afterChange(group, WHOLE_GROUP);
    }
  }
}
