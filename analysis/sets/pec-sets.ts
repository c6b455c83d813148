import type { Lattice } from '../../engines/engine.js';
import type { Layout, Match } from '../../engines/shared/elements/types.js';
import { IntervalSets } from './interval-sets.js';
import type { Packets } from './packet-sets.js';
import { NeedsDiagram, type PacketSets, unionOf } from './packet-sets.js';
import { witness } from './witness.js';

export type Dag = Pick<Lattice, 'size' | 'indexOf' | 'subtree'>;

const CACHED_BITS = 2 ** 31;
/** The limits of the diagram that is made only to put answers into words. */
const MOST_DRAWN = 50_000;
const MOST_NODES = 2_000_000;

function bitSet(pecs: readonly number[], size: number): bigint {
  const bytes = Buffer.alloc(Math.ceil(size / 8));
  for (const pec of pecs) bytes[bytes.length - 1 - (pec >>> 3)]! |= 1 << (pec & 7);
  return BigInt(`0x${bytes.toString('hex')}`);
}

function membersOf(set: bigint): number[] {
  const digits = set.toString(2);
  return Array.from(digits.matchAll(/1/g), ({ index }) => digits.length - 1 - index);
}

/**
 * The paper's Algorithm 4: a match is the subtree below its node, and the connectives are set operations. Without
 * `exact`, as in ddNF, empty PECs stay in the sets and are taken for packets.
 */
export class PecSets implements PacketSets {
  readonly none = 0n;
  readonly all: bigint;
  /** Matches that were asked for and are not in the lattice. If there are any, every answer from it is void. */
  readonly missing: Match[] = [];
  private readonly subtrees = new Map<number, bigint>();
  private diagram: PacketSets | undefined;
  private readonly drawn: Packets[] = [];

  constructor(
    readonly engine: string,
    private readonly dag: Dag,
    private readonly exact?: { readonly lattice: Lattice; readonly layout: Layout },
  ) {
    const pecs = Array.from({ length: dag.size }, (_, pec) => pec);
    this.all = bitSet(exact ? pecs.filter((pec) => !exact.lattice.isEmpty(pec)) : pecs, dag.size);
  }

  of(matches: readonly Match[]): bigint {
    const { dag } = this;
    const subtrees = matches.map((match) => {
      const node = dag.indexOf(match);
      if (node < 0) {
        this.missing.push(match);
        return 0n;
      }
      const subtree = this.subtrees.get(node) ?? bitSet(dag.subtree(node), dag.size);
      if (this.subtrees.size * dag.size < CACHED_BITS) this.subtrees.set(node, subtree);
      return subtree;
    });
    return (unionOf(this, subtrees) as bigint) & this.all;
  }

  and(a: bigint, b: bigint): bigint {
    return a & b;
  }

  or(a: bigint, b: bigint): bigint {
    return a | b;
  }

  minus(a: bigint, b: bigint): bigint {
    return a & ~b;
  }

  overlaps(a: bigint, b: bigint): boolean {
    return (a & b) !== 0n;
  }

  count(set: bigint): bigint | null {
    const lattice = this.exact?.lattice;
    return lattice ? membersOf(set).reduce((sum, pec) => sum + lattice.cardinality(pec), 0n) : null;
  }

  example(set: bigint): bigint[] | null {
    if (!this.exact || set === 0n) return null;
    const { lattice, layout } = this.exact;
    const pec = (set & -set).toString(2).length - 1;
    return witness(
      layout,
      lattice.element(pec),
      lattice.children(pec).map((child) => lattice.element(child)),
    );
  }

  inDiagram(set: bigint): [PacketSets, Packets] | undefined {
    if (!this.exact || this.dag.size > MOST_DRAWN) return undefined;
    const { lattice, layout } = this.exact;
    this.diagram ??= new IntervalSets(layout, MOST_NODES);
    const { diagram, drawn } = this;
    const parts = membersOf(set).map((pec) => {
      const below = (): Packets => diagram.of(lattice.children(pec).map((child) => lattice.element(child)));
      drawn[pec] ??= diagram.minus(diagram.of([lattice.element(pec)]), below());
      return drawn[pec];
    });
    return [diagram, unionOf(diagram, parts)];
  }

  keep(set: bigint): bigint {
    return set;
  }

  tidy(): void {
    // The garbage collector frees bigints.
  }

  unknown(): never {
    throw new NeedsDiagram();
  }

  forgetUnknowns(set: bigint): bigint {
    return set;
  }
}
