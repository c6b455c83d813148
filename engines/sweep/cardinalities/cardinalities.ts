// Step 7 of docs/sweep.md: how many packets each PEC has. Along each path this carries a tally: for each set of rivals,
// how many packets of the element have just those so far. At the end, the packets with no rival left are the PEC's.
// Paths that come to a state with the same tally have the same cardinalities from there on, so their block is copied.

import { IntList, withRoom } from '../../shared/tables/arrays.js';
import { RowTable } from '../../shared/tables/row-table.js';
import { RivalWalk } from '../emptiness/rivals.js';
import type { Race } from '../fallback/race.js';
import type { ClassGraph } from '../graph/class-graph.js';
import { EMPTY } from '../graph/rule-sets.js';
import { NO_PACKETS, Tallies } from './tallies.js';
import { ZERO } from './weights.js';

/** Below this, a loop beats the call into the runtime. */
const SHORT_RUN = 24;

/** What is remembered of one layer. */
class Memory {
  /** By (state, tally): where its block was first written, and how many empty PECs it has. */
  readonly visits = new RowTable(2);
  readonly visitStarts = new IntList();
  readonly visitEmpties = new IntList();
  /** By (state, rivals): where its entries in `crossings` start. There is one for each edge, a tally for one packet. */
  readonly crossed = new RowTable(2);
  readonly crossingStarts = new IntList();
  readonly crossings = new IntList();
  /** For the visit under way, the start of the crossings of each set of rivals in its tally. */
  readonly current = new IntList();

  constructor(readonly walk: RivalWalk) {}
}

export class CardinalityPass {
  /** For each PEC, the place of its cardinality in `cardinalities`. It is widened if they become too many. */
  ids: Uint16Array | Int32Array;
  readonly cardinalities = [0n];
  emptyCount = 0;
  private readonly tallies = new Tallies();
  /** For each tally at the end of a path, its place in `cardinalities`. */
  private idOfTally: Int32Array = new Int32Array(64);
  private readonly memories: Memory[];
  private readonly key = new Int32Array(2);

  constructor(
    private readonly graph: ClassGraph,
    private readonly freeSize: bigint,
    private readonly race: Race,
  ) {
    this.ids = new Uint16Array(graph.size);
    this.memories = graph.crossings.map((crossing) => new Memory(new RivalWalk(crossing, race)));
    this.tallies.add(EMPTY, 1n);
    this.visit(0, 0, this.tallies.finish(), 0);
  }

  private visit(depth: number, state: number, tally: number, start: number): void {
    const { ids, key } = this;
    const pecs = this.graph.layers[depth]!.pecs[state]!;
    if (tally === NO_PACKETS) {
      this.emptyCount += pecs;
      return;
    }
    if (depth === this.memories.length) {
      const id = this.cardinalityId(tally);
      this.ids[start] = id;
      return;
    }
    const { visits, visitStarts, visitEmpties } = this.memories[depth]!;
    key[0] = state;
    key[1] = tally;
    const visit = visits.intern(key);
    if (visit < visitStarts.length) {
      const from = visitStarts.items[visit]!;
      if (pecs >= SHORT_RUN) ids.copyWithin(start, from, from + pecs);
      else for (let i = 0; i < pecs; i++) ids[start + i] = ids[from + i]!;
      this.emptyCount += visitEmpties.items[visit]!;
      return;
    }
    const emptyBefore = this.emptyCount;
    this.followEdges(depth, state, tally, start);
    visitStarts.push(start);
    visitEmpties.push(this.emptyCount - emptyBefore);
  }

  private cardinalityId(tally: number): number {
    if (tally >= this.idOfTally.length) this.idOfTally = withRoom(this.idOfTally, tally + 1);
    if (this.idOfTally[tally] === ZERO) {
      const { pool, weights } = this.tallies;
      // Every rival has by now matched the packet or failed to, so one pair is left: no rivals, and their weight.
      this.idOfTally[tally] =
        this.cardinalities.push(this.freeSize * weights.values[pool.items[pool.start(tally) + 1]!]!) - 1;
      if (this.cardinalities.length === 2 ** 16 + 1) this.ids = new Int32Array(this.ids);
    }
    return this.idOfTally[tally]!;
  }

  private followEdges(depth: number, state: number, tally: number, start: number): void {
    const { pool: tallies } = this.tallies;
    const { firstEdge, edgeTargets } = this.graph.layers[depth]!;
    const targetPecs = this.graph.layers[depth + 1]!.pecs;
    const memory = this.memories[depth]!;
    const first = firstEdge.items[state]!;
    const edges = firstEdge.items[state + 1]! - first;
    memory.current.length = 0;
    for (let i = tallies.start(tally); i < tallies.end(tally); i += 2)
      memory.current.push(this.crossingsOf(depth, state, tallies.items[i]!));
    this.race.spend(edges * (1 + memory.current.length));
    for (let edge = 0, at = start; edge < edges; edge++) {
      const target = edgeTargets.items[first + edge]!;
      this.visit(depth + 1, target, this.tallyAfter(memory, tally, edge), at);
      at += targetPecs[target]!;
    }
  }

  private tallyAfter({ current, crossings }: Memory, tally: number, edge: number): number {
    const { tallies } = this;
    const { items } = tallies.pool;
    const weights = tallies.pool.start(tally) + 1;
    if (current.length === 1) return tallies.times(crossings.items[current.items[0]! + edge]!, items[weights]!);
    for (let i = 0; i < current.length; i++)
      tallies.addTimes(crossings.items[current.items[i]! + edge]!, items[weights + 2 * i]!);
    return tallies.finish();
  }

  /** What becomes of one packet with these rivals along each edge of the state. Returns where that is listed. */
  private crossingsOf(depth: number, state: number, rivals: number): number {
    const { crossed, crossingStarts, crossings, walk } = this.memories[depth]!;
    this.key[0] = state;
    this.key[1] = rivals;
    const id = crossed.intern(this.key);
    if (id < crossingStarts.length) return crossingStarts.items[id]!;
    const layer = this.graph.layers[depth]!;
    const crossing = this.graph.crossings[depth]!;
    crossingStarts.push(crossings.length);
    walk.enter(layer.rulesOf(state), rivals);
    for (let edge = layer.firstEdge.items[state]!; edge < layer.firstEdge.items[state + 1]!; edge++) {
      walk.partsOf(layer.edgeValues.items[edge]!);
      for (let part = 0; part < walk.cells.length; part++) {
        this.tallies.add(walk.rivals.items[part]!, crossing.axis.ownSize(walk.cells.items[part]!));
      }
      crossings.push(this.tallies.finish());
    }
    return crossingStarts.items[id]!;
  }
}
