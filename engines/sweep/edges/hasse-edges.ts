// Step 8 of docs/sweep.md: the Hasse edges. A PEC is a child of a larger one exactly if every rule that contains the
// child but not the parent cuts the parent down to the child itself. Any other such rule would leave a PEC in between.
//
// So two paths are followed together, the upper for the parent and the lower for the child. Of the rules that contain
// only the lower so far, the tight ones have cut the upper down to just the lower, and the loose ones have left more.
// The pair is an edge if a tight rule stays to the end and no loose one does. Each pair of states with the same tight and
// loose rules is worked out once, as a bundle.

import type { Edges } from '../../shared/lattice/edges.js';
import { IntList, withRoom } from '../../shared/tables/arrays.js';
import { RowTable } from '../../shared/tables/row-table.js';
import type { Race } from '../fallback/race.js';
import type { AxisCrossing } from '../graph/axis-crossing.js';
import type { ClassGraph } from '../graph/class-graph.js';
import type { Layer } from '../graph/layer.js';
import { EMPTY, FINISHED } from '../graph/rule-sets.js';
import { Bundles, NO_EDGES } from './bundles.js';

/** In the place of the tight rules, while the two paths are still one. */
const TOGETHER = -1;

/** What is remembered of one layer, and scratch for the pair of states under way. */
class Level {
  /** By (upper, lower, tight, loose): the content of their bundle. */
  readonly pairs = new RowTable(4);
  readonly contents = new IntList();
  readonly draft = new IntList();
  /** For each edge, the PECs that come before it in its state's block. */
  readonly offsets: Int32Array;
  upper = 0;
  /** By cell: the upper path's rules and the tight rules with just that value, and the tight and loose that contain it. */
  upperAt: Int32Array = new Int32Array(16);
  tightAt: Int32Array = new Int32Array(16);
  tightAround: Int32Array = new Int32Array(16);
  looseAround: Int32Array = new Int32Array(16);
  /** By cell, the last climb that came to it. */
  climbedIn: Int32Array = new Int32Array(16);
  climb = 0;
  /** Pairs of a cell to climb to, and the loose rules on the way. */
  readonly pending = new IntList();

  constructor(
    readonly layer: Layer,
    readonly crossing: AxisCrossing,
    targetPecs: readonly number[],
  ) {
    const { firstEdge, edgeTargets, pecs } = layer;
    this.offsets = new Int32Array(edgeTargets.length);
    for (let state = 0; state < pecs.length; state++) {
      for (let edge = firstEdge.items[state]! + 1; edge < firstEdge.items[state + 1]!; edge++) {
        this.offsets[edge] = this.offsets[edge - 1]! + targetPecs[edgeTargets.items[edge - 1]!]!;
      }
    }
  }

  makeRoom(cells: number): void {
    if (cells <= this.upperAt.length) return;
    this.upperAt = withRoom(this.upperAt, cells);
    this.tightAt = withRoom(this.tightAt, cells);
    this.tightAround = withRoom(this.tightAround, cells);
    this.looseAround = withRoom(this.looseAround, cells);
    this.climbedIn = withRoom(this.climbedIn, cells);
  }
}

class EdgeFinder {
  readonly bundles = new Bundles();
  private readonly levels: Level[];
  private readonly key = new Int32Array(4);

  constructor(
    private readonly graph: ClassGraph,
    private readonly race: Race,
  ) {
    this.levels = graph.crossings.map(
      (crossing, depth) => new Level(graph.layers[depth]!, crossing, graph.layers[depth + 1]!.pecs),
    );
  }

  /** The edges from the block of one state to that of another. */
  between(depth: number, upper: number, lower: number, tight: number, loose: number): number {
    const { pecs } = this.graph.layers[depth]!;
    if (tight === TOGETHER && pecs[upper] === 1) return NO_EDGES;
    // A tight rule with only wildcards left gives each upper PEC the child that agrees with it from here on.
    if (tight === FINISHED && loose === EMPTY && pecs[upper] === pecs[lower]) return pecs[upper]!;
    const { key } = this;
    const level = this.levels[depth]!;
    key[0] = upper;
    key[1] = lower;
    key[2] = tight;
    key[3] = loose;
    const pair = level.pairs.intern(key);
    if (pair === level.contents.length) {
      level.draft.length = 0;
      level.upper = upper;
      if (tight === FINISHED && loose === EMPTY) this.pairEqualValues(depth, lower);
      else this.pairValues(depth, lower, tight, loose);
      level.contents.push(this.bundles.finish(level.draft));
    }
    return level.contents.items[pair]!;
  }

  private pairEqualValues(depth: number, lower: number): void {
    const { layer, upper } = this.levels[depth]!;
    const values = layer.edgeValues.items;
    const end = layer.firstEdge.items[upper + 1]!;
    this.race.spend(end - layer.firstEdge.items[upper]!);
    for (let above = layer.firstEdge.items[upper]!, below = layer.firstEdge.items[lower]!; above < end; above++) {
      while (values[below]! < values[above]!) below++;
      this.pairEdges(depth, above, below, FINISHED, EMPTY);
    }
  }

  private pairValues(depth: number, lower: number, tight: number, loose: number): void {
    const level = this.levels[depth]!;
    const { layer, crossing, upper } = level;
    const { count, firstParent } = crossing.split(layer.rulesOf(lower));
    const together = tight === TOGETHER;
    level.makeRoom(count);
    crossing.spread(layer.rulesOf(upper), level.upperAt, 0);
    crossing.spread(together ? layer.rulesOf(upper) : tight, level.tightAt, 0);
    crossing.survivors(together ? EMPTY : tight, level.tightAround, 0);
    crossing.survivors(loose, level.looseAround, 0);
    for (let below = layer.firstEdge.items[lower]!; below < layer.firstEdge.items[lower + 1]!; below++) {
      const value = layer.edgeValues.items[below]!;
      const cell = crossing.cellOf(value);
      const tightHere = together ? TOGETHER : level.tightAround[cell]!;
      if (tightHere === EMPTY || level.looseAround[cell] === FINISHED) continue;
      this.pairEdges(
        depth,
        together ? below : layer.edgeWith(upper, value),
        below,
        tightHere,
        level.looseAround[cell]!,
      );
      level.climb++;
      for (let link = firstParent[cell]!; link < firstParent[cell + 1]!; link++)
        this.climb(depth, below, cell, link, together);
    }
  }

  /** Pairs the lower path's cell with each cell above it, by way of `link`, until no rule is tight or one is loose for good. */
  private climb(depth: number, below: number, cell: number, link: number, together: boolean): void {
    const level = this.levels[depth]!;
    const { layer, crossing, upperAt, tightAt, climbedIn, pending } = level;
    const { nextSets, axis } = crossing;
    const { values, firstParent, parents, separators } = crossing.cells;
    if (crossing.separating(cell, link, tightAt) === EMPTY) return;
    const others = link < separators.length ? separators[link] : undefined;
    const left = together
      ? EMPTY
      : nextSets.union(level.tightAround[parents[link]!]!, crossing.separating(cell, link, upperAt));
    pending.push(parents[link]!);
    pending.push(nextSets.union(level.looseAround[cell]!, left));
    while (pending.length > 0) {
      const looseOnTheWay = pending.pop();
      const above = pending.pop();
      if (looseOnTheWay === FINISHED || climbedIn[above] === level.climb) continue;
      climbedIn[above] = level.climb;
      this.race.spend(2);
      let tight = tightAt[cell]!;
      let loose = looseOnTheWay;
      for (let i = 0; others !== undefined && i < others.length; i++) {
        const other = others[i]!;
        if (axis.meet(values[other]!, values[above]!) === values[cell]) tight = nextSets.union(tight, tightAt[other]!);
        else loose = nextSets.union(loose, tightAt[other]!);
      }
      if (tight === EMPTY || loose === FINISHED) continue;
      this.pairEdges(depth, layer.edgeWith(level.upper, values[above]!), below, tight, loose);
      for (let next = firstParent[above]!; next < firstParent[above + 1]!; next++) {
        pending.push(parents[next]!);
        pending.push(nextSets.union(looseOnTheWay, crossing.separating(above, next, upperAt)));
      }
    }
  }

  /** `above` is -1 if the upper state has no edge with the value. */
  private pairEdges(depth: number, above: number, below: number, tight: number, loose: number): void {
    if (above < 0) return;
    const { layer, draft, offsets } = this.levels[depth]!;
    const targets = layer.edgeTargets.items;
    const content = this.between(depth + 1, targets[above]!, targets[below]!, tight, loose);
    this.bundles.add(draft, offsets[above]!, offsets[below]!, content);
  }
}

export function hasseEdges(graph: ClassGraph, race: Race): Edges {
  const finder = new EdgeFinder(graph, race);
  return finder.bundles.unpack(finder.between(0, 0, 0, TOGETHER, EMPTY), graph.size);
}
