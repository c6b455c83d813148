import type { ReplayNetwork } from '../../replayer.js';

/**
 * For each number in a row of actions, the action that it means. An engine may use numbers past the network's own as
 * stand-ins, and so change an action in many rows at once.
 */
export type Meanings = Int32Array;

export const plainMeanings = ({ actions }: ReplayNetwork): Meanings => Int32Array.from(actions.keys());

/** The devices that a packet comes to next from these ports. */
export function devicesReached(
  { ports }: ReplayNetwork,
  starts: readonly number[],
  permits: (table: number) => boolean,
): number[] {
  const passed = new Set(starts);
  const devices: number[] = [];
  for (const id of passed) {
    const port = ports[id]!;
    if (port.table !== null && !permits(port.table)) continue;
    for (const { device } of port.devices) devices.push(device);
    for (const filter of port.filters) passed.add(filter);
  }
  return devices;
}

/** For each action, the devices that it may send to. */
export function receiversOfActions(network: ReplayNetwork): number[][] {
  return network.actions.map(({ ports }) => [...new Set(devicesReached(network, ports, () => true))]);
}
