// Traces whose changes are ordinary for an operator, and hard for a verifier: each touches many prefixes, many devices or
// a long access list. All of them load their tables first, and then take rules out and put them back, or the other way round.
import { type AclEntry, PREFIX_SIZES } from '../../engines/replayer.js';
import type { Random } from '../../engines/shared/elements/random.js';
import { TraceBuilder } from '../../rules/model/trace-builder.js';
import { scaled } from './generator.js';
import { globalPrefixes, type Prefix } from './routes.js';
import type { TraceGenerator } from './trace.js';

const INTERNET_PREFIXES = 600_000;
const UPLINKS = 4;
/** Neighbouring prefixes mostly have one origin, and so one uplink. RouteViews has about this share of changes. */
const NEW_ORIGIN = 0.3;
/** As many as the largest network of the Topology Zoo has. */
const WIDE_AREA_ROUTERS = 754;
const FAT_TREE_PODS = 32;
const ACL_ENTRIES = 1000;
const DEFAULT: Prefix = [0, 0];

/** A port is named after the device that it leads to, and the longest prefix wins. */
class Network extends TraceBuilder {
  connect(a: string, b: string): void {
    this.link({ device: a, port: b }, { device: b, port: a });
    this.link({ device: b, port: a }, { device: a, port: b });
  }

  send(device: string, [address, length]: Prefix, port: string, isInsertion = true): void {
    this.route(isInsertion, device, address, length, port, length);
  }

  /** Sends a prefix another way for a moment. */
  failOver(device: string, prefix: Prefix, port: string): void {
    for (const isOn of [true, false]) this.send(device, prefix, port, isOn);
  }

  /** Gives a device a table like the Internet's, and returns its routes. */
  learnInternet(device: string, random: Random, scale: number): [Prefix, string][] {
    let uplink = 0;
    const routes = Array.from(globalPrefixes(random, scaled(INTERNET_PREFIXES, scale)), (prefix): [Prefix, string] => {
      if (random.chance(NEW_ORIGIN)) uplink = random.below(UPLINKS);
      return [prefix, `up${uplink}`];
    });
    for (const [prefix, port] of routes) this.send(device, prefix, port);
    return routes;
  }
}

/** An edge router's route of this length fails over, while a border router holds the Internet's table. */
export function shortFlaps(length: number): TraceGenerator {
  return (random, scale) => {
    const network = new Network();
    for (const core of ['core1', 'core2']) {
      network.connect('edge', core);
      network.connect(core, 'border');
      network.send(core, DEFAULT, 'border');
    }
    network.send('edge', DEFAULT, 'core1');
    const [[address]] = random.pick(network.learnInternet('border', random, scale));
    const flapping: Prefix = [address - (address % PREFIX_SIZES[length]!), length];
    for (let flap = 0; flap < 20; flap++) network.failOver('edge', flapping, 'core2');
    return network.finish();
  };
}

/** A tree of routers with default routes towards one border router, whose prefixes are withdrawn and announced again. */
export const wideArea: TraceGenerator = (random, scale) => {
  const network = new Network();
  for (let router = 1; router < WIDE_AREA_ROUTERS; router++) {
    const parent = `r${Math.max(0, router - 1 - random.below(20))}`;
    network.connect(`r${router}`, parent);
    network.send(`r${router}`, DEFAULT, parent);
  }
  const routes = network.learnInternet('r0', random, scale);
  for (let flap = 0; flap < 500; flap++) {
    const [prefix, port] = random.pick(routes);
    for (const isOn of [false, true]) network.send('r0', prefix, port, isOn);
  }
  return network.finish();
};

/** A fat tree with a route for each host, whose racks fail over to another uplink. Scale 1 has 1,280 switches. */
export const fatTree: TraceGenerator = (random, scale) => {
  // The switches grow with the square of the pods, and an address has room for 256 of those.
  const half = Math.min(128, Math.max(2, Math.round((FAT_TREE_PODS / 2) * Math.sqrt(scale))));
  const network = new Network();
  const rack = (pod: number, i: number): string => `rack${pod}.${i}`;
  const aggregator = (pod: number, i: number): string => `aggregator${pod}.${i}`;
  const core = (i: number, j: number): string => `core${i}.${j}`;
  const addressOf = (pod: number, i = 0, host = 0): number => 10 * 2 ** 24 + (pod << 16) + (i << 8) + host;
  for (let pod = 0; pod < 2 * half; pod++) {
    for (let i = 0; i < half; i++) {
      network.send(rack(pod, i), DEFAULT, aggregator(pod, i));
      network.send(rack(pod, i), [addressOf(pod, i), 24], 'discard');
      network.send(aggregator(pod, i), DEFAULT, core(i, pod % half));
      for (let j = 0; j < half; j++) {
        network.connect(rack(pod, i), aggregator(pod, j));
        network.connect(aggregator(pod, i), core(i, j));
        network.send(rack(pod, i), [addressOf(pod, i, j), 32], `host${j}`);
        network.send(aggregator(pod, i), [addressOf(pod, j), 24], rack(pod, j));
        network.send(core(i, j), [addressOf(pod), 16], aggregator(pod, i));
      }
    }
  }
  for (let flap = 0; flap < 50; flap++) {
    const [pod, i] = [random.below(2 * half), random.below(half)];
    network.failOver(rack(pod, i), DEFAULT, aggregator(pod, (i + 1) % half));
  }
  return network.finish();
};

/** Entries between a site's subnets and hosts, mostly for single services. The broad ones tend to come last. */
function accessList(random: Random, count: number): Omit<AclEntry, 'id' | 'table'>[] {
  const subnets = Array.from({ length: Math.ceil(Math.sqrt(count)) }, () => random.below(2 ** 24) * 256);
  const addresses = (lengths: readonly number[]): AclEntry['dst'] => {
    const size = PREFIX_SIZES[random.pick(lengths)]!;
    const host = random.pick(subnets) + random.below(256);
    return [host - (host % size), 2 ** 32 - size];
  };
  return Array.from({ length: count }, (_, place) => {
    const lengths = random.chance((0.2 * place) / count) ? [0, 8, 16, 24] : [24, 28, 32, 32];
    const port = random.pick([22, 25, 53, 80, 443, 1024 + random.below(9000)]);
    const protocol = random.pick([6, 6, 6, 17]);
    return {
      priority: count - place,
      permits: random.chance(0.5),
      dst: addresses(lengths),
      src: addresses(lengths),
      proto: random.chance(0.1) ? [0, 255] : [protocol, protocol],
      sport: [0, 65535],
      dport: random.chance(0.3) ? [random.pick([0, 1024]), 65535] : [port, port + random.pick([0, 0, 0, 9])],
    };
  });
}

/** An access list is edited, on a link that a standing loop of default routes crosses. */
export const aclLoop: TraceGenerator = (random, scale) => {
  const network = new Network();
  const filter = { filter: 'a_to_b_out', table: 'a_to_b' };
  network.link({ device: 'a', port: 'b' }, filter);
  network.link(filter, { device: 'b', port: 'a' });
  network.connect('b', 'c');
  network.connect('c', 'a');
  const entries = accessList(random, scaled(ACL_ENTRIES, scale));
  for (const entry of entries) network.entry(true, filter.table, entry);
  for (const [device, next] of ['ab', 'bc', 'ca']) network.send(device!, DEFAULT, next!);
  for (let edit = 0; edit < 50; edit++) {
    const entry = random.pick(entries);
    for (const isOn of [false, true]) network.entry(isOn, filter.table, entry);
  }
  return network.finish();
};
