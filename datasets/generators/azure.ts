import { exactly, WILDCARD } from '../../engines/shared/elements/ternary.js';
import type { Match, Ternary } from '../../engines/shared/elements/types.js';
import { HASSEL_LAYOUTS } from '../../rules/formats/hassel.js';
import { type Generator, network, scaled, workloadFrom } from './generator.js';

const LEAVES_IN_A_CENTRE = 8;
const HOSTS_IN_A_LEAF = 30;
const LEAF_SIZE = 128;
const FIRST_ADDRESS = 10 * 2 ** 24;

function rule(src: Ternary, dst: Ternary, sport = WILDCARD, dport = WILDCARD): Match {
  const proto = sport === WILDCARD && dport === WILDCARD ? WILDCARD : exactly(6n, 8);
  return [WILDCARD, src, dst, proto, sport, dport, WILDCARD];
}

/** Data centres of leaves of hosts, with TCP services on some leaves. The PECs grow in step with the scale. */
export const azure: Generator = (random, scale) => {
  const leaves = Array.from({ length: scaled(40, Math.sqrt(scale)) }, (_, leaf) => FIRST_ADDRESS + leaf * LEAF_SIZE);
  const services = random
    .shuffle([...leaves])
    .slice(0, scaled(leaves.length, 25 / 40))
    .map((leaf, i) => ({ subnet: network(leaf, 25), port: exactly(BigInt(331 + i), 16) }));
  const matches: Match[] = [];
  const bothWays = (subnet: Ternary): number => matches.push(rule(subnet, WILDCARD), rule(WILDCARD, subnet));
  for (const [i, leaf] of leaves.entries()) {
    if (i % LEAVES_IN_A_CENTRE === 0) bothWays(network(leaf, 22));
    bothWays(network(leaf, 25));
    for (let host = 0; host < HOSTS_IN_A_LEAF; host++) bothWays(network(leaf + 4 * host, 30));
  }
  for (const { subnet, port } of services) {
    if (random.chance(0.6)) matches.push(rule(WILDCARD, subnet, WILDCARD, port), rule(subnet, WILDCARD, port));
    for (const client of services) if (random.chance(0.59)) matches.push(rule(client.subnet, subnet, WILDCARD, port));
  }
  for (const { port } of services.slice(0, 1)) matches.push(rule(WILDCARD, WILDCARD, WILDCARD, port));
  return workloadFrom(HASSEL_LAYOUTS.azure, matches);
};
