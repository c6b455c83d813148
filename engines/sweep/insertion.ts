// The fallback where cardinalities and edges are wanted too: #PEC's own insertion, a match at a time.

import type { RunContext } from '../engine.js';
import { MatchSet } from '../shared/elements/match-set.js';
import { SharpPecLattice } from '../sharp-pec/lattice.js';
import type { Entrant, Fallback } from './race.js';

/** What its work costs in the sweep's steps. */
const STEPS_FOR_AN_OPERATION = 2;
const STEPS_FOR_A_PEC = 40;

export class Insertion implements Fallback {
  readonly lattice: SharpPecLattice;
  private done = 0;

  constructor(
    private readonly matches: MatchSet,
    private readonly context: RunContext,
  ) {
    this.lattice = new SharpPecLattice(new MatchSet({ ...matches.packed, count: 0 }), context);
  }

  static entrant(matches: MatchSet, context: RunContext): Entrant<Insertion> {
    return { leastStepsEach: STEPS_FOR_A_PEC, start: () => new Insertion(matches, context) };
  }

  advanceTo(steps: number): boolean {
    const { lattice, matches } = this;
    const { store } = lattice;
    while (
      this.done < matches.count &&
      STEPS_FOR_AN_OPERATION * store.operations + STEPS_FOR_A_PEC * store.count < steps
    ) {
      this.context.progress({ done: this.done, total: matches.count, unit: 'matches' });
      lattice.insertRow(matches.packed.rows, this.done++ * store.width);
    }
    return this.done === matches.count;
  }
}
