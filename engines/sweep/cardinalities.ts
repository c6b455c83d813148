// Step 7 of docs/sweep.md: how many packets each PEC has. Along each path this carries a tally: for each set of rivals,
// how many packets of the element have just those so far. At the end, the packets with no rival left are the PEC's.
// Paths that come to a state with the same tally have the same cardinalities from there on, so their block is copied.
import { IntList, withRoom } from '../shared/tables/arrays.js';
import { ListPool } from '../shared/tables/list-pool.js';
import { RowTable } from '../shared/tables/row-table.js';
import type { ClassGraph } from './class-graph.js';
import type { Race } from './race.js';
import { RivalWalk } from './rivals.js';
import { EMPTY } from './rule-sets.js';
import { Weights, ZERO } from './weights.js';

/** The tally in which no packet is left. */
const NO_PACKETS = 0;
/** Below this, a loop beats the call into the runtime. */
const SHORT_RUN = 24;

/** Adds up weights by set of rivals. */
class Tally {
  /** Pairs of rivals and weight, in ascending order of rivals. */
  readonly pairs = new IntList();
  private readonly present = new IntList();
  private weightOf: Int32Array = new Int32Array(64);

  constructor(private readonly weights: Weights) {}

  add(rivals: number, weight: number): void {
    if (rivals >= this.weightOf.length) this.weightOf = withRoom(this.weightOf, rivals + 1);
    if (this.weightOf[rivals] === ZERO) this.present.push(rivals);
    this.weightOf[rivals] = this.weights.plus(this.weightOf[rivals]!, weight);
  }

  /** Moves what was added into `pairs`. */
  take(): IntList {
    const { pairs, present, weightOf } = this;
    if (present.length > 1) present.sort();
    pairs.length = 0;
    for (let i = 0; i < present.length; i++) {
      const rivals = present.items[i]!;
      pairs.push(rivals);
      pairs.push(weightOf[rivals]!);
      weightOf[rivals] = ZERO;
    }
    present.length = 0;
    return pairs;
  }
}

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
  /** For each PEC, the id of its cardinality in `weights`. */
  readonly ids: Int32Array;
  readonly weights = new Weights();
  emptyCount = 0;
  private readonly tallies = new ListPool();
  private readonly tally = new Tally(this.weights);
  private readonly memories: Memory[];
  private readonly key = new Int32Array(2);

  constructor(
    private readonly graph: ClassGraph,
    freeSize: bigint,
    private readonly race: Race,
  ) {
    this.ids = new Int32Array(graph.size);
    this.memories = graph.stages.map((stage) => new Memory(new RivalWalk(stage, race)));
    this.finishTally();
    this.tally.add(EMPTY, this.weights.idOf(freeSize));
    this.visit(0, 0, this.finishTally(), 0);
  }

  private finishTally(): number {
    const { items, length } = this.tally.take();
    return this.tallies.intern(items, length);
  }

  private visit(depth: number, state: number, tally: number, start: number): void {
    const { ids, key, tallies } = this;
    const pecs = this.graph.layers[depth]!.pecs[state]!;
    if (tally === NO_PACKETS) {
      this.emptyCount += pecs;
      return;
    }
    if (depth === this.memories.length) {
      // Every rival has by now matched the packet or failed to, so one pair is left: no rivals, and their weight.
      ids[start] = tallies.items[tallies.start(tally) + 1]!;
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

  private followEdges(depth: number, state: number, tally: number, start: number): void {
    const { tallies } = this;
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
    const { tallies, weights } = this;
    const { items } = tallies;
    for (let i = 0, pair = tallies.start(tally); i < current.length; i++, pair += 2) {
      const crossing = crossings.items[current.items[i]! + edge]!;
      for (let part = tallies.start(crossing), end = tallies.end(crossing); part < end; part += 2) {
        this.tally.add(items[part]!, weights.times(items[pair + 1]!, items[part + 1]!));
      }
    }
    return this.finishTally();
  }

  /** What becomes of one packet with these rivals along each edge of the state. Returns where that is listed. */
  private crossingsOf(depth: number, state: number, rivals: number): number {
    const { crossed, crossingStarts, crossings, walk } = this.memories[depth]!;
    this.key[0] = state;
    this.key[1] = rivals;
    const id = crossed.intern(this.key);
    if (id < crossingStarts.length) return crossingStarts.items[id]!;
    const layer = this.graph.layers[depth]!;
    const stage = this.graph.stages[depth]!;
    crossingStarts.push(crossings.length);
    walk.enter(layer.rulesOf(state), rivals);
    for (let edge = layer.firstEdge.items[state]!; edge < layer.firstEdge.items[state + 1]!; edge++) {
      walk.partsOf(layer.edgeValues.items[edge]!);
      for (let part = 0; part < walk.cells.length; part++) {
        this.tally.add(walk.rivals.items[part]!, this.weights.idOf(stage.cells.ownSize(walk.cells.items[part]!)));
      }
      crossings.push(this.finishTally());
    }
    return crossingStarts.items[id]!;
  }
}
