// The heart of the sweep, steps 2 to 4 of docs/sweep.md: a graph with a layer for each axis, whose paths are exactly the
// PECs. A path picks one cell on each axis. Its state holds the rules that contain all the cells so far, and its needs:
// sets of those rules of which one must stay to the end, or else a larger cell would have spelt the same PEC.

import type { RunContext } from '../../engine.js';
import { IntList, withRoom } from '../../shared/tables/arrays.js';
import type { Axis } from '../axes/axis.js';
import type { Race } from '../fallback/race.js';
import { Arrivals, UNKNOWN } from './arrivals.js';
import { type AxisCrossing, buildCrossings } from './axis-crossing.js';
import { DEAD_END, FINAL, Layer } from './layer.js';
import { LookAhead } from './look-ahead.js';
import { cacheBitsFor, EMPTY, FINISHED, RuleSets, unfinishedOf } from './rule-sets.js';

const STEPS_FOR_A_STATE = 12;

/** A key starts with the rules around a cell and the cell's own. In a state's key, they have been made one set. */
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
  private readonly arrivals: Arrivals[];
  private readonly key = new IntList();
  private readonly otherNeeds = new IntList();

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
    this.arrivals = crossings.map(({ axis }) => new Arrivals(cacheBitsFor(axis.ruleValues.length)));
    this.key.push(EMPTY);
    this.key.push(allRules);
    this.root = this.arrive(0);
    this.size = this.layers[0]!.pecs[this.root]!;
  }

  /** The state that `key` leads to. Its PECs count as found. */
  private arrive(depth: number): number {
    let state = FINAL;
    if (depth < this.crossings.length) {
      const arrivals = this.arrivals[depth]!;
      const place = arrivals.placeOf(this.key);
      state = arrivals.get(place, this.key);
      if (state === UNKNOWN) return arrivals.set(place, this.completeKey(depth) ? this.stateOfKey(depth) : DEAD_END);
    }
    this.found(this.layers[depth]!.pecs[state]!);
    return state;
  }

  private stateOfKey(depth: number): number {
    const { keys, stateOfKey, pecs } = this.layers[depth]!;
    const key = keys.intern(this.key.items, this.key.length - 1, 1);
    if (key === stateOfKey.length) stateOfKey.push(this.expand(depth, key));
    else this.found(pecs[stateOfKey.items[key]!]!);
    return stateOfKey.items[key]!;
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
    const next = this.layers[depth + 1]!;
    const rules = layer.keys.items[layer.keys.start(newKey)]!;
    const { count, values, covered, firstParent, parents } = crossing.split(rules);
    const needs = this.followNeeds(crossing, layer, newKey);
    const { key } = this;
    const { ownTails } = crossing;
    const nextSets = crossing.sets.next;
    const { wanted, successors, edges } = layer;
    edges.length = 0;
    edges.reserve(2 * count);
    let pecs = 0;
    let suspect = 0;
    for (let cell = 0; cell < count; cell++) {
      if (wanted[cell] === 0) continue;
      let around = EMPTY;
      for (let link = firstParent[cell]!; link < firstParent[cell + 1]!; link++)
        around = RuleSets.union(nextSets, around, successors[parents[link]!]!);
      const own = unfinishedOf(ownTails[cell]!);
      if (wanted[cell]! & AROUND_LIVE) successors[cell] = RuleSets.union(nextSets, around, own);
      if (!(wanted[cell]! & LIVE)) continue;
      if (depth === 0) this.report(cell, count);
      key.items[0] = around;
      key.items[1] = own;
      key.length = FIRST_NEED;
      for (let need = 1; need <= needs; need++) this.addNeed(successors[need * count + cell]!);
      for (let link = firstParent[cell]!; link < firstParent[cell + 1]!; link++)
        this.addNeed(crossing.separating(cell, link));
      const target = this.arrive(depth + 1);
      if (target === DEAD_END) continue;
      edges.items[edges.length++] = values[cell]!;
      edges.items[edges.length++] = target;
      pecs += next.pecs[target]!;
      suspect |= covered[cell]! | next.suspect.items[target]!;
    }
    this.race.spend(STEPS_FOR_A_STATE + count);
    return layer.stateOfEdges(rules, pecs, suspect);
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

  /** Makes a state's key of an arrival, with only what overlaps its smallest need. False if a need plainly cannot be met. */
  private completeKey(depth: number): boolean {
    const { key, otherNeeds } = this;
    const { sets } = this.crossings[depth]!;
    const around = key.items[0]!;
    const own = key.items[1]!;
    if (key.length === FIRST_NEED) {
      key.items[1] = RuleSets.union(sets, around, own);
      return true;
    }
    const ahead = this.lookAheads[depth]!;
    let smallest = key.items[FIRST_NEED]!;
    for (let i = FIRST_NEED + 1; i < key.length; i++)
      if (sets.groups(key.items[i]!) < sets.groups(smallest)) smallest = key.items[i]!;
    this.race.spend(key.length);
    otherNeeds.length = 0;
    otherNeeds.append(key.items, FIRST_NEED, key.length - FIRST_NEED);
    key.length = FIRST_NEED;
    for (let i = 0; i < otherNeeds.length; i++) {
      const need = ahead.narrow(otherNeeds.items[i]!, smallest);
      if (need === EMPTY) return false;
      this.addNeed(need);
    }
    key.items[1] = RuleSets.union(sets, ahead.narrow(around, smallest), ahead.narrow(own, smallest));
    return true;
  }

  /** Keeps the key's needs ascending and distinct. A finished rule meets a need for good. */
  private addNeed(need: number): void {
    if (need === FINISHED) return;
    const { key } = this;
    for (let i = FIRST_NEED; i < key.length; i++) if (key.items[i] === need) return;
    key.push(need);
    let i = key.length - 1;
    for (; i > FIRST_NEED && key.items[i - 1]! > need; i--) key.items[i] = key.items[i - 1]!;
    key.items[i] = need;
  }
}

export function sweepAxes(axes: readonly Axis[], race: Race, context: RunContext, limit: PecLimit): ClassGraph {
  const { crossings, allRules } = buildCrossings(axes, race);
  return new ClassGraph(crossings, allRules, race, context, limit);
}
