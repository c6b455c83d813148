import { exactly, masked, prefix, WILDCARD } from '../../engines/shared/elements/ternary.js';
import type { Match, Ternary } from '../../engines/shared/elements/types.js';
import { HASSEL_LAYOUTS } from '../../rules/formats/hassel.js';
import { type Generator, network, scaled, workloadFrom } from './generator.js';

const CAMPUS = 172 * 2 ** 24 + 16 * 2 ** 16;
const SERVICE_PORTS = [22, 23, 25, 53, 80, 123, 135, 139, 161, 443, 445, 1433];
const ACK = masked(0x10n, 0x10n);

/** A campus backbone: routes on the destination, VLAN tagging, and access lists on the five-tuple and TCP flags. */
export const stanford: Generator = (random, scale) => {
  const subnets = scaled(900, scale);
  const place = (length: number): Ternary => network(CAMPUS + random.below(subnets * 256), length);
  const vlans = Array.from({ length: scaled(200, scale) }, (_, i) => exactly(BigInt(10 + i), 16));
  const sources = Array.from({ length: scaled(110, scale) }, () => place(random.pick([20, 24, 24, 32])));
  const matches: Match[] = vlans.map((vlan) => [WILDCARD, WILDCARD, WILDCARD, WILDCARD, WILDCARD, WILDCARD, vlan]);
  const route = (dst: Ternary): Match => [WILDCARD, WILDCARD, WILDCARD, WILDCARD, dst, WILDCARD, WILDCARD];
  for (let i = scaled(1900, scale); i > 0; i--)
    matches.push(route(place(random.pick([21, 23, 24, 24, 25, 26, 28, 32, 32]))));
  for (let i = scaled(630, scale); i > 0; i--) {
    const proto = random.pick([undefined, 6n, 6n, 17n]);
    const port = random.chance(0.1)
      ? prefix(1024n << BigInt(random.below(6)), 6, 16)
      : exactly(BigInt(random.pick(SERVICE_PORTS)), 16);
    matches.push([
      proto === 6n && random.chance(0.03) ? ACK : WILDCARD,
      proto && random.chance(0.7) ? port : WILDCARD,
      proto === 17n && random.chance(0.1) ? exactly(53n, 16) : WILDCARD,
      proto ? exactly(proto, 8) : WILDCARD,
      random.chance(0.75) ? place(random.pick([22, 24, 32])) : WILDCARD,
      random.pick(sources),
      random.pick(vlans.slice(0, 1 + (vlans.length >> 3))),
    ]);
  }
  matches.push(route(WILDCARD));
  return workloadFrom(HASSEL_LAYOUTS.stanford, matches);
};
