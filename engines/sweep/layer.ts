import { IntList } from '../shared/tables/arrays.js';
import { ListPool } from '../shared/tables/list-pool.js';

/**
 * The classes before one axis, merged into states, and their successors. A state is [rules, ...needs]: the unfinished
 * rules that contain the class, and the subsets of them of which one member must stay for the values taken so far to
 * be the intersection of the final rules. Classes in the same state have the same future.
 */
export class Layer {
  readonly states = new ListPool();
  /** For each state, the PECs that it leads to. */
  readonly pecs = new IntList();
  /** For each state, 1 if a covered cell lies on some path from it. */
  readonly suspect = new IntList();
  /** The edges of state `s` are `firstEdge[s]` up to `firstEdge[s + 1]`, in ascending order of value. */
  readonly firstEdge = new IntList();
  readonly edgeValues = new IntList();
  readonly edgeTargets = new IntList();
  /** Scratch for the state being expanded: a row of cells for the rules, and one for each need. */
  successors: Int32Array = new Int32Array(16);
  wanted: Uint8Array = new Uint8Array(16);
  /** For each rule set, one more than its state without needs: the commonest look-up, done without hashing. */
  plainStates: Int32Array = new Int32Array(16);

  constructor() {
    this.firstEdge.push(0);
  }

  rulesOf(state: number): number {
    return this.states.items[this.states.start(state)]!;
  }

  /** The target of the state's edge with this value. */
  follow(state: number, value: number): number {
    let low = this.firstEdge.items[state]!;
    for (let high = this.firstEdge.items[state + 1]! - 1; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.edgeValues.items[middle]! < value) low = middle + 1;
      else high = middle;
    }
    return this.edgeTargets.items[low]!;
  }
}
