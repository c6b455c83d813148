// The lattice of a route table, where the rules test one prefix and nothing else. Two prefixes are nested or disjoint, so
// the PECs are the prefixes themselves, and one walk with a stack gives every parent and every cardinality.

import { tupleType } from '../shared/elements/fields.js';
import type { Packing } from '../shared/elements/packing.js';
import type { Match } from '../shared/elements/types.js';
import type { FullLattice } from '../shared/lattice/digest.js';
import { childrenIn, type Edges } from '../shared/lattice/edges.js';
import { countZeros, runningTotals } from '../shared/tables/arrays.js';
import type { PrefixAxis } from './axes/prefix-axis.js';
import type { WholeLattice } from './whole-lattice.js';

/** A PEC's number is that of its value on the axis. */
export class PrefixLattice implements WholeLattice {
  readonly size: number;
  private readonly parents: Int32Array;
  private ownSizes: Uint32Array | undefined;
  private linked: Edges | undefined;

  constructor(
    private readonly axis: PrefixAxis,
    private readonly packing: Packing,
    private readonly freeSize: bigint,
  ) {
    this.size = axis.bounds.count;
    this.parents = axis.parents();
  }

  /** Each is below 2^32, since there is at least one prefix inside the top. */
  countPackets(): Uint32Array {
    this.ownSizes ??= ownSizes(this.axis, this.parents);
    return this.ownSizes;
  }

  edges(): Edges {
    this.linked ??= childrenOf(this.parents);
    return this.linked;
  }

  countEmpty(): number {
    return countZeros(this.countPackets());
  }

  isEmpty(pec: number): boolean {
    return this.countPackets()[pec] === 0;
  }

  cardinality(pec: number): bigint {
    return this.freeSize * BigInt(this.countPackets()[pec]!);
  }

  element(pec: number): Match {
    const row = new Int32Array(this.packing.width);
    this.axis.write(pec, row);
    return this.packing.unpack(row, 0);
  }

  indexOf(element: Match): number {
    const { packing } = this;
    const pec = this.axis.find(packing.pack(element, new Int32Array(packing.width)));
    return pec >= 0 && tupleType(packing.layout).equals(this.element(pec), element) ? pec : -1;
  }

  children(pec: number): number[] {
    return childrenIn(this.edges(), pec);
  }

  subtree(pec: number): number[] {
    const below = [pec];
    for (let next = pec + 1; next < this.size && this.axis.bounds.contains(pec, next); next++) below.push(next);
    return below;
  }

  full(): FullLattice {
    const { packing, size } = this;
    const sizes = this.countPackets();
    const ids = new Map<number, number>();
    const cardinalityIds = new Int32Array(size);
    for (let pec = 0; pec < size; pec++) {
      if (!ids.has(sizes[pec]!)) ids.set(sizes[pec]!, ids.size);
      cardinalityIds[pec] = ids.get(sizes[pec]!)!;
    }
    return {
      packing,
      size,
      edges: this.edges(),
      cardinalityIds,
      cardinalities: Array.from(ids.keys(), (own) => this.freeSize * BigInt(own)),
      writeElement: (pec, row) => this.axis.write(pec, row.fill(0)),
    };
  }
}

/** The addresses of each prefix that no longer one holds. */
export function ownSizes({ bounds: { firsts, lasts }, bits }: PrefixAxis, parents: Int32Array): Uint32Array {
  // Signed arithmetic is quicker, and has the same bits. The top's 2^32 wraps round to 0, and subtraction wraps back.
  const sizes = new Int32Array(parents.length);
  const unsigned = new Uint32Array(sizes.buffer);
  unsigned[0] = 2 ** bits;
  for (let pec = 1; pec < parents.length; pec++) {
    sizes[pec] = ((firsts[pec]! ^ lasts[pec]!) >>> (32 - bits)) + 1;
    sizes[parents[pec]!]! -= sizes[pec]!;
  }
  return unsigned;
}

function childrenOf(parents: Int32Array): Edges {
  const edges = { first: childCounts(parents), children: new Int32Array(parents.length - 1) };
  const { first, children } = edges;
  runningTotals(first);
  for (let pec = parents.length - 1; pec > 0; pec--) children[--first[parents[pec]!]!] = pec;
  return edges;
}

function childCounts(parents: Int32Array): Int32Array {
  // The fill is for the system's sake: a fresh page that is read before it is written costs two faults.
  const counts = new Int32Array(parents.length + 1).fill(0);
  for (let pec = 1; pec < parents.length; pec++) counts[parents[pec]!]!++;
  return counts;
}
