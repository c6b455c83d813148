// The heart of the sweep, steps 2 to 4 of docs/sweep.md: a graph with a layer for each axis, whose paths are exactly the
// PECs. A path picks one cell on each axis. Its state holds the rules that contain all the cells so far, and its needs:
// sets of those rules of which one must stay to the end, or else a larger cell would have spelt the same PEC.

import type { RunContext } from '../../engine.js';
import { withRoom } from '../../shared/tables/arrays.js';
import type { Axis } from '../axes/axis.js';
import type { Race } from '../fallback/race.js';
import { type AxisCrossing, buildCrossings } from './axis-crossing.js';
import { DEAD_END, FINAL, Layer, UNSEEN } from './layer.js';
import { LookAhead } from './look-ahead.js';
import { EMPTY, FINISHED, RuleSets, unfinishedOf } from './rule-sets.js';

const STEPS_FOR_A_STATE = 12;

/** An arrival is the rules around a cell, the cell's own, and the needs. A state's key has made one set of the first two. */
const FIRST_NEED = 2;

/** What a cell is wanted for. It is live if every need can still be met in it. */
const LIVE = 1;
const AROUND_LIVE = 2;

/** How many PECs there may be, and the error beyond that. */
export interface PecLimit {
  readonly most: number;
  error(): Error;
}

export class ClassGraph {
  /** One for each crossing, and a last with the single final state. */
  readonly layers: Layer[];
  /** The state of the first layer at which every path starts. */
  readonly root: number;
  readonly size: number;
  private readonly lookAheads: LookAhead[] = [];
  private arrival: Int32Array = new Int32Array(FIRST_NEED);

  constructor(
    readonly crossings: readonly AxisCrossing[],
    allRules: number,
    private readonly race: Race,
    private readonly context: RunContext,
    private readonly limit: PecLimit,
  ) {
    this.layers = [...crossings.map(() => new Layer()), Layer.final()];
    for (const { sets } of crossings.toReversed())
      this.lookAheads.unshift(new LookAhead(sets, this.lookAheads[0], race));
    this.arrival.set([EMPTY, allRules]);
    if (crossings.length === 0) this.found(1);
    this.root = crossings.length === 0 ? FINAL : this.settle(0, FIRST_NEED);
    this.size = this.layers[0]!.pecs[this.root]!;
  }

  private found(pecs: number): void {
    // Compared before adding, while both sides are still exact.
    if (pecs > this.limit.most - this.race.pecsFound) throw this.limit.error();
    this.race.pecsFound += pecs;
  }

  /** Returns the state of a new key. */
  private expand(depth: number, newKey: number): number {
    const crossing = this.crossings[depth]!;
    const layer = this.layers[depth]!;
    const rules = layer.keys.items[layer.keys.start(newKey)]!;
    const { count } = crossing.split(rules);
    const needs = this.followNeeds(crossing, layer, newKey);
    const { wanted } = layer;
    layer.openState(count);
    for (let cell = 0; cell < count; cell++) if (wanted[cell] !== 0) this.cross(depth, cell, needs);
    this.race.spend(STEPS_FOR_A_STATE + count);
    return layer.closeState(rules);
  }

  /** Crosses the axis at one cell of the key being expanded, and adds the edge unless it leads nowhere. */
  private cross(depth: number, cell: number, needs: number): void {
    const crossing = this.crossings[depth]!;
    const layer = this.layers[depth]!;
    const next = this.layers[depth + 1]!;
    const { count, values, covered, firstParent, parents } = crossing.cells;
    const { wanted, successors } = layer;
    const nextSets = crossing.sets.next;
    const firstLink = firstParent[cell]!;
    const endLink = firstParent[cell + 1]!;
    let around = EMPTY;
    for (let link = firstLink; link < endLink; link++)
      around = RuleSets.union(nextSets, around, successors[parents[link]!]!);
    const own = unfinishedOf(crossing.ownTails[cell]!);
    if (wanted[cell]! & AROUND_LIVE) successors[cell] = RuleSets.union(nextSets, around, own);
    if (!(wanted[cell]! & LIVE)) return;
    if (depth === 0) this.report(cell, count);
    const most = FIRST_NEED + needs + endLink - firstLink;
    if (most > this.arrival.length) this.arrival = withRoom(this.arrival, most);
    const { arrival } = this;
    let length = 0;
    arrival[length++] = around;
    arrival[length++] = own;
    // A finished rule meets a need for good.
    for (let need = 1; need <= needs; need++) {
      arrival[length] = successors[need * count + cell]!;
      if (arrival[length] !== FINISHED) length++;
    }
    for (let link = firstLink; link < endLink; link++) {
      arrival[length] = crossing.separating(cell, link);
      if (arrival[length] !== FINISHED) length++;
    }
    let target = nextSets ? next.recall(arrival, length) : FINAL;
    if (target === UNSEEN) target = next.remember(this.settle(depth + 1, length));
    else this.found(next.pecs[target]!);
    if (target !== DEAD_END) layer.addEdge(values[cell]!, covered[cell]!, target, next);
  }

  private report(cell: number, count: number): void {
    if (cell % (1 + (count >>> 8)) === 0) this.context.progress({ done: cell, total: count, unit: 'values' });
  }

  /** Fills `successors` with what is left of each need in each cell, and marks the cells. Returns the number of needs. */
  private followNeeds(crossing: AxisCrossing, layer: Layer, key: number): number {
    const { count, firstParent, parents } = crossing.cells;
    const keyStart = layer.keys.start(key);
    const needs = layer.keys.end(key) - keyStart - 1;
    if (layer.successors.length < (needs + 1) * count)
      layer.successors = withRoom(layer.successors, (needs + 1) * count);
    if (layer.wanted.length < count) layer.wanted = withRoom(layer.wanted, count);
    const { successors, wanted } = layer;
    for (let need = 1; need <= needs; need++)
      crossing.survivors(layer.keys.items[keyStart + need]!, successors, need * count);
    for (let cell = 0; cell < count; cell++) {
      let need = 1;
      while (need <= needs && successors[need * count + cell] !== EMPTY) need++;
      wanted[cell] = need > needs ? LIVE : 0;
    }
    for (let cell = count - 1; cell > 0; cell--) {
      if (wanted[cell] === 0) continue;
      for (let link = firstParent[cell]!; link < firstParent[cell + 1]!; link++) wanted[parents[link]!]! |= AROUND_LIVE;
    }
    return needs;
  }

  /** Makes a key of a new arrival, with only what overlaps its smallest need, and returns its state. Its PECs count as found. */
  private settle(depth: number, length: number): number {
    const { arrival } = this;
    const { keys, stateOfKey, pecs } = this.layers[depth]!;
    const { sets } = this.crossings[depth]!;
    const ahead = this.lookAheads[depth]!;
    let end = FIRST_NEED;
    if (length > FIRST_NEED) {
      let smallest = arrival[FIRST_NEED]!;
      for (let i = FIRST_NEED + 1; i < length; i++)
        if (sets.groups(arrival[i]!) < sets.groups(smallest)) smallest = arrival[i]!;
      for (let i = length - 1; i >= 0; i--) {
        arrival[i] = ahead.narrow(arrival[i]!, smallest);
        if (arrival[i] === EMPTY && i >= FIRST_NEED) return DEAD_END;
      }
      // The needs are sorted, and each is kept once.
      for (let i = FIRST_NEED; i < length; i++) {
        const need = arrival[i]!;
        let at = FIRST_NEED;
        while (at < end && arrival[at]! < need) at++;
        if (at < end && arrival[at] === need) continue;
        for (let j = end++; j > at; j--) arrival[j] = arrival[j - 1]!;
        arrival[at] = need;
      }
    }
    this.race.spend(length);
    arrival[1] = RuleSets.union(sets, arrival[0]!, arrival[1]!);
    const key = keys.intern(arrival, end - 1, 1);
    if (key === stateOfKey.length) stateOfKey.push(this.expand(depth, key));
    else this.found(pecs[stateOfKey.items[key]!]!);
    return stateOfKey.items[key]!;
  }
}

export function sweepAxes(axes: readonly Axis[], race: Race, context: RunContext, limit: PecLimit): ClassGraph {
  const { crossings, allRules } = buildCrossings(axes, race);
  return new ClassGraph(crossings, allRules, race, context, limit);
}
