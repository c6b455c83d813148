// A full route table has a million rules, and to make an object of each takes far longer than most questions about them. So a
// large plain list is first read as packed prefixes, and its rules are made only when something asks for them.

import type { Layout } from '../../engines/shared/elements/types.js';
import { PrefixAxis } from '../../engines/sweep/axes/prefix-axis.js';
import { ownSizes } from '../../engines/sweep/prefix-lattice.js';
import type { Device } from './device.js';

export type Rules = Pick<Device, 'rules' | 'tables'>;
type Rest = Omit<Device, keyof Rules | 'layout'>;

export interface RouteList {
  readonly layout: Layout;
  /** Routes of both families. */
  readonly count: number;
  /** The value and the mask of each IPv4 route, in file order. */
  readonly ipv4: Int32Array;
  /** Makes the rules. `kept` has a 1 for each IPv4 route that is wanted, and by default all are. */
  makeRules(kept?: Uint8Array): Rules;
}

/** Kept apart, so that a changed copy of a device never has the list of the original. */
const lists = new WeakMap<Device, { readonly list: RouteList; readonly rest: Rest }>();

export const routeListOf = (device: Device): RouteList | undefined => lists.get(device)?.list;

export function withRouteList(rest: Rest, list: RouteList): Device {
  let made: Rules | undefined;
  const all = (): Rules => {
    made ??= list.makeRules();
    return made;
  };
  const device = {
    ...rest,
    layout: list.layout,
    get rules() {
      return all().rules;
    },
    get tables() {
      return all().tables;
    },
  };
  lists.set(device, { list, rest });
  return device;
}

/**
 * For a device with a list: the same with only the routes that could be dead, or take a dead one's packets. Their prefix is given
 * twice, or is covered by longer ones, or lies directly inside such a one. Leaving out the others changes nothing about these.
 */
export function contestedPart(device: Device): Device {
  const { list, rest } = lists.get(device)!;
  return { ...rest, layout: list.layout, ...list.makeRules(contested(new PrefixAxis(list.ipv4, 2, 0, 32))) };
}

function contested(axis: PrefixAxis): Uint8Array {
  const parents = axis.parents();
  const sizes = ownSizes(axis, parents);
  const { ruleValues } = axis;
  const kept = new Uint8Array(ruleValues.length);
  // For each prefix, one more than its last route so far.
  const lastRoutes = new Int32Array(parents.length);
  // With one IPv4 route, the rules have the layout of the whole.
  kept[0] = 1;
  for (let route = 0; route < kept.length; route++) {
    const value = ruleValues[route]!;
    if (lastRoutes[value] !== 0) kept[route] = kept[lastRoutes[value]! - 1] = 1;
    if (sizes[value] === 0 || (value > 0 && sizes[parents[value]!] === 0)) kept[route] = 1;
    lastRoutes[value] = route + 1;
  }
  return kept;
}
