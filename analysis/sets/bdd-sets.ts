import { Bdd, FALSE, TRUE } from '../../engines/shared/bdd/bdd.js';
import { Encoder } from '../../engines/shared/bdd/encoder.js';
import { Packing } from '../../engines/shared/elements/packing.js';
import type { Field, Layout, Match, Value } from '../../engines/shared/elements/types.js';
import type { PacketSets, Packets } from './packet-sets.js';

/** Needs no lattice, so it answers where the lattice would be too large. Unknowns are variables after the header's. */
export class BddSets implements PacketSets {
  readonly engine = 'bdd';
  readonly none = FALSE;
  readonly all: number;
  private readonly bdd: Bdd;
  private readonly packing: Packing;
  private readonly encoder: Encoder;
  private readonly row: Int32Array;
  private readonly kept: number[] = [];
  private readonly unknowns = new Map<
    string,
    { readonly packing: Packing; readonly encoder: Encoder; readonly row: Int32Array }
  >();
  private nextVariable: number;
  private withoutUnknowns = new Map<number, number>();

  constructor(
    private readonly layout: Layout,
    maxNodes: number,
  ) {
    this.bdd = new Bdd(maxNodes);
    this.packing = new Packing(layout);
    this.encoder = new Encoder(this.bdd, this.packing);
    this.row = new Int32Array(this.packing.width);
    this.nextVariable = this.encoder.variables;
    this.all = this.keep(this.encoder.encode(this.row, 0));
  }

  of(matches: readonly Match[]): number {
    return matches.reduce(
      (union, match) => this.or(union, this.encoder.encode(this.packing.pack(match, this.row), 0)),
      FALSE,
    );
  }

  and(a: number, b: number): number {
    return this.bdd.and(a, b);
  }

  or(a: number, b: number): number {
    return this.bdd.or(a, b);
  }

  minus(a: number, b: number): number {
    return this.bdd.minus(a, b);
  }

  overlaps(a: number, b: number): boolean {
    return this.bdd.overlaps(a, b);
  }

  count(set: number): bigint {
    return this.bdd.count(set, this.encoder.variables);
  }

  example(set: number): bigint[] | null {
    if (set === FALSE) return null;
    const { bdd } = this;
    const bits = Array<number>(this.encoder.variables).fill(0);
    for (let node = set; node !== TRUE; ) {
      const low = bdd.low(node);
      if (low === FALSE) bits[bdd.variable(node)] = 1;
      node = low === FALSE ? bdd.high(node) : low;
    }
    return this.encoder.firstVariable.map((first, f) =>
      BigInt(`0b${bits.slice(first, first + this.layout[f]!.bits).join('')}`),
    );
  }

  keep(set: number): number {
    this.kept.push(set);
    return set;
  }

  tidy(inUse: () => Iterable<Packets>): void {
    if (!this.bdd.wantsCollection) return;
    const encoded = [this.encoder, ...Array.from(this.unknowns.values(), ({ encoder }) => encoder)].flatMap((encoder) =>
      encoder.roots(),
    );
    this.bdd.collect(this.kept, encoded, inUse() as Iterable<number>);
    this.withoutUnknowns = new Map();
  }

  unknown(key: string, field: Field, value: Value): number {
    if (!this.unknowns.has(key)) {
      const packing = new Packing([field]);
      this.unknowns.set(key, {
        packing,
        encoder: new Encoder(this.bdd, packing, this.nextVariable),
        row: new Int32Array(packing.width),
      });
      this.nextVariable += field.bits;
    }
    const { packing, encoder, row } = this.unknowns.get(key)!;
    return encoder.encode(packing.pack([value], row), 0);
  }

  keepingOnly(set: number, f: number): number {
    const { bdd } = this;
    const first = this.encoder.firstVariable[f]!;
    const done = new Map<number, number>();
    const project = (node: number): number => {
      const variable = bdd.variable(node);
      if (variable >= first + this.layout[f]!.bits) return node === FALSE ? FALSE : TRUE;
      if (!done.has(node)) {
        const [low, high] = [project(bdd.low(node)), project(bdd.high(node))];
        done.set(node, variable < first ? bdd.or(low, high) : bdd.node(variable, low, high));
      }
      return done.get(node)!;
    };
    return bdd.and(this.all, project(set));
  }

  forgetUnknowns(set: number): number {
    const { bdd, withoutUnknowns: done } = this;
    if (this.unknowns.size === 0) return set;
    const forget = (node: number): number => {
      if (bdd.variable(node) >= this.encoder.variables) return node === FALSE ? FALSE : TRUE;
      let result = done.get(node);
      if (result === undefined) {
        result = bdd.node(bdd.variable(node), forget(bdd.low(node)), forget(bdd.high(node)));
        done.set(node, result);
      }
      return result;
    };
    return forget(set);
  }
}
