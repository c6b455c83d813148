// What an engine does in a replay: it follows a network's rules as they change, and tells whether each change makes a loop.

/** A way out of a device, or one use of an access list. Everything is named by its place in the network's lists. */
export interface ReplayPort {
  readonly name: string;
  /** For a use of an access list, its table. Only the packets that it permits go on. */
  readonly table: number | null;
  /** The devices that its links lead to. A packet never leaves by its `inPort`, which is -1 where there is none. */
  readonly devices: readonly { readonly device: number; readonly inPort: number }[];
  /** The uses of access lists that its links lead to, as ports. */
  readonly filters: readonly number[];
}

/** What a route does. Action `d` is that of device `d` for an address that it has no route for. */
export interface ReplayAction {
  readonly device: number;
  readonly name: string;
  /** The ports that get a copy. Those without a link are left out. */
  readonly ports: readonly number[];
}

export interface ReplayNetwork {
  readonly devices: readonly string[];
  /** The access lists. Each denies what none of its entries matches. */
  readonly tables: readonly string[];
  readonly ports: readonly ReplayPort[];
  readonly actions: readonly ReplayAction[];
}

/** The higher priority wins, and then the higher id. Ids count insertions from 0, and a removal has that of its insertion. */
export interface Ranked {
  readonly id: number;
  readonly priority: number;
}

export interface Route extends Ranked {
  readonly device: number;
  /** From 0 to 2^32 - 1, with the bits after `length` cleared. */
  readonly address: number;
  readonly length: number;
  readonly action: number;
}

/** An address matches if it has the bits of `value` wherever `mask` has a 1. */
export type Masked = readonly [value: number, mask: number];
/** Both ends are included. */
export type Range = readonly [low: number, high: number];

export interface AclEntry extends Ranked {
  readonly table: number;
  readonly permits: boolean;
  readonly dst: Masked;
  readonly src: Masked;
  readonly proto: Range;
  readonly sport: Range;
  readonly dport: Range;
}

export interface Census {
  /** The distinct vectors of all devices' actions, over all destinations. */
  readonly classes: number;
  /** The destinations to which some packet loops. */
  readonly loopingAddresses: number;
}

/** Both kinds of update are timed. Each returns whether some packet whose treatment it has changed now loops. */
export interface Replayer {
  route(route: Route, isInsertion: boolean): boolean;
  /** Left out by an engine that takes no access lists. */
  entry?(entry: AclEntry, isInsertion: boolean): boolean;
  /** Untimed. */
  census(): Census;
}

export interface ReplayEngine {
  readonly id: string;
  readonly description: string;
  /** Starts with no rules. Untimed. */
  replay(network: ReplayNetwork): Replayer;
}

/** Thrown by an engine that meets a rule which it cannot express. */
export class Unsupported extends Error {}

export const ADDRESSES = 2 ** 32;

/** Shifts in JavaScript stop at 31 bits, so the sizes of prefixes are looked up. */
export const PREFIX_SIZES = Float64Array.from({ length: 33 }, (_, length) => 2 ** (32 - length));

export function beats(a: Ranked, b: Ranked): boolean {
  return a.priority > b.priority || (a.priority === b.priority && a.id > b.id);
}

/** Each device's action where it has no route. */
export function defaultActions({ devices }: ReplayNetwork): Int32Array {
  return Int32Array.from(devices.keys());
}
