// Reads the values of one field back out of a set of packets.
import { fieldSize, isTernaryField, tupleType } from '../../engines/shared/elements/fields.js';
import { exactly, masked, ones, prefix } from '../../engines/shared/elements/ternary.js';
import type { Field, Layout, Match, Ternary, Value } from '../../engines/shared/elements/types.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';

export interface Listed {
  readonly values: readonly Value[];
  /** The set is the complement of the listed values. */
  readonly isNegated: boolean;
  /** If so, the network that it stays inside. */
  readonly within?: Value;
}

export function pointValue(field: Field, point: bigint): Value {
  return isTernaryField(field) ? exactly(point, field.bits) : [point, point + 1n];
}

const MOST_NETWORKS = 4;
const MOST_RANGES = 8;

/** The largest number up to `most` that passes a test, or 0. All smaller ones must pass it too. */
function largestWith(most: number, passes: (number: number) => boolean): number {
  let largest = 0;
  for (let step = 1 << (31 - Math.clz32(most)); step >= 1; step >>= 1)
    if (largest + step <= most && passes(largest + step)) largest += step;
  return largest;
}

export class FieldValues {
  private readonly top: Match;

  constructor(
    private readonly sets: PacketSets,
    private readonly layout: Layout,
  ) {
    this.top = tupleType(layout).top;
  }

  at(f: number, ...values: Value[]): Packets {
    return this.sets.of(values.map((value) => this.top.with(f, value)));
  }

  /** Both sets depend on field `f` alone. Undefined if neither the values nor the others make a short list. */
  list(f: number, some: Packets, all: Packets): Listed | undefined {
    const field = this.layout[f]!;
    const others = this.sets.minus(all, some);
    const size = (values: readonly Value[] | undefined): number =>
      !values
        ? Infinity
        : field.labels
          ? (values as bigint[][]).reduce((sum, [low, end]) => sum + Number(end! - low!), 0)
          : values.length;
    for (const anyBits of isTernaryField(field) ? [field.name === 'flags', true] : [false]) {
      const read = (set: Packets, rest: Packets): Value[] | undefined =>
        isTernaryField(field) ? this.vectors(f, set, rest, anyBits) : this.ranges(f, set);
      const own = read(some, others);
      // The first member of an interface field stands for all that no rule names, so it is best left unsaid.
      const hasUnnamed = field.notation === 'interface' && (own?.[0] as bigint[] | undefined)?.[0] === 0n;
      if (size(own) === 1 && !hasUnnamed) return { values: own!, isNegated: false };
      const outside = read(others, some);
      if (outside && (hasUnnamed || (size(outside) < size(own) && !(own && field.notation === 'interface'))))
        return { values: outside, isNegated: true };
      if (own) return { values: own, isNegated: false };
    }
    return isTernaryField(field) ? this.networkWithHoles(f, some, others) : undefined;
  }

  private networkWithHoles(f: number, some: Packets, others: Packets): Listed | undefined {
    const { sets } = this;
    const { bits } = this.layout[f]!;
    const point = sets.example(some)![f]!;
    const around = (free: number): Ternary => prefix(point, bits - free, bits);
    const holdsAll = (free: number): boolean => sets.and(some, this.at(f, around(free))) === some;
    const within = around(holdsAll(0) ? 0 : 1 + largestWith(bits, (free) => !holdsAll(free)));
    const network = this.at(f, within);
    const values = this.vectors(f, sets.and(others, network), some, false, network);
    return values && { values, isNegated: true, within };
  }

  /** An example is the least value of its set. */
  private ranges(f: number, set: Packets): Value[] | undefined {
    const { sets } = this;
    const size = fieldSize(this.layout[f]!);
    const ranges: Value[] = [];
    for (let rest = set; rest !== sets.none; ) {
      const low = sets.example(rest)![f]!;
      const end = sets.example(sets.minus(this.at(f, [low, size]), rest))?.[f] ?? size;
      if (ranges.push([low, end]) > MOST_RANGES) return undefined;
      rest = sets.minus(rest, this.at(f, [low, end]));
    }
    return ranges;
  }

  /** A few vectors that hold the set and none of the `others`, if they are found. The set lies in the vector `around`. */
  private vectors(
    f: number,
    set: Packets,
    others: Packets,
    anyBits: boolean,
    around = this.sets.all,
  ): Value[] | undefined {
    if (this.leavesTooLittle(set, around)) return undefined;
    const prefixes = this.widened(f, set, others, false);
    if (prefixes.length > MOST_NETWORKS && (!anyBits || this.areApart(f, set, prefixes, others))) return undefined;
    const vectors = anyBits ? this.widened(f, set, others, true) : prefixes;
    return vectors.length > MOST_NETWORKS ? undefined : vectors;
  }

  /** One bit of a value keeps it out of a vector. So if a few vectors leave anything, they leave all that shares a few bits. */
  private leavesTooLittle(set: Packets, around: Packets): boolean {
    const whole = this.sets.count(around)!;
    const left = whole - this.sets.count(set)!;
    return left > 0n && left << BigInt(MOST_NETWORKS) < whole;
  }

  /** Whether a value from each part of the set needs a vector of its own, since one for two would hold some of the `others`. */
  private areApart(f: number, set: Packets, parts: readonly Ternary[], others: Packets): boolean {
    const { sets } = this;
    const points = parts.map((part) => sets.example(sets.and(set, this.at(f, part)))![f]!);
    const holding = (a: bigint, b: bigint): Packets => this.at(f, masked(a, ones(this.layout[f]!.bits) ^ a ^ b));
    return points.every((a, i) => points.slice(0, i).every((b) => sets.overlaps(holding(a, b), others)));
  }

  /** Each is one value of the set, widened for as long as it stays clear of the `others`. They stop at one too many. */
  private widened(f: number, set: Packets, others: Packets, anyBits: boolean): Ternary[] {
    const { sets } = this;
    const { bits, notation } = this.layout[f]!;
    const fits = (vector: Ternary): boolean => !sets.overlaps(this.at(f, vector), others);
    // The first bit of a field for both families is the family.
    const widest = notation === 'dual' ? bits - 1 : bits;
    const vectors: Ternary[] = [];
    for (let rest = set; rest !== sets.none && vectors.length <= MOST_NETWORKS; ) {
      const point = sets.example(rest)![f]!;
      const freeing = (free: number): Ternary => prefix(point, bits - free, bits);
      const free = largestWith(widest, (bitsFree) => fits(freeing(bitsFree)));
      let vector = freeing(free);
      for (let bit = free + 1; anyBits && bit < widest; bit++) {
        const wider = masked(point, vector.mask & ~(1n << BigInt(bit)));
        if (fits(wider)) vector = wider;
      }
      vectors.push(vector);
      rest = sets.minus(rest, this.at(f, vector));
    }
    return vectors;
  }
}
