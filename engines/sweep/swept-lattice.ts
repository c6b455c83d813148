import type { Lattice, RunContext } from '../engine.js';
import { tupleType } from '../shared/elements/fields.js';
import type { MatchSet } from '../shared/elements/match-set.js';
import type { Packing } from '../shared/elements/packing.js';
import type { Match } from '../shared/elements/types.js';
import { Budget } from './budget.js';
import { chooseAxes } from './choose-axes.js';
import { ClassGraph } from './class-graph.js';
import { DirectChildren } from './direct-children.js';
import { type Column, writeElements } from './element-table.js';
import { EmptinessPass } from './emptiness.js';
import { RivalWalk } from './rivals.js';
import { EMPTY } from './rule-sets.js';
import { buildStages } from './stage.js';

/** The lattice as the sweep builds it. The constructor and `countEmpty` may throw OverBudget. */
export class SweptLattice implements Lattice {
  readonly size: number;
  private readonly packing: Packing;
  private readonly budget: Budget;
  private readonly graph: ClassGraph;
  private readonly columns: Column[];
  private readonly walks: RivalWalk[];
  private readonly freeSize: bigint;
  private emptiness: EmptinessPass | undefined;
  private directChildren: DirectChildren | undefined;

  constructor(
    private readonly matches: MatchSet,
    context: RunContext,
  ) {
    this.packing = matches.newPacking();
    this.budget = new Budget(matches.count);
    const { axes, freeSize } = chooseAxes(matches, this.packing, this.budget);
    const { stages, allRules } = buildStages(axes, matches.count, this.budget);
    this.freeSize = freeSize;
    this.graph = new ClassGraph(stages, allRules, this.budget, context);
    this.size = this.graph.size;
    this.columns = writeElements(this.graph);
    this.walks = stages.map((stage) => new RivalWalk(stage, this.budget));
  }

  countEmpty(): number {
    this.emptiness ??= new EmptinessPass(this.graph, this.walks, this.budget);
    this.budget.lift();
    return this.emptiness.emptyCount;
  }

  isEmpty(pec: number): boolean {
    this.countEmpty();
    return this.emptiness!.empty[pec] === 1;
  }

  element(pec: number): Match {
    const row = new Int32Array(this.packing.width);
    for (const [depth, { axis }] of this.graph.stages.entries()) axis.write(this.columns[depth]![pec]!, row);
    return this.packing.unpack(row, 0);
  }

  indexOf(element: Match): number {
    const row = this.packing.pack(element, new Int32Array(this.packing.width));
    const values = this.graph.stages.map(({ axis }) => axis.find(row));
    let low = 0;
    for (let high = this.size - 1; low < high; ) {
      const middle = (low + high) >>> 1;
      const depth = values.findIndex((value, at) => this.columns[at]![middle] !== value);
      if (depth >= 0 && this.columns[depth]![middle]! < values[depth]!) low = middle + 1;
      else high = middle;
    }
    return tupleType(this.matches.layout).equals(this.element(low), element) ? low : -1;
  }

  /** Follows the PEC's path, keeping the exact number of packets that have each set of rivals. */
  cardinality(pec: number): bigint {
    if (this.isEmpty(pec)) return 0n;
    let weights = new Map([[EMPTY, this.freeSize]]);
    let state = 0;
    for (const [depth, walk] of this.walks.entries()) {
      const layer = this.graph.layers[depth]!;
      const value = this.columns[depth]![pec]!;
      const next = new Map<number, bigint>();
      for (const [rivals, weight] of weights) {
        walk.enter(layer.rulesOf(state), rivals);
        walk.partsOf(value);
        for (const [part, left] of walk.rivals.view().entries()) {
          const size = this.graph.stages[depth]!.cells.ownSize(walk.cells.items[part]!);
          next.set(left, (next.get(left) ?? 0n) + weight * size);
        }
      }
      weights = next;
      state = layer.follow(state, value);
    }
    return weights.get(EMPTY)!;
  }

  children(pec: number): number[] {
    this.directChildren ??= new DirectChildren(this.matches);
    return this.directChildren.of(this.element(pec)).map((child) => this.indexOf(child));
  }

  subtree(pec: number): number[] {
    const { layers, stages } = this.graph;
    const below: number[] = [];
    const visit = (depth: number, state: number, start: number): void => {
      if (depth === stages.length) return void below.push(start);
      const { firstEdge, edgeValues, edgeTargets } = layers[depth]!;
      for (let edge = firstEdge.items[state]!, at = start; edge < firstEdge.items[state + 1]!; edge++) {
        const target = edgeTargets.items[edge]!;
        if (stages[depth]!.axis.contains(this.columns[depth]![pec]!, edgeValues.items[edge]!)) {
          visit(depth + 1, target, at);
        }
        at += layers[depth + 1]!.pecs.items[target]!;
      }
    };
    visit(0, 0, 0);
    return below;
  }
}
