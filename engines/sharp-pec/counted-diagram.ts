import type { SharedBuild } from '../engine.js';
import { type Elements, Packing } from '../shared/elements/packing.js';
import type { Intervals, Layout } from '../shared/elements/types.js';
import type { Edges } from '../shared/lattice/edges.js';
import type { SharpPecLattice } from './lattice.js';

/** All that an emptiness check needs of #PEC: the elements, their children, and counting's verdict on each. */
export class CountedDiagram implements Elements {
  private constructor(
    readonly packing: Packing,
    readonly rows: Int32Array,
    readonly edges: Edges,
    /** 1 for each empty PEC. */
    readonly empty: Int32Array,
  ) {}

  static of(lattice: SharpPecLattice): CountedDiagram {
    const { packing, table, width } = lattice.store;
    const empty = new Int32Array(lattice.size);
    for (let pec = 0; pec < empty.length; pec++) if (lattice.isEmpty(pec)) empty[pec] = 1;
    return new CountedDiagram(packing, table.rows.subarray(0, lattice.size * width), lattice.edges.flatten(), empty);
  }

  static from({ arrays, rest }: SharedBuild, layout: Layout): CountedDiagram {
    const [rows, first, children, empty] = arrays;
    return new CountedDiagram(
      new Packing(layout, rest as Intervals[][]),
      rows!,
      { first: first!, children: children! },
      empty!,
    );
  }

  get size(): number {
    return this.empty.length;
  }

  share(): SharedBuild {
    const { rows, edges, empty, packing } = this;
    return { arrays: [rows, edges.first, edges.children, empty], rest: packing.tables.map(({ values }) => values) };
  }
}
