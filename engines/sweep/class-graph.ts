import type { RunContext } from '../engine.js';
import { LimitError } from '../shared/elements/limit-error.js';
import { IntList, withRoom } from '../shared/tables/arrays.js';
import type { Budget } from './budget.js';
import { Layer } from './layer.js';
import { EMPTY, FINISHED } from './rule-sets.js';
import type { Stage } from './stage.js';

/** PECs are numbered with 32-bit integers. */
const MOST_PECS = 2 ** 31 - 1;
const STEPS_FOR_A_STATE = 16;

const UNWANTED = 0;
const ANCESTOR = 1;
const LIVE = 2;

/** A layered graph whose paths are exactly the PECs, each once, spelling the PEC's element axis by axis. */
export class ClassGraph {
  /** One for each stage, and a last with the single final state. */
  readonly layers: Layer[];
  readonly size: number;
  private readonly key = new IntList();
  private readonly maxPecs: number;

  constructor(
    readonly stages: readonly Stage[],
    allRules: number,
    private readonly budget: Budget,
    private readonly context: RunContext,
  ) {
    this.maxPecs = Math.min(context.maxPecs, MOST_PECS);
    this.layers = [...stages, null].map(() => new Layer());
    this.key.push(allRules);
    const root = this.stateOfKey(0);
    this.size = this.layers[0]!.pecs.items[root]!;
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
      this.found(layer.pecs.items[state]!);
    } else if (depth < this.stages.length) {
      this.expand(depth, state);
    } else {
      layer.pecs.push(1);
      layer.suspect.push(0);
      this.found(1);
    }
    return state;
  }

  private found(pecs: number): void {
    this.budget.pecsFound += pecs;
    if (this.budget.pecsFound > this.maxPecs) throw new LimitError('PECs', this.maxPecs, '--max-pecs');
  }

  private expand(depth: number, state: number): void {
    const stage = this.stages[depth]!;
    const layer = this.layers[depth]!;
    const next = this.layers[depth + 1]!;
    const { count, values, covered, byValue, firstParent } = stage.split(layer.rulesOf(state));
    const needs = this.followRulesAndNeeds(stage, layer, state);
    const { successors, wanted } = layer;
    layer.edgeValues.reserve(count);
    layer.edgeTargets.reserve(count);
    const reportEvery = 1 + (count >>> 8);
    let nextReport = depth === 0 ? 0 : count;
    let pecs = 0;
    let suspect = 0;
    for (let i = 0; i < count; i++) {
      const cell = byValue === undefined ? i : byValue[i]!;
      if (wanted[cell] !== LIVE) continue;
      if (i >= nextReport) {
        this.context.progress({ done: i, total: count, unit: 'values' });
        nextReport += reportEvery;
      }
      this.key.length = 1;
      this.key.items[0] = successors[cell]!;
      for (let need = 1; need <= needs; need++) this.addNeed(successors[need * count + cell]!);
      for (let link = firstParent[cell]!; link < firstParent[cell + 1]!; link++) {
        this.addNeed(stage.separating(cell, link));
      }
      const target = this.stateOfKey(depth + 1);
      if (next.pecs.items[target] === 0) continue;
      layer.edgeValues.push(values[cell]!);
      layer.edgeTargets.push(target);
      pecs += next.pecs.items[target]!;
      suspect |= covered[cell]! | next.suspect.items[target]!;
    }
    layer.firstEdge.push(layer.edgeValues.length);
    layer.pecs.push(pecs);
    layer.suspect.push(suspect);
  }

  /** Marks the cells in which every need can still be met, fills `successors`, and returns the number of needs. */
  private followRulesAndNeeds(stage: Stage, layer: Layer, state: number): number {
    const { count, firstParent, parents } = stage.cells;
    const keyStart = layer.states.start(state);
    const needs = layer.states.end(state) - keyStart - 1;
    this.budget.spend(STEPS_FOR_A_STATE);
    layer.successors = withRoom(layer.successors, (needs + 1) * count);
    layer.wanted = withRoom(layer.wanted, count);
    const { successors, wanted } = layer;
    for (let cell = 0; cell < count; cell++) wanted[cell] = LIVE;
    for (let need = 1; need <= needs; need++) {
      stage.survivors(layer.states.items[keyStart + need]!, successors, need * count);
      for (let cell = 0; cell < count; cell++) if (successors[need * count + cell] === EMPTY) wanted[cell] = UNWANTED;
    }
    for (let cell = needs > 0 ? count - 1 : 0; cell > 0; cell--) {
      if (wanted[cell] === UNWANTED) continue;
      for (let link = firstParent[cell]!; link < firstParent[cell + 1]!; link++) wanted[parents[link]!] ||= ANCESTOR;
    }
    for (let cell = 0; cell < count; cell++) {
      if (wanted[cell] === UNWANTED) continue;
      let rules = stage.unfinished[cell]!;
      for (let link = firstParent[cell]!; link < firstParent[cell + 1]!; link++) {
        rules = stage.nextSets.union(successors[parents[link]!]!, rules);
      }
      successors[cell] = rules;
    }
    return needs;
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
