// What an answer says about a set of packets: how many, which, and one of them.

import { fieldSize } from '../../engines/shared/elements/fields.js';
import { LimitError } from '../../engines/shared/elements/limit-error.js';
import type { Field } from '../../engines/shared/elements/types.js';
import type { Device } from '../../rules/model/device.js';
import { formatPoint } from '../../rules/model/values/format-value.js';
import { type PacketSets, type Packets, packetsOf } from '../sets/packet-sets.js';
import { undeliverableAt } from '../walk/deliverable.js';
import { startingPackets } from '../walk/starts.js';
import { Description } from './description.js';
import { LikelyPacket } from './likely-packet.js';

/** The first two are null where the engine cannot tell. */
export interface Sample {
  /**
   * How many headers, exactly, in decimal. An interface has one value for each name that is mentioned, one for the rest of each
   * wildcard, and one for all others.
   */
  readonly packets: string | null;
  /** One of them, by field name. A field that such a packet does not have is 0. */
  readonly example: Readonly<Record<string, string>> | null;
  /** All of them in words, and the example in words. Left out for plain vectors. */
  readonly traffic?: string;
  readonly exampleTraffic?: string;
}

/** The packets of one address family. */
interface Space {
  readonly name: string | undefined;
  readonly packets: Packets;
  readonly sides: readonly Packets[];
  readonly likely: LikelyPacket;
  /** Those that make poor examples on this way through a host. */
  undeliverable(chain: string): Packets;
}

interface Wording extends Pick<Sample, 'traffic' | 'exampleTraffic'> {
  readonly packet: bigint[];
}

const spacesOf = new WeakMap<PacketSets, Space[]>();

function spacesIn(sets: PacketSets, device: Device): Space[] {
  const { layout } = device;
  const notation = layout.find(({ name }) => name === 'src' || name === 'dst')?.notation;
  const families = notation === 'dual' ? ([4, 6] as const) : [notation === 'ipv6' ? (6 as const) : (4 as const)];
  return families.map((family) => {
    const packets = sets.keep(sets.of(startingPackets(device, { origin: { table: '', chain: '', family } })));
    const sides = new Description(sets, layout, []).sidesOf(packets).map((side) => sets.keep(side));
    const known = new Map<string, Packets>();
    return {
      name: families.length > 1 ? `IPv${family}` : undefined,
      packets,
      sides,
      likely: new LikelyPacket(sets, layout, family),
      undeliverable(chain) {
        if (!known.has(chain))
          known.set(chain, sets.keep(packetsOf(sets, undeliverableAt(device, { table: '', chain, family }, sets))));
        return known.get(chain)!;
      },
    };
  });
}

function wordingOf(sets: PacketSets, device: Device, set: Packets, unsaid: readonly string[]): Wording | undefined {
  if (!spacesOf.has(sets)) spacesOf.set(sets, spacesIn(sets, device));
  const parts = spacesOf
    .get(sets)!
    .flatMap((space) => (sets.overlaps(set, space.packets) ? [{ space, own: sets.and(set, space.packets) }] : []));
  if (parts.length === 0) return undefined;
  const description = new Description(sets, device.layout, unsaid);
  const texts = (isNamed: boolean): string[] =>
    parts.map(({ space, own }) => description.of(own, space.sides, isNamed ? space.name : undefined));
  const alike = new Set(parts.length > 1 ? texts(false) : []);
  const chain = unsaid.includes('in') ? 'OUTPUT' : unsaid.includes('out') ? 'INPUT' : 'FORWARD';
  const choices = parts.map((part) => ({ ...part, from: sets.minus(part.own, part.space.undeliverable(chain)) }));
  const { space, own, from } = choices.find((choice) => choice.from !== sets.none) ?? {
    ...parts[0]!,
    from: parts[0]!.own,
  };
  const packet = space.likely.in(from);
  return {
    packet,
    traffic: (alike.size === 1 ? [...alike] : texts(true)).join('; and '),
    exampleTraffic: space.likely.describe(packet, own, space.packets, unsaid),
  };
}

/** Sets of PECs are put into words by way of a diagram, unless that grows too large. */
function tryWording(sets: PacketSets, device: Device, set: Packets, unsaid: readonly string[]): Wording | undefined {
  if (set === sets.none || device.layout.some(({ notation }) => notation === 'bits')) return undefined;
  try {
    const [diagram, own] = sets.keepingOnly ? [sets, set] : (sets.inDiagram?.(set) ?? []);
    return diagram && wordingOf(diagram, device, own!, unsaid);
  } catch (error) {
    if (error instanceof LimitError && !sets.keepingOnly) return undefined;
    throw error;
  }
}

/** The rule set's hidden fields are left out, since no set says anything about them. `absent` are those that these packets lack. */
export function sampleOf(sets: PacketSets, device: Device, set: Packets, absent: readonly string[] = []): Sample {
  const { layout, hidden = [] } = device;
  const headers = sets.forgetUnknowns(set);
  const count = sets.count(headers);
  const isShown = ({ name }: Field): boolean => !hidden.includes(name);
  const copies = layout.reduce((product, field) => (isShown(field) ? product : product * fieldSize(field)), 1n);
  const { packet = sets.example(headers), ...words } = tryWording(sets, device, headers, [...hidden, ...absent]) ?? {};
  return {
    packets: count === null ? null : `${count / copies}`,
    example:
      packet &&
      Object.fromEntries(
        layout.flatMap((field, f) => (isShown(field) ? [[field.name, formatPoint(field, packet[f]!)]] : [])),
      ),
    ...words,
  };
}
