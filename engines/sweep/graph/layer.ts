// The states before one axis, and the edges that leave them. A state is the list [rules, ...needs], as in steps 2 and 3
// of docs/sweep.md. Paths that come to the same state have the same future, so it is worked out once.
import { firstAtLeast, IntList } from '../../shared/tables/arrays.js';
import { ListPool } from '../../shared/tables/list-pool.js';

export class Layer {
  readonly states = new ListPool();
  /** For each state, the PECs that it leads to: a whole number up to 2^53, and so exact. */
  readonly pecs: number[] = [];
  /** For each state, 1 if a covered cell lies on some path from it. */
  readonly suspect = new IntList();
  /** For each state, the `closure` of its cells. */
  readonly closures = new IntList();
  /** The edges of state `s` are `firstEdge[s]` up to `firstEdge[s + 1]`, in ascending order of value. */
  readonly firstEdge = new IntList();
  readonly edgeValues = new IntList();
  readonly edgeTargets = new IntList();
  /** Scratch for the state being expanded: a row of cells for the rules, and then one for each need. */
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

  /** The state's edge with this value, or -1. */
  edgeWith(state: number, value: number): number {
    const end = this.firstEdge.items[state + 1]!;
    const edge = firstAtLeast(this.edgeValues.items, this.firstEdge.items[state]!, end, value);
    return edge < end && this.edgeValues.items[edge] === value ? edge : -1;
  }
}
