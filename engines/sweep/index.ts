// The sweep at its three depths, each racing a fallback that yields the same. docs/sweep.md follows an example through it.
import type { Built, Counts, Lattice, RunContext } from '../engine.js';
import type { MatchSet } from '../shared/elements/match-set.js';
import type { FullLattice } from '../shared/lattice/digest.js';
import type { SharpPecLattice } from '../sharp-pec/lattice.js';
import { EmptinessPass } from './emptiness/emptiness.js';
import { Descent } from './fallback/descent.js';
import { Insertion } from './fallback/insertion.js';
import type { Fallback } from './fallback/race.js';
import { Race } from './fallback/race.js';
import { type ClassGraph, sweepAxes } from './graph/class-graph.js';
import { SweptLattice } from './swept-lattice.js';

const DESCENDED = 'a plain descent finished first: the rules overlap freely, or have little to share';
const INSERTED = 'insertion finished first: the rules overlap freely, or have little to share';
/** Up to here, a double holds every whole number. */
const MOST_COUNTED = 2 ** 53;

function countsOf(pecs: number, emptyPecs: number, note?: string): Counts {
  return { pecs, emptyPecs, atoms: pecs - emptyPecs, note };
}

/** The numbers of PECs and empty PECs, from the class graph alone. */
export class SweepCount implements Built {
  private readonly race: Race<Descent>;
  private found: ClassGraph | Descent;
  private emptyPecs = 0;

  constructor(matches: MatchSet, context: RunContext) {
    const limit = {
      most: MOST_COUNTED,
      error: () =>
        new RangeError(
          `more than 2^53 PECs (${MOST_COUNTED.toLocaleString('en-US')}), which is the most that can be counted exactly`,
        ),
    };
    // It stores no PEC, so the limit on their number is not for it.
    this.race = new Race(Descent.competitor(matches, { ...context, maxPecs: Infinity }, false));
    this.found = this.race.run<ClassGraph | Descent>(
      () => sweepAxes(matches, matches.newPacking(), this.race, context, limit).graph,
      (descent) => descent,
    );
  }

  checkEmptiness(): void {
    const { found, race } = this;
    this.emptyPecs =
      found instanceof Descent
        ? found.emptyCount
        : race.run(
            () => new EmptinessPass(found, race).emptyCount,
            (descent) => {
              this.found = descent;
              return descent.emptyCount;
            },
          );
  }

  counts(): Counts {
    return this.found instanceof Descent
      ? countsOf(this.found.pecsFound, this.emptyPecs, DESCENDED)
      : countsOf(this.found.size, this.emptyPecs);
  }
}

/** Every element, and whether it is empty. */
export class Sweep implements Built {
  private readonly race: Race<Descent>;
  private found: SweptLattice | Descent;

  constructor(matches: MatchSet, context: RunContext) {
    this.race = new Race(Descent.competitor(matches, context, true));
    this.found = this.race.run<SweptLattice | Descent>(
      () => new SweptLattice(matches, context, this.race),
      (descent) => descent,
    );
  }

  checkEmptiness(): void {
    this.found = thenAlso(
      this.found,
      this.race,
      (swept) => swept.countEmpty(),
      (descent) => descent,
    );
  }

  counts(): Counts {
    const { found } = this;
    return found instanceof Descent
      ? countsOf(found.pecsFound, found.emptyCount, DESCENDED)
      : countsOf(found.size, found.countEmpty());
  }
}

/** Also every Hasse edge, in the first phase, and every cardinality, in the second: the same two phases as #PEC's. */
export class SweepFull implements Built {
  private readonly race: Race<Insertion>;
  private found: SweptLattice | SharpPecLattice;
  private emptyPecs = 0;

  constructor(matches: MatchSet, context: RunContext) {
    this.race = new Race(Insertion.competitor(matches, context));
    const swept = this.race.run<SweptLattice | SharpPecLattice>(
      () => new SweptLattice(matches, context, this.race),
      inserted,
    );
    this.found = thenAlso(swept, this.race, (lattice) => lattice.edges(), inserted);
  }

  checkEmptiness(): void {
    this.found = thenAlso(this.found, this.race, (swept) => swept.cardinalities(), inserted);
    this.emptyPecs = this.found.countEmpty();
  }

  counts(): Counts {
    return countsOf(this.found.size, this.emptyPecs, this.found instanceof SweptLattice ? undefined : INSERTED);
  }

  fullLattice(): FullLattice {
    return this.found.full();
  }
}

const inserted = ({ lattice }: Insertion): SharpPecLattice => lattice;

/** One more step of the sweep, unless its fallback has won or now wins. */
function thenAlso<F extends Fallback, R>(
  found: SweptLattice | R,
  race: Race<F>,
  step: (swept: SweptLattice) => void,
  ifOutrun: (fallback: F) => R,
): SweptLattice | R {
  if (!(found instanceof SweptLattice)) return found;
  return race.run<SweptLattice | R>(() => {
    step(found);
    return found;
  }, ifOutrun);
}

/** For the library. Cardinalities and edges are worked out when first asked for, since the PECs' numbers are fixed by then. */
export function sweptLattice(matches: MatchSet, context: RunContext): Lattice {
  const race = new Race(Insertion.competitor(matches, context));
  const swept = race.run<SweptLattice | SharpPecLattice>(() => new SweptLattice(matches, context, race), inserted);
  const lattice = thenAlso(swept, race, (found) => found.countEmpty(), inserted);
  race.end();
  return lattice;
}
