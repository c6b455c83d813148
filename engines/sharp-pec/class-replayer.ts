// Replays on the classes of the routes' prefixes. Each class has a row with every device's best route and action for it.
//
// A new prefix starts with a copy of its parent's row. A route then takes its device's place in the row of its prefix, and
// in those below, down to where a better route holds it. A route that goes leaves each place to the better of the prefix's
// own best route and the parent's. Only rows whose action changes are searched for a loop, starting at that device.
import type { AclEntry, Census, Replayer, ReplayNetwork, ReplayOptions, Route, Totals } from '../replayer.js';
import { defaultActions } from '../replayer.js';
import { CensusTaker } from '../shared/replay/census.js';
import { type Destinations, type Filters, prefixAround } from '../shared/replay/filters.js';
import { NO_CYCLE, PortGraph } from '../shared/replay/port-graph.js';
import { destinationsOf, NONE, type PrefixClasses, ROOT } from '../shared/replay/prefix-classes.js';
import { RunningTotals } from '../shared/replay/running-totals.js';
import { IntList, withRoom } from '../shared/tables/arrays.js';

/** A route's record. Those of one prefix and device are a list, the best first. */
const [CLASS, PRIORITY, ACTION, NEXT] = [0, 1, 2, 3];
/** A device's place in a row: its best route, and the first of its list for this very prefix. */
const [BEST, FIRST] = [0, 1];
/** A class's record: a port on its cycle, its black holes if totals are kept, and how many routes have its prefix. */
const RECORD = 3;
const [CYCLE, HOLES, ROUTES] = [0, 1, 2];

export class ClassReplayer implements Replayer {
  private readonly devices: number;
  private readonly graph: PortGraph;
  private readonly running: RunningTotals | undefined;
  private readonly hasFilters: boolean;
  private routes: Int32Array = new Int32Array(1024);
  private records: Int32Array = new Int32Array(64);
  private actions: Int32Array;
  private places: Int32Array;
  /** The classes with a cycle or a hole. Kept only where there are access lists, whose changes matter to no others. */
  private readonly troubled = new Set<number>();
  private readonly pending = new IntList();

  constructor(
    private readonly network: ReplayNetwork,
    private readonly classes: PrefixClasses,
    private readonly filters: Filters,
    options: ReplayOptions | undefined,
  ) {
    this.devices = network.devices.length;
    this.graph = new PortGraph(network);
    this.hasFilters = network.tables.length > 0;
    this.actions = defaultActions(network);
    this.places = new Int32Array(2 * this.devices).fill(NONE);
    this.running = RunningTotals.ifAsked(options, network, this.graph);
    this.setTrouble(ROOT, this.graph.findCycle(this.actions, 0), 0);
    this.count(1, ROOT);
  }

  route(route: Route, isInsertion: boolean): boolean {
    return isInsertion ? this.insert(route) : this.remove(route);
  }

  entry(entry: AclEntry, isInsertion: boolean): boolean {
    const { classes } = this;
    const [address, length] = prefixAround(entry);
    const overlaps = (own: number): boolean =>
      Math.clz32(classes.address(own) ^ address) >= Math.min(length, classes.length(own));
    const concerned = [...this.troubled].filter(overlaps);
    for (const own of concerned) this.count(-1, own, entry);
    this.running?.filters.edit(entry, isInsertion);
    for (const own of concerned) this.count(1, own, entry);
    return this.filters.update(entry, isInsertion, () =>
      concerned.some((own) => this.records[RECORD * own + CYCLE] !== NO_CYCLE && this.loops(own, entry)),
    );
  }

  totals(): Totals {
    return this.running!.totals;
  }

  census(): Census {
    const taker = new CensusTaker(this.network, this.filters.tables);
    const pending = new IntList();
    for (pending.push(ROOT); pending.length > 0; ) {
      const own = pending.pop();
      taker.add(this.actions, own * this.devices, this.classes.size(own), () => destinationsOf(this.classes, own));
      this.classes.pushChildren(own, pending);
    }
    return taker.census;
  }

  private insert({ id, device, address, length, priority, action }: Route): boolean {
    const { classes, devices, pending } = this;
    const home = classes.classOf(address, length);
    if (home !== ROOT && !this.records[RECORD * home + ROUTES]) this.inherit(home);
    this.records[RECORD * home + ROUTES]!++;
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
    if (--this.records[RECORD * home + ROUTES]! === 0 && home !== ROOT) {
      this.setTrouble(home, NO_CYCLE, 0);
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
    this.records = withRoom(this.records, RECORD * (own + 1));
    this.actions = withRoom(this.actions, devices * (own + 1));
    this.places = withRoom(this.places, 2 * devices * (own + 1));
    const { actions, places } = this;
    for (let device = 0, from = parent * devices, to = own * devices; device < devices; device++, from++, to++) {
      actions[to] = actions[from]!;
      places[2 * to + BEST] = places[2 * from + BEST]!;
      places[2 * to + FIRST] = NONE;
    }
    this.setTrouble(own, this.records[RECORD * parent + CYCLE]!, this.records[RECORD * parent + HOLES]!);
  }

  /** Whether the class now has another action at that device, and a cycle. */
  private give(own: number, device: number, best: number): boolean {
    const { actions } = this;
    const row = own * this.devices;
    const action = best === NONE ? device : this.routes[4 * best + ACTION]!;
    this.places[2 * (row + device) + BEST] = best;
    if (actions[row + device] === action) return false;
    const { records, running } = this;
    this.count(-1, own);
    let holes = running ? records[RECORD * own + HOLES]! - running.holes.at(actions, row, device) : 0;
    actions[row + device] = action;
    if (running) holes += running.holes.at(actions, row, device);
    const cycle = this.graph.findAgain(actions, row, device, records[RECORD * own + CYCLE]!);
    if (cycle !== records[RECORD * own + CYCLE] || holes !== records[RECORD * own + HOLES])
      this.setTrouble(own, cycle, holes);
    this.count(1, own);
    return cycle !== NO_CYCLE;
  }

  private setTrouble(own: number, cycle: number, holes: number): void {
    this.records[RECORD * own + CYCLE] = cycle;
    this.records[RECORD * own + HOLES] = holes;
    if (this.hasFilters) this.troubled[cycle === NO_CYCLE && holes === 0 ? 'delete' : 'add'](own);
  }

  private count(sign: 1 | -1, own: number, edited?: AclEntry): void {
    const { classes, actions, running } = this;
    const hasCycle = this.records[RECORD * own + CYCLE] !== NO_CYCLE;
    const hasHoles = this.records[RECORD * own + HOLES] !== 0;
    if (!running || !(hasCycle || hasHoles)) return;
    const destinations = (): Destinations => destinationsOf(classes, own);
    running.add(
      sign,
      { actions, row: own * this.devices, hasCycle, hasHoles, size: classes.size(own), destinations },
      edited,
    );
  }

  /** For a class with a cycle. */
  private loops(own: number, changed?: AclEntry): boolean {
    if (this.classes.isEmpty(own)) return false;
    return (
      !this.hasFilters ||
      this.filters.someMeet(
        destinationsOf(this.classes, own),
        this.graph.cycles(this.actions, own * this.devices),
        changed,
      )
    );
  }
}
