// The states before one axis, and the edges that leave them. A state's key is the list [rules, ...needs], as in steps 2 and 3
// of docs/sweep.md. Paths that come to the same key have the same future, so it is worked out once. Keys that turn out to
// have the same edges are one state.
import { IntList } from '../../shared/tables/arrays.js';
import { ListPool } from '../../shared/tables/list-pool.js';

/** The state without edges. */
export const DEAD_END = 0;
/** The one state after the last axis that is no dead end. */
export const FINAL = 1;
export const UNSEEN = -1;

const MOST_ARRIVALS = 1 << 14;

export class Layer {
  /** Many cells of many states lead on with the same rules and needs. These are the latest, and the states that they came to. */
  private arrivals = new ListPool();
  private readonly stateOfArrival = new IntList();
  readonly keys = new ListPool();
  readonly stateOfKey = new IntList();
  /** A state is the list of its edges, in the order of their axis: the value and the target of each in turn. */
  readonly states = new ListPool();
  /** For each state, the PECs that it leads to: a whole number up to 2^53, and so exact. */
  readonly pecs: number[] = [];
  /** For each state, the rules of its first key, and 1 if a covered cell lies on some path from it. */
  readonly rules = new IntList();
  readonly suspect = new IntList();
  /** Scratch for the key being expanded: a row of cells for the rules and then one for each need. */
  successors: Int32Array = new Int32Array(16);
  wanted: Uint8Array = new Uint8Array(16);
  /** The open state. */
  private readonly edges = new IntList();
  private openPecs = 0;
  private openSuspect = 0;

  constructor() {
    this.closeState(0);
  }

  /** The state that this arrival came to lately. If it is UNSEEN, the caller must `remember` its state. */
  recall(arrival: Int32Array, length: number): number {
    const { stateOfArrival } = this;
    if (stateOfArrival.length === MOST_ARRIVALS) {
      this.arrivals = new ListPool();
      stateOfArrival.length = 0;
    }
    const known = this.arrivals.intern(arrival, length);
    return known < stateOfArrival.length ? stateOfArrival.items[known]! : UNSEEN;
  }

  remember(state: number): number {
    this.stateOfArrival.push(state);
    return state;
  }

  openState(mostEdges: number): void {
    this.edges.length = this.openPecs = this.openSuspect = 0;
    this.edges.reserve(2 * mostEdges);
  }

  addEdge(value: number, covered: number, target: number, next: Layer): void {
    const { edges } = this;
    edges.items[edges.length++] = value;
    edges.items[edges.length++] = target;
    this.openPecs += next.pecs[target]!;
    this.openSuspect |= covered | next.suspect.items[target]!;
  }

  closeState(rules: number): number {
    const state = this.states.intern(this.edges.items, this.edges.length);
    if (state === this.pecs.length) {
      this.rules.push(rules);
      this.pecs.push(this.openPecs);
      this.suspect.push(this.openSuspect);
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
