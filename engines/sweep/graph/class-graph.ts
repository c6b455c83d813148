// The heart of the sweep, steps 2 to 4 of docs/sweep.md: a graph with a layer for each axis, whose paths are exactly the
// PECs. A path picks one cell on each axis. Its state holds the rules that contain all the cells so far, and its needs:
// sets of those rules of which one must stay to the end, or else a larger cell would have spelt the same PEC.

import type { RunContext } from '../../engine.js';
import { IntList, withRoom } from '../../shared/tables/arrays.js';
import type { Axis } from '../axes/axis.js';
import type { Race } from '../fallback/race.js';
import type { AxisCrossing } from './axis-crossing.js';
import { buildCrossings } from './axis-crossing.js';
import { Layer } from './layer.js';
import { LookAhead } from './look-ahead.js';
import { EMPTY, FINISHED } from './rule-sets.js';

const STEPS_FOR_A_STATE = 12;

/** What a cell is wanted for. It is live if every need can still be met in it. */
const LIVE = 1;
const AROUND_LIVE = 2;

/** How many PECs there may be, and the error beyond that. */
export interface PecLimit {
  readonly most: number;
  error(): Error;
}

/** The rules that contain some parent of the cell, given those of each parent. */
function inherited({ cells, nextSets }: AxisCrossing, rulesAt: Int32Array, cell: number): number {
  const { firstParent, parents } = cells;
  let rules = EMPTY;
  for (let link = firstParent[cell]!; link < firstParent[cell + 1]!; link++)
    rules = nextSets.union(rules, rulesAt[parents[link]!]!);
  return rules;
}

export class ClassGraph {
  /** One for each crossing, and a last with the single final state. */
  readonly layers: Layer[];
  readonly size: number;
  private readonly lookAheads: LookAhead[];
  private readonly key = new IntList();
  private readonly otherNeeds = new IntList();

  constructor(
    readonly crossings: readonly AxisCrossing[],
    allRules: number,
    private readonly race: Race,
    private readonly context: RunContext,
    private readonly limit: PecLimit,
  ) {
    this.layers = [...crossings, null].map(() => new Layer());
    this.lookAheads = crossings.map((_, depth) => new LookAhead(crossings, depth, race));
    this.key.push(allRules);
    const root = this.stateOfKey(0);
    this.size = this.layers[0]!.pecs[root]!;
  }

  /** Finds the state in `key`, or creates and expands it. Either way its PECs count as found. */
  private stateOfKey(depth: number): number {
    const { key } = this;
    const layer = this.layers[depth]!;
    const rules = key.items[0]!;
    let state: number;
    if (key.length > 1) {
      state = layer.states.intern(key.items, key.length);
    } else {
      if (rules >= layer.plainStates.length) layer.plainStates = withRoom(layer.plainStates, rules + 1);
      layer.plainStates[rules] ||= layer.states.intern(key.items, 1) + 1;
      state = layer.plainStates[rules]! - 1;
    }
    if (state < layer.pecs.length) {
      this.found(layer.pecs[state]!);
    } else if (depth < this.crossings.length) {
      this.expand(depth, state);
    } else {
      layer.pecs.push(1);
      layer.suspect.push(0);
      this.found(1);
    }
    return state;
  }

  private found(pecs: number): void {
    // Compared before adding, while both sides are still exact.
    if (pecs > this.limit.most - this.race.pecsFound) throw this.limit.error();
    this.race.pecsFound += pecs;
  }

  private expand(depth: number, state: number): void {
    const crossing = this.crossings[depth]!;
    const layer = this.layers[depth]!;
    const next = this.layers[depth + 1]!;
    const { count, values, covered, byValue, closure } = crossing.split(layer.rulesOf(state));
    const needs = this.followRulesAndNeeds(crossing, layer, state);
    const { wanted } = layer;
    layer.edgeValues.reserve(count);
    layer.edgeTargets.reserve(count);
    const reportEvery = 1 + (count >>> 8);
    let nextReport = depth === 0 ? 0 : count;
    let pecs = 0;
    let suspect = 0;
    for (let i = 0; i < count; i++) {
      const cell = byValue === undefined ? i : byValue[i]!;
      if (!(wanted[cell]! & LIVE)) continue;
      if (i >= nextReport) {
        this.context.progress({ done: i, total: count, unit: 'values' });
        nextReport += reportEvery;
      }
      if (!this.writeKey(depth, cell, needs)) continue;
      const target = this.stateOfKey(depth + 1);
      if (next.pecs[target] === 0) continue;
      layer.edgeValues.push(values[cell]!);
      layer.edgeTargets.push(target);
      pecs += next.pecs[target]!;
      suspect |= covered[cell]! | next.suspect.items[target]!;
    }
    layer.firstEdge.push(layer.edgeValues.length);
    layer.pecs.push(pecs);
    layer.closures.push(closure);
    layer.suspect.push(suspect);
  }

  /**
   * Marks the live cells, and returns the number of needs. Fills `successors` with what is left of each need in each cell,
   * and of the rules in each cell around a live one.
   */
  private followRulesAndNeeds(crossing: AxisCrossing, layer: Layer, state: number): number {
    const { count, firstParent, parents } = crossing.cells;
    const keyStart = layer.states.start(state);
    const needs = layer.states.end(state) - keyStart - 1;
    this.race.spend(STEPS_FOR_A_STATE);
    if (layer.successors.length < (needs + 1) * count)
      layer.successors = withRoom(layer.successors, (needs + 1) * count);
    if (layer.wanted.length < count) layer.wanted = withRoom(layer.wanted, count);
    const { successors, wanted } = layer;
    for (let cell = 0; cell < count; cell++) wanted[cell] = LIVE;
    for (let need = 1; need <= needs; need++) {
      crossing.survivors(layer.states.items[keyStart + need]!, successors, need * count);
      for (let cell = 0; cell < count; cell++) if (successors[need * count + cell] === EMPTY) wanted[cell] = 0;
    }
    for (let cell = count - 1; cell > 0; cell--) {
      if (wanted[cell] === 0) continue;
      for (let link = firstParent[cell]!; link < firstParent[cell + 1]!; link++) wanted[parents[link]!]! |= AROUND_LIVE;
    }
    for (let cell = 0; cell < count; cell++) {
      if (wanted[cell]! & AROUND_LIVE)
        successors[cell] = crossing.nextSets.union(inherited(crossing, successors, cell), crossing.unfinished[cell]!);
    }
    return needs;
  }

  /** Puts the state after this cell into `key`. False if it is plain already that a need cannot be met. */
  private writeKey(depth: number, cell: number, needs: number): boolean {
    const { key } = this;
    const crossing = this.crossings[depth]!;
    const { successors } = this.layers[depth]!;
    const { count, firstParent } = crossing.cells;
    key.length = 1;
    for (let need = 1; need <= needs; need++) this.addNeed(successors[need * count + cell]!);
    for (let link = firstParent[cell]!; link < firstParent[cell + 1]!; link++)
      this.addNeed(crossing.separating(cell, link));
    this.race.spend(key.length);
    for (let i = 2; i < key.length; i++) {
      for (let j = 1; j < i; j++)
        if (!this.lookAheads[depth + 1]!.mayBothBeMet(key.items[j]!, key.items[i]!)) return false;
    }
    const around = inherited(crossing, successors, cell);
    const own = crossing.unfinished[cell]!;
    if (key.length > 1) return this.narrowKey(depth + 1, around, own);
    key.items[0] = crossing.nextSets.union(around, own);
    return true;
  }

  /** Completes the key, with only what overlaps its smallest need. */
  private narrowKey(depth: number, around: number, own: number): boolean {
    const { key, otherNeeds } = this;
    const { sets } = this.crossings[depth]!;
    const next = this.lookAheads[depth]!;
    let smallest = key.items[1]!;
    for (let i = 2; i < key.length; i++) if (sets.size(key.items[i]!) < sets.size(smallest)) smallest = key.items[i]!;
    if (!next.isWorthNarrowing(sets.size(around) + sets.size(own), smallest)) {
      key.items[0] = sets.union(around, own);
      return true;
    }
    key.items[0] = sets.union(next.narrow(around, smallest), next.narrow(own, smallest));
    otherNeeds.length = 0;
    otherNeeds.append(key.items, 1, key.length - 1);
    key.length = 1;
    for (let i = 0; i < otherNeeds.length; i++) {
      const need = next.narrow(otherNeeds.items[i]!, smallest);
      if (need === EMPTY) return false;
      this.addNeed(need);
    }
    return true;
  }

  /** Keeps the key's needs ascending and distinct. A finished rule meets a need for good. */
  private addNeed(need: number): void {
    if (need === FINISHED) return;
    const { key } = this;
    for (let i = 1; i < key.length; i++) if (key.items[i] === need) return;
    key.push(need);
    let i = key.length - 1;
    for (; i > 1 && key.items[i - 1]! > need; i--) key.items[i] = key.items[i - 1]!;
    key.items[i] = need;
  }
}

export function sweepAxes(axes: readonly Axis[], race: Race, context: RunContext, limit: PecLimit): ClassGraph {
  const { crossings, allRules } = buildCrossings(axes, race);
  return new ClassGraph(crossings, allRules, race, context, limit);
}
