// Replays on the classes of the routes' prefixes. Prefixes nest like a tree, and each has a class: its addresses without
// those of the prefixes inside it. Each class has a row with every device's best route and action for it.
//
// A new prefix starts with a copy of its parent's row. A route then takes its device's place in the row of its prefix, and
// in those below, down to where a better route holds it. A route that goes leaves each place to the better of the prefix's
// own best route and the parent's. Only rows whose action changes are searched for a loop, starting at that device.
import type { AclEntry, Census, Replayer, ReplayNetwork, Route } from '../../replayer.js';
import { defaultActions, PREFIX_SIZES } from '../../replayer.js';
import { IntList, withRoom } from '../tables/arrays.js';
import { CensusTaker } from './census.js';
import type { Destinations, Filters } from './filters.js';
import { prefixAround } from './filters.js';
import { NO_CYCLE, PortGraph } from './port-graph.js';

export const NONE = -1;
/** The class of the /0 prefix, which is always there. */
export const ROOT = 0;

/** A class keeps its number for as long as it is there. */
export interface PrefixClasses {
  /** The prefix's class, which is made if need be. */
  classOf(address: number, length: number): number;
  remove(own: number): void;
  parent(own: number): number;
  pushChildren(own: number, out: IntList): void;
  isEmpty(own: number): boolean;
  address(own: number): number;
  length(own: number): number;
}

/** A route's record. Those of one prefix and device are a list, the best first. */
const [CLASS, PRIORITY, ACTION, NEXT] = [0, 1, 2, 3];
/** A device's place in a row: its best route, and the first of its list for this very prefix. */
const [BEST, FIRST] = [0, 1];
/** A class's record: a port on its cycle, and how many routes have its prefix. */
const [CYCLE, ROUTES] = [0, 1];

export class ClassReplayer implements Replayer {
  private readonly devices: number;
  private readonly graph: PortGraph;
  private readonly hasFilters: boolean;
  private routes: Int32Array = new Int32Array(1024);
  private records: Int32Array = new Int32Array(64);
  private actions: Int32Array;
  private places: Int32Array;
  /** The classes with a cycle. Kept only where there are access lists, whose changes matter to no others. */
  private readonly cyclic = new Set<number>();
  private readonly pending = new IntList();

  constructor(
    private readonly network: ReplayNetwork,
    private readonly classes: PrefixClasses,
    private readonly filters: Filters,
  ) {
    this.devices = network.devices.length;
    this.graph = new PortGraph(network);
    this.hasFilters = network.tables.length > 0;
    this.actions = defaultActions(network);
    this.places = new Int32Array(2 * this.devices).fill(NONE);
    this.setCycle(ROOT, this.graph.findCycle(this.actions, 0));
  }

  route(route: Route, isInsertion: boolean): boolean {
    return isInsertion ? this.insert(route) : this.remove(route);
  }

  entry(entry: AclEntry, isInsertion: boolean): boolean {
    const { classes } = this;
    const [address, length] = prefixAround(entry);
    const overlaps = (own: number): boolean =>
      Math.clz32(classes.address(own) ^ address) >= Math.min(length, classes.length(own));
    return this.filters.update(entry, isInsertion, () =>
      [...this.cyclic].some((own) => overlaps(own) && this.loops(own, entry)),
    );
  }

  census(): Census {
    const taker = new CensusTaker(this.network, this.filters.tables);
    const pending = new IntList();
    for (pending.push(ROOT); pending.length > 0; ) {
      const own = pending.pop();
      const bounds = this.destinationsOf(own);
      for (let i = 0; i < bounds.length; i += 2)
        taker.add(bounds[i]!, bounds[i + 1]!, this.actions, own * this.devices);
      this.classes.pushChildren(own, pending);
    }
    return taker.census;
  }

  private insert({ id, device, address, length, priority, action }: Route): boolean {
    const { classes, devices, pending } = this;
    const home = classes.classOf(address, length);
    if (home !== ROOT && !this.records[2 * home + ROUTES]) this.inherit(home);
    this.records[2 * home + ROUTES]!++;
    if (4 * id >= this.routes.length) this.routes = withRoom(this.routes, 4 * (id + 1));
    const { routes, places } = this;
    routes[4 * id + CLASS] = home;
    routes[4 * id + PRIORITY] = priority;
    routes[4 * id + ACTION] = action;
    this.enlist(id, 2 * (home * devices + device));
    let loops = false;
    for (pending.push(home); pending.length > 0; ) {
      const own = pending.pop();
      if (this.better(id, places[2 * (own * devices + device) + BEST]!) !== id) continue;
      if (this.give(own, device, id)) loops ||= this.loops(own);
      classes.pushChildren(own, pending);
    }
    return loops;
  }

  private remove({ id, device }: Route): boolean {
    const { classes, devices, pending, places } = this;
    const home = this.routes[4 * id + CLASS]!;
    this.delist(id, 2 * (home * devices + device));
    let loops = false;
    for (pending.push(home); pending.length > 0; ) {
      const own = pending.pop();
      const place = 2 * (own * devices + device);
      if (places[place + BEST] !== id) continue;
      const inherited = own === ROOT ? NONE : places[2 * (classes.parent(own) * devices + device) + BEST]!;
      if (this.give(own, device, this.better(places[place + FIRST]!, inherited))) loops ||= this.loops(own);
      classes.pushChildren(own, pending);
    }
    if (--this.records[2 * home + ROUTES]! === 0 && home !== ROOT) {
      this.setCycle(home, NO_CYCLE);
      classes.remove(home);
    }
    return loops;
  }

  private better(a: number, b: number): number {
    if (a === NONE || b === NONE) return Math.max(a, b);
    const ahead = this.routes[4 * a + PRIORITY]! - this.routes[4 * b + PRIORITY]!;
    return ahead > 0 || (ahead === 0 && a > b) ? a : b;
  }

  private enlist(id: number, place: number): void {
    const { routes, places } = this;
    let before = NONE;
    let next = places[place + FIRST]!;
    for (; this.better(id, next) !== id; next = routes[4 * next + NEXT]!) before = next;
    routes[4 * id + NEXT] = next;
    if (before === NONE) places[place + FIRST] = id;
    else routes[4 * before + NEXT] = id;
  }

  private delist(id: number, place: number): void {
    const { routes, places } = this;
    let before = NONE;
    for (let next = places[place + FIRST]!; next !== id; next = routes[4 * next + NEXT]!) before = next;
    if (before === NONE) places[place + FIRST] = routes[4 * id + NEXT]!;
    else routes[4 * before + NEXT] = routes[4 * id + NEXT]!;
  }

  private inherit(own: number): void {
    const { devices } = this;
    const parent = this.classes.parent(own);
    this.records = withRoom(this.records, 2 * (own + 1));
    this.actions = withRoom(this.actions, devices * (own + 1));
    this.places = withRoom(this.places, 2 * devices * (own + 1));
    const { actions, places } = this;
    for (let device = 0, from = parent * devices, to = own * devices; device < devices; device++, from++, to++) {
      actions[to] = actions[from]!;
      places[2 * to + BEST] = places[2 * from + BEST]!;
      places[2 * to + FIRST] = NONE;
    }
    this.setCycle(own, this.records[2 * parent + CYCLE]!);
  }

  /** Whether the class now has another action at that device, and a cycle. */
  private give(own: number, device: number, best: number): boolean {
    const { actions } = this;
    const row = own * this.devices;
    const action = best === NONE ? device : this.routes[4 * best + ACTION]!;
    this.places[2 * (row + device) + BEST] = best;
    if (actions[row + device] === action) return false;
    actions[row + device] = action;
    const before = this.records[2 * own + CYCLE]!;
    const cycle = this.graph.findAgain(actions, row, device, before);
    if (cycle !== before) this.setCycle(own, cycle);
    return cycle !== NO_CYCLE;
  }

  private setCycle(own: number, cycle: number): void {
    this.records[2 * own + CYCLE] = cycle;
    if (this.hasFilters) this.cyclic[cycle === NO_CYCLE ? 'delete' : 'add'](own);
  }

  /** For a class with a cycle. */
  private loops(own: number, changed?: AclEntry): boolean {
    if (this.classes.isEmpty(own)) return false;
    return (
      !this.hasFilters ||
      this.filters.someLoop(this.destinationsOf(own), this.graph.cycles(this.actions, own * this.devices), changed)
    );
  }

  private destinationsOf(own: number): Destinations {
    const { classes } = this;
    const children = new IntList();
    classes.pushChildren(own, children);
    const endOf = (some: number): number => classes.address(some) + PREFIX_SIZES[classes.length(some)]!;
    const inOrder = Array.from(children.view()).sort((a, b) => classes.address(a) - classes.address(b));
    const bounds = [
      classes.address(own),
      ...inOrder.flatMap((child) => [classes.address(child), endOf(child)]),
      endOf(own),
    ];
    return bounds.filter((_, i) => bounds[i & ~1] !== bounds[i | 1]);
  }
}
