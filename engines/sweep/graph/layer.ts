// The states before one axis, and the edges that leave them. A state's key is the list [rules, ...needs], as in steps 2 and 3
// of docs/sweep.md. Paths that come to the same key have the same future, so it is worked out once. Keys that turn out to
// have the same edges are one state.
import { IntList } from '../../shared/tables/arrays.js';
import { ListPool } from '../../shared/tables/list-pool.js';

/** The state without edges. */
export const DEAD_END = 0;
/** The one state after the last axis that is no dead end. */
export const FINAL = 1;

export class Layer {
  readonly keys = new ListPool();
  readonly stateOfKey = new IntList();
  /** A state is the list of its edges, in the order of their axis: the value and the target of each in turn. */
  readonly states = new ListPool();
  /** For each state, the PECs that it leads to: a whole number up to 2^53, and so exact. */
  readonly pecs: number[] = [];
  /** For each state, the rules of its first key, and 1 if a covered cell lies on some path from it. */
  readonly rules = new IntList();
  readonly suspect = new IntList();
  /** Scratch for the key being expanded: its edges, and a row of cells for the rules and then one for each need. */
  readonly edges = new IntList();
  successors: Int32Array = new Int32Array(16);
  wanted: Uint8Array = new Uint8Array(16);

  constructor() {
    this.stateOfEdges(0, 0, 0);
  }

  stateOfEdges(rules: number, pecs: number, suspect: number): number {
    const state = this.states.intern(this.edges.items, this.edges.length);
    if (state === this.pecs.length) {
      this.rules.push(rules);
      this.pecs.push(pecs);
      this.suspect.push(suspect);
    }
    return state;
  }

  static final(): Layer {
    const layer = new Layer();
    layer.pecs.push(1);
    layer.suspect.push(0);
    return layer;
  }
}
