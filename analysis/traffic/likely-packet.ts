// Picks a packet of a set that could really be sent. In a layout every field is independent, so the least packet of a set
// is typically one from 0.0.0.0 with port 0, and a TCP packet may have an ICMP type.

import type { Layout } from '../../engines/shared/elements/types.js';
import { InputError } from '../../rules/model/input-error.js';
import { MatchBuilder } from '../../rules/model/values/match-builder.js';
import { PROTOCOLS_WITH_PORTS } from '../../rules/model/values/names.js';
import { parseValues } from '../../rules/model/values/parse-value.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';
import { listText, phrase } from './phrase.js';
import { pointValue } from './values.js';

type Preference = Readonly<Record<string, string>>;

const NO_ICMP = { icmp_type: '0', icmp_code: '0' };
const NO_PORTS = { sport: '0', dport: '0', flags: '0' };
const UNICAST = { 4: '1.0.0.0-126.255.255.255,128.0.0.0-223.255.255.255', 6: '2000::/3' };
export const HOSTS = {
  4: { src: '192.0.2.1', dst: '198.51.100.1', odd: '0.0.0.1/0.0.0.1' },
  6: { src: '2001:db8::1', dst: '2001:db8::2', odd: '::1/::1' },
};

/** Each list is tried in turn, and of its wishes the first that some packet meets is kept. */
function wishesFor(family: 4 | 6): Preference[][] {
  const addresses = (field: string, end: 'src' | 'dst', own = family): Preference[][] => [
    [{ [field]: HOSTS[own][end] }, { [field]: UNICAST[own] }],
    [{ [field]: HOSTS[own].odd }],
  ];
  const icmp = family === 4 ? { proto: 'icmp', icmp_type: '8' } : { proto: 'icmpv6', icmp_type: '128' };
  return [
    [
      { eth_type: 'ip', src6: '::', dst6: '::' },
      { eth_type: 'ipv6', src: '0.0.0.0', dst: '0.0.0.0' },
      { eth_type: 'arp', proto: '1', ...NO_PORTS },
    ],
    [{ fragment: '0' }],
    [
      { proto: 'tcp', ...NO_ICMP },
      { proto: 'udp', flags: '0', ...NO_ICMP },
      { ...icmp, ...NO_PORTS },
      { proto: icmp.proto, ...NO_PORTS },
      { proto: PROTOCOLS_WITH_PORTS.join(), flags: '0', ...NO_ICMP },
      { proto: 'gre,esp', ...NO_PORTS, ...NO_ICMP },
      { proto: '1-255', ...NO_PORTS, ...NO_ICMP },
    ],
    [{ state: 'NEW' }],
    [{ flags: '0x2', state: 'NEW' }, { flags: '0x10' }, { flags: '0x2' }],
    ...[
      addresses('src', 'src'),
      addresses('dst', 'dst'),
      addresses('src6', 'src', 6),
      addresses('dst6', 'dst', 6),
    ].flat(),
    [{ sport: '49152' }, { sport: '1024-65535' }, { sport: '1-65535' }],
    [{ dport: '80' }, { dport: '1-65535' }],
  ];
}

export class LikelyPacket {
  private readonly builder: MatchBuilder;
  private readonly wishes: Packets[][];

  constructor(
    private readonly sets: PacketSets,
    private readonly layout: Layout,
    family: 4 | 6,
  ) {
    this.builder = new MatchBuilder(layout);
    this.wishes = wishesFor(family)
      .map((list) => list.flatMap((wish) => this.packetsOf(wish)))
      .filter(({ length }) => length > 0);
  }

  /** A wish is about its first field, and so means nothing in a layout without that. */
  private packetsOf(wish: Preference): Packets[] {
    const { builder } = this;
    const tests = Object.entries(wish).filter(([name]) => builder.field(name));
    if (tests[0]?.[0] !== Object.keys(wish)[0]) return [];
    try {
      const matches = tests.reduce(
        (soFar, [name, text]) => builder.narrow(soFar, name, parseValues(builder.field(name), text)),
        builder.everything,
      );
      return [this.sets.keep(this.sets.of(matches))];
    } catch (error) {
      // A program may build a layout whose fields have our names and other values.
      if (error instanceof InputError) return [];
      throw error;
    }
  }

  in(set: Packets): bigint[] {
    const { sets, layout, builder } = this;
    const packet = this.firstIn(set);
    const [src, dst] = ['src', 'dst'].map((name) => layout.findIndex((field) => field.name === name)) as [
      number,
      number,
    ];
    if (!packet[src] || packet[src] !== packet[dst]) return packet;
    // No packet on a wire goes to the address that it comes from.
    const without = (f: number): Packets =>
      sets.minus(set, sets.of([builder.everything[0]!.with(f, pointValue(layout[f]!, packet[f]!))]));
    const others = [without(src), without(dst)].find((rest) => rest !== sets.none);
    return others === undefined ? packet : this.firstIn(others);
  }

  private firstIn(set: Packets): bigint[] {
    const { sets } = this;
    const narrowed = this.wishes.reduce(
      (rest, list) => sets.and(rest, list.find((wish) => sets.overlaps(rest, wish)) ?? sets.all),
      set,
    );
    return sets.example(narrowed)!;
  }

  /** Its addresses, protocol and ports, and those other fields that it would not be in the set without. */
  describe(packet: readonly bigint[], set: Packets, all: Packets, unsaid: readonly string[]): string {
    const { layout, sets } = this;
    const values = layout.map((field, f) => pointValue(field, packet[f]!));
    const protocol = packet[layout.findIndex(({ name }) => name === 'proto')];
    const texts = new Map<string, string>();
    let match = values;
    for (const [f, field] of layout.entries()) {
      const { name } = field;
      const isCore =
        packet[f] !== 0n
          ? /^(src6?|dst6?|proto|[sd]port|eth_type|icmp_type)$/.test(name)
          : name === 'icmp_type' && protocol === 1n;
      const free = isCore ? undefined : match.with(f, this.builder.everything[0]![f]!);
      if (free && sets.minus(sets.and(sets.of([free]), all), set) === sets.none) match = free;
      else if (!unsaid.includes(name)) texts.set(name, listText(field, { values: [values[f]!], isNegated: false }));
    }
    return phrase(texts).replace(/^(all )?traffic/, 'a packet');
  }
}
