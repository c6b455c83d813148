import type { Implementation } from '../declaration.js';
import type { Built, Counts, RunContext } from '../engine.js';
import type { MatchSet } from '../shared/elements/match-set.js';
import { SharpPecLattice } from '../sharp-pec/lattice.js';
import { OverBudget } from './budget.js';
import { SweptLattice } from './swept-lattice.js';

/** Sweeps, and falls back to insertion if either phase outgrows its budget: so it finishes wherever #PEC does. */
export class Sweep implements Built {
  lattice: SweptLattice | SharpPecLattice;
  private emptyPecs = 0;

  constructor(
    private readonly matches: MatchSet,
    private readonly context: RunContext,
  ) {
    try {
      this.lattice = new SweptLattice(matches, context);
    } catch (error) {
      this.lattice = this.fallBack(error);
    }
  }

  checkEmptiness(): void {
    try {
      this.emptyPecs = this.lattice.countEmpty();
    } catch (error) {
      this.lattice = this.fallBack(error);
      this.emptyPecs = this.lattice.countEmpty();
    }
  }

  counts(): Counts {
    const { lattice, emptyPecs } = this;
    const note =
      lattice instanceof SharpPecLattice ? 'fell back to insertion: the rules overlap too freely' : undefined;
    return { pecs: lattice.size, emptyPecs, atoms: lattice.size - emptyPecs, note };
  }

  private fallBack(error: unknown): SharpPecLattice {
    if (!(error instanceof OverBudget)) throw error;
    return new SharpPecLattice(this.matches, this.context);
  }
}

export const sweep: Implementation = {
  build: (matches, context) => new Sweep(matches, context),
};
