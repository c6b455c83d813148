import type { Random } from '../../engines/shared/elements/random.js';
import type { Match } from '../../engines/shared/elements/types.js';
import { addressField } from '../../rules/model/values/addresses.js';
import { type Generator, network, scaled, workloadFrom } from './generator.js';

export type Prefix = readonly [address: number, length: number];

const ALLOCATION_LENGTHS = [16, 17, 18, 19, 19, 20, 20, 21, 21, 22, 22, 22, 22, 23, 23, 24, 24, 24, 24];
/** The whole address space has room for about this many prefixes of the usual lengths. */
const FULL_TABLE = 700_000;

/** A table like a BGP one: allocations, some announced again in parts, and some of those covered by their parts. */
export function* globalPrefixes(random: Random, count: number): Iterable<Prefix> {
  const longer = Math.min(8, Math.max(0, Math.ceil(Math.log2(count / FULL_TABLE))));
  const gap = Math.max(1, 2 ** 31 / count);
  const pending: Prefix[] = [];
  for (let made = 0, free = 2 ** 24; made < count; made++) {
    if (pending.length === 0) {
      const length = random.pick(ALLOCATION_LENGTHS) + longer;
      const size = 2 ** (32 - length);
      const address = (Math.ceil((free + random.below(gap)) / size) * size) % 2 ** 32;
      free = address + size;
      pending.push([address, length]);
    }
    const [address, length] = pending.pop()!;
    yield [address, length];
    const room = 24 + longer - length;
    if (room === 0 || !random.chance(0.4)) continue;
    const step = Math.min(room, 1 + random.below(4));
    const share = random.chance(0.3) ? 1 : 0.4;
    for (let part = 2 ** step - 1; part >= 0; part--) {
      if (random.chance(share)) pending.push([address + part * 2 ** (32 - length - step), length + step]);
    }
  }
}

export function routeGenerator(count: number, withDefault: boolean): Generator {
  return (random, scale) => {
    function* matches(): Iterable<Match> {
      if (withDefault) yield [network(0, 0)];
      for (const route of globalPrefixes(random, scaled(count, scale))) yield [network(...route)];
    }
    return workloadFrom([addressField('dst', 32)], matches());
  };
}
