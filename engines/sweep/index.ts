// The sweep at its three depths, each racing a fallback that yields the same. docs/sweep.md follows an example through it.
import type { Built, Counts, Lattice, RunContext } from '../engine.js';
import { LimitError } from '../shared/elements/limit-error.js';
import type { MatchSet } from '../shared/elements/match-set.js';
import type { FullLattice } from '../shared/lattice/digest.js';
import { type Axes, chooseAxes } from './axes/choose-axes.js';
import { PrefixAxis } from './axes/prefix-axis.js';
import { EmptinessPass } from './emptiness/emptiness.js';
import { DescendedLattice } from './fallback/descended-lattice.js';
import { Descent } from './fallback/descent.js';
import { FullDescent } from './fallback/full-descent.js';
import { Race } from './fallback/race.js';
import { ClassGraph, sweepAxes } from './graph/class-graph.js';
import { PrefixLattice } from './prefix-lattice.js';
import { SweptLattice } from './swept-lattice.js';
import type { WholeLattice } from './whole-lattice.js';

const DESCENDED = 'a plain descent finished first: the rules are few, overlap freely, or have little to share';
/** Up to here, a double holds every whole number. */
const MOST_COUNTED = 2 ** 53;

function countsOf(pecs: number, emptyPecs: number, note?: string): Counts {
  return { pecs, emptyPecs, atoms: pecs - emptyPecs, note };
}

/** The lattice, if the rules are a route table. */
function ofRouteTable({ axes, packing, freeSize }: Axes, maxPecs: number): PrefixLattice | undefined {
  const [axis] = axes;
  if (axes.length !== 1 || !(axis instanceof PrefixAxis)) return undefined;
  if (axis.bounds.count > maxPecs) throw new LimitError('PECs', maxPecs, '--max-pecs');
  return new PrefixLattice(axis, packing, freeSize);
}

export function sweepLattice(matches: MatchSet, context: RunContext, race = new Race()): PrefixLattice | SweptLattice {
  const axes = chooseAxes(matches, race);
  return ofRouteTable(axes, context.maxPecs) ?? new SweptLattice(axes, context, race);
}

function sweepGraph(matches: MatchSet, context: RunContext, race: Race): PrefixLattice | ClassGraph {
  const axes = chooseAxes(matches, race);
  const error = (): Error =>
    new RangeError(
      `more than 2^53 PECs (${MOST_COUNTED.toLocaleString('en-US')}), which is the most that can be counted exactly`,
    );
  return ofRouteTable(axes, Infinity) ?? sweepAxes(axes.axes, race, context, { most: MOST_COUNTED, error });
}

/** The PECs in the first phase and the empty ones in the second, from the sweep or from the plain descent. */
abstract class RacingDescent<Swept extends { readonly size: number }> implements Built {
  private found: Swept | Descent;
  private emptyPecs = 0;

  constructor(
    protected readonly race: Race<Descent>,
    sweep: (race: Race) => Swept,
  ) {
    this.found = race.run<Swept | Descent>(
      () => sweep(race),
      (descent) => descent,
    );
  }

  protected abstract countEmpty(swept: Swept): number;

  checkEmptiness(): void {
    const { found } = this;
    if (found instanceof Descent) return;
    this.race.run(
      () => {
        this.emptyPecs = this.countEmpty(found);
      },
      (descent) => {
        this.found = descent;
      },
    );
  }

  counts(): Counts {
    const { found } = this;
    return found instanceof Descent
      ? countsOf(found.pecsFound, found.emptyCount, DESCENDED)
      : countsOf(found.size, this.emptyPecs);
  }
}

/** The numbers of PECs and empty PECs, from the class graph alone. */
export class SweepCount extends RacingDescent<PrefixLattice | ClassGraph> {
  constructor(matches: MatchSet, context: RunContext) {
    // It stores no PEC, so the limit on their number is not for it.
    const descent = Descent.competitor(matches, { ...context, maxPecs: Infinity }, false);
    super(new Race(descent), (race) => sweepGraph(matches, context, race));
  }

  protected countEmpty(swept: PrefixLattice | ClassGraph): number {
    return swept instanceof ClassGraph ? new EmptinessPass(swept, this.race).emptyCount : swept.countEmpty();
  }
}

/** Every element, and whether it is empty. */
export class Sweep extends RacingDescent<WholeLattice> {
  constructor(matches: MatchSet, context: RunContext) {
    super(new Race(Descent.competitor(matches, context, true)), (race) => sweepLattice(matches, context, race));
  }

  protected countEmpty(swept: WholeLattice): number {
    return swept.countEmpty();
  }
}

/** Sweeps and takes one more step, unless the full descent finishes first. */
function raceFullDescent(
  matches: MatchSet,
  context: RunContext,
  step: (swept: PrefixLattice | SweptLattice) => void,
): WholeLattice {
  const race = new Race(FullDescent.competitor(matches, context));
  const found = race.run<WholeLattice>(
    () => {
      const swept = sweepLattice(matches, context, race);
      step(swept);
      return swept;
    },
    ({ cuts }) => new DescendedLattice(cuts),
  );
  race.end();
  return found;
}

/** Also every Hasse edge, in the first phase, and every cardinality, in the second: the same two phases as #PEC's. */
export class SweepFull implements Built {
  private readonly found: WholeLattice;
  private emptyPecs = 0;

  constructor(matches: MatchSet, context: RunContext) {
    this.found = raceFullDescent(matches, context, (swept) => swept.edges());
  }

  checkEmptiness(): void {
    this.found.countPackets();
    this.emptyPecs = this.found.countEmpty();
  }

  counts(): Counts {
    return countsOf(this.found.size, this.emptyPecs, this.found instanceof DescendedLattice ? DESCENDED : undefined);
  }

  fullLattice(): FullLattice {
    return this.found.full();
  }
}

/** For the library. Cardinalities and edges are worked out when first asked for, since the PECs' numbers are fixed by then. */
export function sweptLattice(matches: MatchSet, context: RunContext): Lattice {
  return raceFullDescent(matches, context, (swept) => swept.countEmpty());
}
