// The sweep's steps put together behind the library's Lattice. The elements are written at once. Emptiness, cardinalities
// and edges are each worked out for all PECs together, when first asked for.

import type { RunContext } from '../engine.js';
import { tupleType } from '../shared/elements/fields.js';
import { LimitError } from '../shared/elements/limit-error.js';
import type { Packing, readTernary } from '../shared/elements/packing.js';
import type { Match } from '../shared/elements/types.js';
import type { FullLattice } from '../shared/lattice/digest.js';
import { childrenIn } from '../shared/lattice/edges.js';
import { countZeros } from '../shared/tables/arrays.js';
import type { Axes } from './axes/choose-axes.js';
import { type Cardinalities, countPackets } from './cardinalities/cardinalities.js';
import { ZERO } from './cardinalities/weights.js';
import { absolute, hasseEdges, type RelativeEdges } from './edges/hasse-edges.js';
import { type Column, writeElements } from './elements/element-table.js';
import { withRecentValues } from './elements/recent-values.js';
import { EmptinessPass } from './emptiness/emptiness.js';
import type { Race } from './fallback/race.js';
import { type ClassGraph, sweepAxes } from './graph/class-graph.js';
import { findLifts } from './lifts/find-lifts.js';
import type { Lifts } from './lifts/lifts.js';
import type { WholeLattice } from './whole-lattice.js';

/** PECs are numbered with 32-bit integers. */
const MOST_PECS = 2 ** 31 - 1;

/** Whatever works something out may throw FALLBACK_FINISHED, until the race is ended. */
export class SweptLattice implements WholeLattice {
  readonly size: number;
  private readonly packing: Packing;
  private readonly graph: ClassGraph;
  private readonly columns: Column[];
  private readonly freeSize: bigint;
  private emptiness: { readonly flags: Uint8Array; readonly count: number } | undefined;
  private lifted: Lifts[] | undefined;
  private counted: Cardinalities | undefined;
  /** By weight, the cardinalities that have been asked for. */
  private sizes: bigint[] | undefined;
  private readValue: typeof readTernary | undefined;
  private readonly row: Int32Array;
  private linked: RelativeEdges | undefined;

  constructor(
    { axes, packing, freeSize }: Axes,
    context: RunContext,
    private readonly race: Race,
  ) {
    const most = Math.min(context.maxPecs, MOST_PECS);
    this.packing = packing;
    this.row = new Int32Array(packing.width);
    this.freeSize = freeSize;
    this.graph = sweepAxes(axes, race, context, { most, error: () => new LimitError('PECs', most, '--max-pecs') });
    this.size = this.graph.size;
    this.columns = writeElements(this.graph);
  }

  countEmpty(): number {
    if (this.counted) return countZeros(this.counted.ids);
    if (!this.emptiness) {
      const flags = new Uint8Array(this.size);
      this.emptiness = { flags, count: new EmptinessPass(this.graph, this.race, flags).emptyCount };
    }
    return this.emptiness.count;
  }

  private lifts(): Lifts[] {
    this.lifted ??= findLifts(this.graph, this.race);
    return this.lifted;
  }

  countPackets(): Cardinalities {
    this.counted ??= countPackets(this.lifts());
    return this.counted;
  }

  edges(): RelativeEdges {
    this.linked ??= hasseEdges(this.lifts());
    return this.linked;
  }

  full(): FullLattice {
    const { ids, weights } = this.countPackets();
    const { packing, size } = this;
    return {
      packing,
      size,
      edges: absolute(this.edges()),
      cardinalityIds: ids,
      cardinalities: Array.from({ length: weights.count }, (_, id) => this.freeSize * weights.toBigint(id)),
      writeElement: (pec, row) => this.writeElement(pec, row),
    };
  }

  isEmpty(pec: number): boolean {
    if (this.counted) return this.counted.ids[pec] === ZERO;
    this.countEmpty();
    return this.emptiness!.flags[pec] === 1;
  }

  element(pec: number): Match {
    this.writeElement(pec, this.row);
    this.readValue ??= withRecentValues();
    return this.packing.unpack(this.row, 0, this.readValue);
  }

  private writeElement(pec: number, row: Int32Array): void {
    const { crossings } = this.graph;
    for (let i = 0; i < row.length; i++) row[i] = 0;
    for (let depth = 0; depth < crossings.length; depth++)
      crossings[depth]!.axis.write(this.columns[depth]![pec]!, row);
  }

  indexOf(element: Match): number {
    const row = this.packing.pack(element, new Int32Array(this.packing.width));
    const { crossings } = this.graph;
    const values = crossings.map(({ axis }) => axis.find(row));
    if (values.includes(-1)) return -1;
    let low = 0;
    for (let high = this.size - 1; low < high; ) {
      const middle = (low + high) >>> 1;
      const depth = values.findIndex((value, at) => this.columns[at]![middle] !== value);
      if (depth >= 0 && crossings[depth]!.axis.compare(this.columns[depth]![middle]!, values[depth]!) < 0)
        low = middle + 1;
      else high = middle;
    }
    return tupleType(this.packing.layout).equals(this.element(low), element) ? low : -1;
  }

  cardinality(pec: number): bigint {
    const { ids, weights } = this.countPackets();
    const id = ids[pec]!;
    this.sizes ??= Array<bigint>(weights.count);
    this.sizes[id] ??= this.freeSize * weights.toBigint(id);
    return this.sizes[id];
  }

  children(pec: number): number[] {
    return childrenIn(this.edges(), pec, pec);
  }

  subtree(pec: number): number[] {
    const { layers, crossings } = this.graph;
    const below: number[] = [];
    const visit = (depth: number, state: number, start: number): void => {
      if (depth === crossings.length) return void below.push(start);
      const { states } = layers[depth]!;
      for (let edge = states.start(state), at = start; edge < states.end(state); edge += 2) {
        const target = states.items[edge + 1]!;
        if (crossings[depth]!.axis.bounds.contains(this.columns[depth]![pec]!, states.items[edge]!)) {
          visit(depth + 1, target, at);
        }
        at += layers[depth + 1]!.pecs[target]!;
      }
    };
    visit(0, this.graph.root, 0);
    return below;
  }
}
