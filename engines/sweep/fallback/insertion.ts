// The fallback where cardinalities and edges are wanted too: #PEC's own insertion, a match at a time.

import type { RunContext } from '../../engine.js';
import { MatchSet } from '../../shared/elements/match-set.js';
import { SharpPecLattice } from '../../sharp-pec/lattice.js';
import type { Competitor, Fallback } from './race.js';

/** What its work costs in the sweep's steps. */
const STEPS_FOR_AN_OPERATION = 1;
const STEPS_FOR_A_PEC = 12;

export class Insertion implements Fallback {
  readonly lattice: SharpPecLattice;
  private done = 0;

  constructor(
    private readonly matches: MatchSet,
    private readonly context: RunContext,
  ) {
    this.lattice = new SharpPecLattice(new MatchSet({ ...matches.packed, count: 0 }), context);
  }

  static competitor(matches: MatchSet, context: RunContext): Competitor<Insertion> {
    return {
      rules: matches.count,
      stepsForARule: STEPS_FOR_A_PEC,
      stepsForAPec: STEPS_FOR_A_PEC,
      start: () => new Insertion(matches, context),
    };
  }

  get pecsFound(): number {
    return this.lattice.size;
  }

  get steps(): number {
    return STEPS_FOR_AN_OPERATION * this.lattice.store.operations + STEPS_FOR_A_PEC * this.pecsFound;
  }

  advanceTo(steps: number): boolean {
    const { lattice, matches } = this;
    const { store } = lattice;
    while (this.done < matches.count && this.steps < steps) {
      this.context.progress({ done: this.done, total: matches.count, unit: 'matches' });
      lattice.insertRow(matches.packed.rows, this.done++ * store.width);
    }
    return this.done === matches.count;
  }
}
