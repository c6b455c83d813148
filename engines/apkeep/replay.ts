// APKeep (NSDI 2020). As in its authors' program, routes and access lists each have predicates of their own, and a packet
// loops if the cycles of its route predicate stay open under the verdicts of its access-list predicate.
import type { AclEntry, Census, Replayer, ReplayNetwork, Route } from '../replayer.js';
import { ADDRESSES, defaultActions } from '../replayer.js';
import { FALSE } from '../shared/bdd/bdd.js';
import { PacketBdd } from '../shared/replay/packet-bdd.js';
import { NO_CYCLE, PortGraph } from '../shared/replay/port-graph.js';
import { PrefixTrie } from '../shared/replay/prefix-trie.js';
import type { HitRule } from './hits.js';
import { defaultRule, leaveHits, takeHits } from './hits.js';
import type { Predicate } from './predicates.js';
import { Predicates } from './predicates.js';

/** A table has two ports. */
const portOf = (table: number, permits: boolean): number => 2 * table + Number(permits);
const verdictsOf =
  ({ ports }: Predicate) =>
  (table: number): boolean =>
    ports[table] === portOf(table, true);

class ApkeepReplayer implements Replayer {
  private readonly bdd = new PacketBdd();
  private readonly graph: PortGraph;
  private readonly routes: PrefixTrie<HitRule>[];
  private readonly entries: HitRule[][];
  private readonly forwarding: Predicates;
  private readonly filtering: Predicates;

  constructor(network: ReplayNetwork) {
    const { devices, tables, actions } = network;
    this.graph = new PortGraph(network);
    this.routes = devices.map(() => new PrefixTrie());
    for (const [device, trie] of this.routes.entries()) trie.add(0, 0, defaultRule(device));
    this.entries = tables.map((_, table) => [defaultRule(portOf(table, false))]);
    this.forwarding = new Predicates(this.bdd, defaultActions(network), actions.length);
    this.filtering = new Predicates(
      this.bdd,
      Int32Array.from(tables, (_, table) => portOf(table, false)),
      2 * tables.length,
    );
    for (const first of this.forwarding.all) first.cycle = this.graph.findCycle(first.ports, 0);
  }

  route({ id, priority, device, address, length, action }: Route, isInsertion: boolean): boolean {
    const { bdd, graph } = this;
    const trie = this.routes[device]!;
    this.collectGarbage();
    const rule = isInsertion
      ? { id, priority, port: action, match: bdd.prefix(address, length), hit: FALSE }
      : trie.remove(address, length, id);
    const changes = (isInsertion ? takeHits : leaveHits)(bdd, rule, trie.overlapping(address, length));
    if (isInsertion) trie.add(address, length, rule);
    let loops = false;
    for (const change of changes) {
      this.forwarding.apply(device, change, address, length, (part, into, isNew) => {
        if (isNew) into.cycle = graph.findAgain(into.ports, 0, device, into.cycle);
        loops ||= this.looping(into).some(({ packets }) => bdd.overlaps(part, packets));
      });
    }
    return loops;
  }

  entry(entry: AclEntry, isInsertion: boolean): boolean {
    const { bdd, graph } = this;
    const { id, priority, table, permits } = entry;
    const rules = this.entries[table]!;
    this.collectGarbage();
    const rule = isInsertion
      ? { id, priority, port: portOf(table, permits), match: bdd.matchOf(entry), hit: FALSE }
      : rules.splice(
          rules.findIndex((own) => own.id === id),
          1,
        )[0]!;
    const changes = (isInsertion ? takeHits : leaveHits)(bdd, rule, rules);
    if (isInsertion) rules.push(rule);
    const cyclic = changes.length > 0 ? [...this.forwarding.all].filter(({ cycle }) => cycle !== NO_CYCLE) : [];
    let loops = false;
    for (const change of changes) {
      this.filtering.apply(table, change, 0, 0, (part, into) => {
        loops ||= cyclic.some(
          ({ packets, ports }) => bdd.overlaps(part, packets) && graph.cycles(ports, 0).catches(verdictsOf(into)),
        );
      });
    }
    return loops;
  }

  /** Its predicates are the classes, which tests that they have stayed the fewest possible. */
  census(): Census {
    const { bdd } = this;
    let loopingAddresses = 0;
    for (const predicate of this.forwarding.all) {
      const looping = this.looping(predicate).reduce(
        (set, { packets }) => bdd.or(set, bdd.and(packets, predicate.packets)),
        FALSE,
      );
      loopingAddresses += bdd.destinationsIn(looping, 0, ADDRESSES);
    }
    return { classes: this.forwarding.all.size, loopingAddresses };
  }

  /** The access-list predicates under which the packets of a route predicate loop. */
  private looping({ cycle, ports }: Predicate): Predicate[] {
    if (cycle === NO_CYCLE) return [];
    const cycles = this.entries.length > 0 ? this.graph.cycles(ports, 0) : undefined;
    return [...this.filtering.all].filter((verdicts) => cycles?.catches(verdictsOf(verdicts)) ?? true);
  }

  private collectGarbage(): void {
    if (!this.bdd.wantsCollection) return;
    const rules = [...this.routes.map((trie) => trie.overlapping(0, 0)), ...this.entries].flat();
    const predicates = [...this.forwarding.all, ...this.filtering.all];
    this.bdd.collect(
      rules.map(({ match }) => match),
      rules.map(({ hit }) => hit),
      predicates.map(({ packets }) => packets),
    );
  }
}

export function replay(network: ReplayNetwork): Replayer {
  return new ApkeepReplayer(network);
}
