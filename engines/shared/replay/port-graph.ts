// Finds loops for one class of packets, given as each device's action. The graph's nodes are ports: a packet that leaves by
// one arrives at some devices, and leaves each by the ports of its action, except the one that it came in by. Here every
// access list lets everything through, so no cycle means no loop. Every engine uses this same search.

import type { ReplayNetwork } from '../../replayer.js';
import { withRoom } from '../tables/arrays.js';
import { PLAIN_ROWS, type RowLayout } from './actions.js';
import { Cycles } from './cycles.js';
import { FILTER, PortLinks } from './port-links.js';

export const NO_CYCLE = -1;
/** In the place of the next device, for an action with no link, and for one with several or with an access list. */
const [DEAD_END, BRANCHES] = [-1, -2];
/** A way has three numbers. With room for four it is found by a shift, which counts in a chain of look-ups. */
const WAY = 4;
const LONGEST_WALK = 100;
const LAST_SEARCH = 2 ** 30;

export class PortGraph extends PortLinks {
  /** For each action: the next device, the in-port there, and the port that leads to it. */
  private readonly ways: Int32Array;
  private readonly filterPorts: Int32Array;
  private readonly deviceCount: number;
  /** `search` for a port on the current path, and one more for a port that this search is done with. */
  private readonly marks: Int32Array;
  private search = 0;
  /** One class is often asked about several times in a row. */
  private last: { readonly actions: Int32Array; readonly cycles: Cycles } | undefined;
  private stack: Int32Array = new Int32Array(64);

  constructor(
    private readonly network: ReplayNetwork,
    readonly layout: RowLayout = PLAIN_ROWS,
  ) {
    super(network);
    const { ports, devices, actions } = network;
    this.ways = new Int32Array(WAY * actions.length).fill(BRANCHES);
    for (const [id, { ports: used }] of actions.entries()) {
      const port = used.length === 1 ? ports[used[0]!]! : undefined;
      if (used.length === 0) this.ways[WAY * id] = DEAD_END;
      else if (port?.devices.length === 1 && port.filters.length === 0)
        this.ways.set([port.devices[0]!.device, port.devices[0]!.inPort, used[0]!], WAY * id);
    }
    this.filterPorts = Int32Array.from(ports.keys()).filter((port) => ports[port]!.table !== null);
    this.deviceCount = devices.length;
    this.marks = new Int32Array(ports.length);
  }

  /** A port on a cycle, or NO_CYCLE. The actions are those from `row` on. */
  findCycle(actions: Int32Array, row: number): number {
    this.startSearch();
    let found = NO_CYCLE;
    for (let device = 0; device < this.deviceCount && found === NO_CYCLE; device++)
      found = this.fromDevice(device, actions, row);
    for (let i = 0; i < this.filterPorts.length && found === NO_CYCLE; i++)
      found = this.fromPort(this.filterPorts[i]!, actions, row);
    return found;
  }

  /** The same after one device's action has changed. A new cycle must pass that device, and an old one is likely still there. */
  findAgain(actions: Int32Array, row: number, device: number, before: number): number {
    if (before === NO_CYCLE && this.endsPlainly(device, actions, row)) return NO_CYCLE;
    return this.searchAgain(actions, row, device, before);
  }

  /** The part of the graph on which packets can loop, for a closer look at its access lists. */
  cycles(actions: Int32Array, row: number): Cycles {
    const { last, deviceCount, layout } = this;
    let same = 0;
    if (last) while (same < deviceCount && last.actions[same] === layout.action(actions, row, same)) same++;
    if (last && same === deviceCount) return last.cycles;
    const plain = new Int32Array(deviceCount).map((_, device) => layout.action(actions, row, device));
    this.last = { actions: plain, cycles: this.findCycles(plain) };
    return this.last.cycles;
  }

  private findCycles(actions: Int32Array): Cycles {
    const { ports, actions: known } = this.network;
    const used = [...this.filterPorts, ...Array.from(actions).flatMap((action) => known[action]!.ports)];
    const nextOf = (port: number): number[] => [
      ...ports[port]!.filters,
      ...ports[port]!.devices.flatMap(({ device, inPort }) =>
        known[actions[device]!]!.ports.filter((own) => own !== inPort),
      ),
    ];
    return new Cycles(new Map(used.map((port) => [port, { table: ports[port]!.table, next: nextOf(port) }])));
  }

  private searchAgain(actions: Int32Array, row: number, device: number, before: number): number {
    this.startSearch();
    if (before === NO_CYCLE) return this.fromDevice(device, actions, row);
    const found = this.fromPort(before, actions, row);
    return found === NO_CYCLE ? this.findCycle(actions, row) : found;
  }

  /** Most packets take one short way to its end, and to follow that needs neither marks nor a stack. */
  private endsPlainly(start: number, actions: Int32Array, row: number): boolean {
    const { ways, layout } = this;
    let device = start;
    let inPort = -1;
    for (let left = Math.min(this.deviceCount, LONGEST_WALK); left >= 0 && device >= 0; left--) {
      const way = Math.imul(WAY, layout.action(actions, row, device));
      device = ways[way]!;
      if (device === DEAD_END || ways[way + 2] === inPort) return true;
      inPort = ways[way + 1]!;
    }
    return false;
  }

  private startSearch(): void {
    if (this.search >= LAST_SEARCH) {
      this.marks.fill(0);
      this.search = 0;
    }
    this.search += 2;
  }

  private fromDevice(device: number, actions: Int32Array, row: number): number {
    const action = this.layout.action(actions, row, device);
    let found = NO_CYCLE;
    for (let i = this.firstPort[action]!; i < this.firstPort[action + 1]! && found === NO_CYCLE; i++)
      found = this.fromPort(this.actionPorts[i]!, actions, row);
    return found;
  }

  /** Depth first. On the stack, `~port` is the way back out of a port. */
  private fromPort(start: number, actions: Int32Array, row: number): number {
    const { marks, search, firstLink, links, firstPort, actionPorts, layout } = this;
    let { stack } = this;
    let height = 0;
    stack[height++] = start;
    while (height > 0) {
      const port = stack[--height]!;
      if (port < 0) marks[~port] = search + 1;
      if (port < 0 || marks[port]! > search) continue;
      if (marks[port] === search) return port;
      marks[port] = search;
      stack[height++] = ~port;
      for (let link = firstLink[port]!; link < firstLink[port + 1]!; link += 2) {
        const action = links[link] === FILTER ? FILTER : layout.action(actions, row, links[link]!);
        const first = action === FILTER ? 0 : firstPort[action]!;
        const end = action === FILTER ? 0 : firstPort[action + 1]!;
        if (height + end - first + 1 >= stack.length) stack = this.stack = withRoom(stack, height + end - first + 2);
        if (action === FILTER) stack[height++] = links[link + 1]!;
        for (let i = first; i < end; i++) if (actionPorts[i] !== links[link + 1]) stack[height++] = actionPorts[i]!;
      }
    }
    return NO_CYCLE;
  }
}
