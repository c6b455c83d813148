// What the full descent finds, behind the library's Lattice.

import type { Packing } from '../../shared/elements/packing.js';
import type { Match } from '../../shared/elements/types.js';
import type { FullLattice } from '../../shared/lattice/digest.js';
import { childrenIn, type Edges } from '../../shared/lattice/edges.js';
import { ElementSizes } from '../../shared/lattice/element-sizes.js';
import { fromLimbs } from '../../shared/tables/limbs.js';
import { RowTable } from '../../shared/tables/row-table.js';
import type { WholeLattice } from '../whole-lattice.js';
import type { Cuts } from './cuts.js';
import { Links } from './links.js';

export class DescendedLattice implements WholeLattice {
  readonly size: number;
  private readonly packing: Packing;
  private readonly rows: Int32Array;
  private readonly edges: Edges;
  private readonly sizes: ElementSizes;
  /** Dropped for each PEC's cardinality, in limbs. */
  private links: Links | undefined;
  private counted: Int32Array | undefined;
  private numbered: RowTable | undefined;

  constructor(cuts: Cuts) {
    this.size = cuts.size;
    this.packing = cuts.packing;
    this.rows = cuts.rows;
    this.links = new Links(cuts);
    this.edges = { first: this.links.first, children: this.links.children };
    this.sizes = new ElementSizes(this.packing);
  }

  countPackets(): Int32Array {
    const { limbs } = this.sizes;
    if (this.counted) return this.counted;
    const counts = new Int32Array(limbs * this.size);
    for (let pec = 0; pec < this.size; pec++) this.sizes.write(this.rows, pec, counts, pec * limbs);
    this.links!.subtract(counts, limbs);
    this.links = undefined;
    this.counted = counts;
    return counts;
  }

  countEmpty(): number {
    let empty = 0;
    for (let pec = 0; pec < this.size; pec++) if (this.isEmpty(pec)) empty++;
    return empty;
  }

  isEmpty(pec: number): boolean {
    const counts = this.countPackets();
    const { limbs } = this.sizes;
    for (let i = limbs - 1; i >= 0; i--) if (counts[pec * limbs + i] !== 0) return false;
    return true;
  }

  cardinality(pec: number): bigint {
    const { limbs } = this.sizes;
    return fromLimbs(this.countPackets().subarray(pec * limbs, (pec + 1) * limbs));
  }

  element(pec: number): Match {
    return this.packing.unpack(this.rows, pec * this.packing.width);
  }

  indexOf(element: Match): number {
    const { width } = this.packing;
    this.numbered ??= new RowTable(width);
    while (this.numbered.count < this.size) this.numbered.intern(this.rows, this.numbered.count * width);
    return this.numbered.find(this.packing.pack(element, new Int32Array(width)));
  }

  children(pec: number): number[] {
    return childrenIn(this.edges, pec);
  }

  subtree(pec: number): number[] {
    const below = new Set([pec]);
    for (const next of below) for (const child of this.children(next)) below.add(child);
    return [...below];
  }

  full(): FullLattice {
    const { packing, size, rows, edges } = this;
    const { limbs } = this.sizes;
    const counts = this.countPackets();
    const distinct = new RowTable(limbs);
    return {
      packing,
      size,
      edges,
      cardinalityIds: new Int32Array(size).map((_, pec) => distinct.intern(counts, pec * limbs)),
      cardinalities: Array.from({ length: distinct.count }, (_, id) =>
        fromLimbs(distinct.rows.subarray(id * limbs, (id + 1) * limbs)),
      ),
      writeElement: (pec, row) => row.set(rows.subarray(pec * packing.width, (pec + 1) * packing.width)),
    };
  }
}
