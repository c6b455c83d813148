// Step 6 of docs/sweep.md: which PECs are empty, without arithmetic. Along each path this carries the chances, the
// smallest sets of rivals that packets in the element have so far. A PEC is empty exactly if no chance is left at the end.
import { ListPool } from '../../shared/tables/list-pool.js';
import { RowTable } from '../../shared/tables/row-table.js';
import type { Race } from '../fallback/race.js';
import type { ClassGraph } from '../graph/class-graph.js';
import { EMPTY, FINISHED, RuleSets } from '../graph/rule-sets.js';
import { RivalWalk } from './rivals.js';

/** No packet is left: every PEC from here is empty. */
const HOPELESS = 0;
/** Some packet so far has no rivals. */
const CLEAR = 1;

export class EmptinessPass {
  emptyCount = 0;
  private readonly walks: readonly RivalWalk[];
  private readonly chances = new ListPool();
  private readonly visits = new RowTable(3);
  private readonly visitStarts: number[] = [];
  private readonly visitEmpties: number[] = [];
  private readonly key = new Int32Array(3);

  constructor(
    private readonly graph: ClassGraph,
    private readonly race: Race,
    /** To be given a 1 for each empty PEC. Without it they are only counted. */
    private readonly empty?: Uint8Array,
  ) {
    this.walks = graph.crossings.map((crossing) => new RivalWalk(crossing, race));
    this.chances.intern(Int32Array.of(), 0);
    this.chances.intern(Int32Array.of(EMPTY), 1);
    this.mark(0, graph.root, CLEAR, 0);
  }

  private mark(depth: number, state: number, chances: number, start: number): void {
    const layer = this.graph.layers[depth]!;
    if (chances === CLEAR && layer.suspect.items[state] === 0) return;
    const end = start + layer.pecs[state]!;
    if (chances === HOPELESS) {
      if (this.empty) for (let pec = start; pec < end; pec++) this.empty[pec] = 1;
      this.emptyCount += end - start;
      return;
    }
    this.key[0] = depth;
    this.key[1] = state;
    this.key[2] = chances;
    const visit = this.visits.intern(this.key);
    if (visit < this.visitStarts.length) {
      const from = this.visitStarts[visit]!;
      if (this.visitEmpties[visit]! > 0) this.empty?.copyWithin(start, from, from + (end - start));
      this.emptyCount += this.visitEmpties[visit]!;
      return;
    }
    this.visitStarts.push(start);
    this.visitEmpties.push(0);
    const emptyBefore = this.emptyCount;
    const firstEdge = layer.states.start(state);
    const nextChances = this.chancesByEdge(depth, state, chances);
    for (let i = 0, at = start; i < nextChances.length; i++) {
      const target = layer.states.items[firstEdge + 2 * i + 1]!;
      this.mark(depth + 1, target, nextChances[i]!, at);
      at += this.graph.layers[depth + 1]!.pecs[target]!;
    }
    this.visitEmpties[visit] = this.emptyCount - emptyBefore;
  }

  private chancesByEdge(depth: number, state: number, chances: number): Int32Array {
    const layer = this.graph.layers[depth]!;
    const walk = this.walks[depth]!;
    const nextSets = this.graph.crossings[depth]!.sets.next;
    const firstEdge = layer.states.start(state);
    const next = new Int32Array((layer.states.end(state) - firstEdge) >> 1).fill(HOPELESS);
    const gathered = new Map<number, number[]>();
    const gather = (edge: number, rivals: number): void => {
      if (rivals === EMPTY) next[edge] = CLEAR;
      else if (rivals !== FINISHED) gathered.set(edge, this.withChance(gathered.get(edge) ?? [], rivals, nextSets));
    };
    for (let i = this.chances.start(chances); i < this.chances.end(chances); i++) {
      walk.enter(layer.rules.items[state]!, this.chances.items[i]!);
      for (let edge = 0; edge < next.length; edge++) {
        if (next[edge] === CLEAR) continue;
        const value = layer.states.items[firstEdge + 2 * edge]!;
        const least = walk.leastRivals(value);
        if (least >= 0) {
          gather(edge, least);
        } else {
          walk.partsOf(value);
          for (let part = 0; part < walk.rivals.length; part++) gather(edge, walk.rivals.items[part]!);
        }
      }
    }
    for (const [edge, sets] of gathered) {
      if (next[edge] !== CLEAR) next[edge] = this.chances.intern(new Int32Array(sets).sort(), sets.length);
    }
    return next;
  }

  /** A packet with more rivals is never the better chance, so only minimal sets are kept. */
  private withChance(least: number[], rivals: number, sets: RuleSets | undefined): number[] {
    this.race.spend(4 * least.length + 4);
    if (least.some((other) => RuleSets.isSubset(sets, other, rivals))) return least;
    return [...least.filter((other) => !RuleSets.isSubset(sets, rivals, other)), rivals];
  }
}
