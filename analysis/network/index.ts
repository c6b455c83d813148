import type { Topology } from '../../datasets/formats/topology.js';
import { InputError } from '../../datasets/rules/input-error.js';
import { unknownName } from '../../datasets/rules/nearest.js';
import { inTime } from '../../datasets/rules/watch.js';
import { select } from '../query/selection.js';
import { onAnyEngine } from '../sets/choose-sets.js';
import { portFabric } from './ports.js';
import type { NetworkOptions, NetworkResult } from './result.js';
import { cabledFabric } from './stations.js';
import { Survey } from './survey.js';

export type { Hop, NetworkOptions, NetworkResult } from './result.js';

/** Forwarding loops, black holes and reachability. Packets may start at any port of any device. */
export function network(topology: Topology, options: NetworkOptions = {}): NetworkResult {
  return inTime(options, () => {
    const devices = Object.values(topology.devices);
    if (devices.length === 0) throw new InputError('the network has no devices');
    const selection = select(devices, options.packets ?? 'any');
    const fabric = (topology.isWiredByPorts ? portFabric : cabledFabric)(topology, selection.ruleSets);
    for (const name of [options.from, options.to]) {
      if (name !== undefined && !fabric.names.includes(name))
        throw unknownName(topology.isWiredByPorts ? 'router or port' : 'device', name, fabric.names);
    }
    return onAnyEngine(
      selection.ruleSets,
      options,
      (sets) => new Survey(fabric, selection, sets, options).result(topology),
      {
        extra: selection.matches,
      },
    );
  });
}
