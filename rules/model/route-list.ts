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
  makeRules(): Rules;
  /** The rules of some IPv4 routes, given by their places in `ipv4`, in order. */
  ipv4Rules(routes: readonly number[]): Rules;
  /** Undefined if there are none. */
  ipv6Rules(): Rules | undefined;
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

/** The rules of so many routes stay in the processor's cache, and are freed before the garbage collector has to move them. */
const ROUTES_IN_A_PART = 2000;
const NO_PART = -1;

/**
 * For a device with a list: copies with only the routes that could be dead, or take a dead one's packets. Their prefix is given
 * twice, or is covered by longer ones, or lies directly inside such a one. Each dead route is dead in one part, for the same reason.
 */
export function* contestedParts(device: Device): Generator<Device> {
  const { list, rest } = lists.get(device)!;
  const { layout } = list;
  for (const routes of contestedRoutes(new PrefixAxis(list.ipv4, 2, 0, 32)))
    yield { ...rest, layout, ...list.ipv4Rules(routes) };
  const ipv6 = list.ipv6Rules();
  if (ipv6) yield { ...rest, layout, ...ipv6 };
}

function contestedRoutes(axis: PrefixAxis): number[][] {
  const { ruleValues } = axis;
  const partOf = partsOfPrefixes(axis);
  const parts: number[][] = [];
  for (let route = 0; route < ruleValues.length; route++) {
    const part = partOf[ruleValues[route]!]!;
    if (part === NO_PART) continue;
    parts[part] ??= [];
    parts[part].push(route);
  }
  return Object.values(parts);
}

/** A covered prefix keeps those directly inside it in its part. The first route is in one too, so that there always is a part. */
function partsOfPrefixes(axis: PrefixAxis): Int32Array {
  const { ruleValues } = axis;
  const parents = axis.parents();
  const sizes = ownSizes(axis, parents);
  const routes = countEach(ruleValues, parents.length);
  const partOf = new Int32Array(parents.length).fill(NO_PART);
  for (let value = 0, taken = 0; value < parents.length; value++) {
    if (value > 0 && sizes[parents[value]!] === 0) partOf[value] = partOf[parents[value]!]!;
    else if (sizes[value] === 0 || routes[value]! > 1 || value === ruleValues[0])
      partOf[value] = Math.floor(taken / ROUTES_IN_A_PART);
    if (partOf[value] !== NO_PART) taken += routes[value]!;
  }
  return partOf;
}

function countEach(values: Int32Array, size: number): Int32Array {
  const counts = new Int32Array(size);
  for (let i = 0; i < values.length; i++) counts[values[i]!]!++;
  return counts;
}
