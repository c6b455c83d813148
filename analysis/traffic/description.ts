// A set of packets in words. Each field is described by the values that it has in the set, and is left out if it can have
// any. That is exact if the set is a box: every combination of those values. Any other set is told as its box without a
// few smaller ones, or as a few boxes together, and failing that as "some" of its box.
import type { Layout } from '../../engines/shared/elements/types.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';
import { listText, phrase } from './phrase.js';
import { FieldValues, pointValue } from './values.js';

/** A box, as the packets that fit it on each field. */
type Sides = readonly Packets[];

const MOST_BOXES = 3;

export class Description {
  private readonly values: FieldValues;

  constructor(
    private readonly sets: PacketSets,
    private readonly layout: Layout,
    private readonly unsaid: readonly string[],
  ) {
    this.values = new FieldValues(sets, layout);
  }

  /** The smallest box around a set. */
  sidesOf(set: Packets): Sides {
    return this.layout.length === 1 ? [set] : this.layout.map((_, f) => this.sets.keepingOnly!(set, f));
  }

  /** `all` are the sides of every packet that there is. */
  of(set: Packets, all: Sides, family?: string): string {
    const sides = this.sidesOf(set);
    const { text, isWhole } = this.box(sides, all, family);
    const vague = `some ${text.replace(/^all /, '')}`;
    const rest = this.sets.minus(this.packetsIn(sides), set);
    if (rest === this.sets.none) return isWhole ? text : vague;
    const holes = isWhole ? this.boxes(rest, set, sides, (hole) => this.box(hole, sides)) : undefined;
    const pieces =
      holes?.length === 1 ? undefined : this.boxes(set, rest, sides, (piece) => this.box(piece, all, family));
    if (pieces && pieces.length <= (holes?.length ?? Infinity)) return pieces.join('; and ');
    return holes ? `${text}, except ${holes.join(' and ')}` : vague;
  }

  private packetsIn(sides: Sides): Packets {
    return sides.reduceRight((box, side) => this.sets.and(side, box));
  }

  /** A few boxes that make up the set. `others` is the rest of the box `around`. */
  private boxes(
    set: Packets,
    others: Packets,
    around: Sides,
    say: (box: Sides) => { text: string; isWhole: boolean },
  ): string[] | undefined {
    const texts: string[] = [];
    for (let rest = set; rest !== this.sets.none; ) {
      const box = texts.length < MOST_BOXES ? this.widened(this.sets.example(rest)!, others, around) : undefined;
      const said = box && say(box);
      if (!said?.isWhole) return undefined;
      texts.push(said.text);
      rest = this.sets.minus(rest, this.packetsIn(box!));
    }
    return texts;
  }

  /** Fields that can be freed wholly go first, since they then need no words. */
  private widened(packet: readonly bigint[], others: Packets, around: Sides): Sides {
    const { sets, layout } = this;
    const box = layout.map((field, f) => this.values.at(f, pointValue(field, packet[f]!)));
    const freed = (f: number): Packets => this.packetsIn(box.with(f, around[f]!));
    for (const f of layout.keys()) if (!sets.overlaps(freed(f), others)) box[f] = around[f]!;
    for (const f of layout.keys())
      if (box[f] !== around[f]) box[f] = sets.minus(around[f]!, sets.keepingOnly!(sets.and(freed(f), others), f));
    return box;
  }

  /** It is not whole if some field has too many values to list. */
  private box(sides: Sides, all: Sides, family?: string): { text: string; isWhole: boolean } {
    const texts = new Map<string, string>();
    let isWhole = true;
    for (const [f, field] of this.layout.entries()) {
      if (sides[f] === all[f] || this.unsaid.includes(field.name)) continue;
      const listed = this.values.list(f, sides[f]!, all[f]!);
      if (listed) texts.set(field.name, listText(field, listed));
      else isWhole = false;
    }
    return { text: phrase(texts, family), isWhole };
  }
}
