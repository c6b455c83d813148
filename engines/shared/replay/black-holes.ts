// Finds black holes for one class of packets, given as each device's action. A hole is a pair of devices, of which one
// sends the packets to the other, and that has no route for them. Here every access list lets everything through.

import type { ReplayNetwork } from '../../replayer.js';
import { CERTAIN, type Fate } from './filters.js';
import { flatten } from './port-graph.js';

export class BlackHoles {
  /** For each action the devices that it sends to, and for each device those that may send to it. */
  private readonly firstReceiver: Int32Array;
  private readonly receivers: Int32Array;
  private readonly firstSender: Int32Array;
  private readonly senders: Int32Array;
  /** For each place in `receivers`, once it has been asked for. */
  private readonly crossings: (Fate | undefined)[];

  constructor(private readonly network: ReplayNetwork) {
    const { actions, devices } = network;
    const receivers = actions.map(({ ports }) => [...new Set(this.reached(ports, () => true))]);
    const senders = devices.map(() => new Set<number>());
    for (const [action, own] of receivers.entries()) for (const to of own) senders[to]!.add(actions[action]!.device);
    [this.firstReceiver, this.receivers] = flatten(receivers);
    this.crossings = Array.from({ length: this.receivers.length });
    [this.firstSender, this.senders] = flatten(senders.map((own) => [...own]));
  }

  /** The holes that this device is part of, which are all that a change of its action can make or end. */
  at(actions: Int32Array, row: number, device: number): number {
    if (actions[row + device] !== device) return this.from(actions[row + device]!, actions, row);
    const { firstReceiver, receivers, firstSender, senders } = this;
    let holes = 0;
    for (let i = firstSender[device]!; i < firstSender[device + 1]!; i++) {
      const action = actions[row + senders[i]!]!;
      for (let j = firstReceiver[action]!; j < firstReceiver[action + 1]!; j++) if (receivers[j] === device) holes++;
    }
    return holes;
  }

  inAll(actions: Int32Array, row: number): number {
    let holes = 0;
    for (let device = 0; device < this.network.devices.length; device++)
      holes += this.from(actions[row + device]!, actions, row);
    return holes;
  }

  /** For a closer look at the access lists: for each link to a hole, what it takes to get over it. */
  fates(actions: Int32Array, row: number): Fate[] {
    const fates: Fate[] = [];
    for (let device = 0; device < this.network.devices.length; device++) {
      const action = actions[row + device]!;
      for (let i = this.firstReceiver[action]!; i < this.firstReceiver[action + 1]!; i++) {
        const receiver = this.receivers[i]!;
        if (actions[row + receiver] !== receiver) continue;
        this.crossings[i] ??= this.crossing(action, receiver);
        if (this.crossings[i] === CERTAIN) return [CERTAIN];
        fates.push(this.crossings[i]!);
      }
    }
    return fates;
  }

  private crossing(action: number, receiver: number): Fate {
    const { ports } = this.network.actions[action]!;
    const catches: Fate['catches'] = (permits) => this.reached(ports, permits).includes(receiver);
    if (catches(() => false)) return CERTAIN;
    const tables = new Set<number>();
    const leading = ports.filter((port) => this.reached([port], () => true).includes(receiver));
    this.reached(leading, (table) => tables.add(table).size > 0);
    return { tables: [...tables], catches };
  }

  private from(action: number, actions: Int32Array, row: number): number {
    const { firstReceiver, receivers } = this;
    let holes = 0;
    for (let i = firstReceiver[action]!; i < firstReceiver[action + 1]!; i++)
      if (actions[row + receivers[i]!] === receivers[i]) holes++;
    return holes;
  }

  /** The devices that a packet comes to next from these ports. */
  private reached(starts: readonly number[], permits: (table: number) => boolean): number[] {
    const passed = new Set(starts);
    const devices: number[] = [];
    for (const id of passed) {
      const port = this.network.ports[id]!;
      if (port.table !== null && !permits(port.table)) continue;
      for (const { device } of port.devices) devices.push(device);
      for (const filter of port.filters) passed.add(filter);
    }
    return devices;
  }
}
