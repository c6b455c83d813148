// Some rules make the sweep follow exponentially many paths that lead nowhere, and nothing tells them apart in advance.
// So a plainer algorithm runs beside it, in turns and for as many steps. Whichever ends first gives the answer, and the
// whole takes at most about twice as long as that one alone. Steps are counted, not timed, so every run ends alike.

/** An algorithm that can be run a little at a time. */
export interface Fallback {
  /** Works until it has taken this many steps in all. True once it has finished. */
  advanceTo(steps: number): boolean;
}

export interface Entrant<F extends Fallback> {
  /** The fewest steps that it can need for each rule and each PEC. */
  readonly leastStepsEach: number;
  start(): F;
}

/** Ends the sweep when the fallback has finished, or when the sweep cannot go on. */
export class Outrun extends Error {}

/** Each turn ends when the sweep's steps have grown by this factor. */
const GROWTH = 1.125;
const FIRST_TURN = 4096;

export class Race<F extends Fallback = Fallback> {
  steps = 0;
  pecsFound = 0;
  private turnEnds = FIRST_TURN;
  private fallback: F | undefined;

  /** With no entrant, the sweep runs alone. */
  constructor(
    private readonly rules: number,
    private entrant?: Entrant<F>,
  ) {}

  /** Called by the sweep as it works. */
  spend(steps: number): void {
    this.steps += steps;
    if (this.steps > this.turnEnds) this.giveTurn();
  }

  /** Runs a part of the sweep. If the fallback finishes first, `ifOutrun` is given that instead. */
  run<T>(part: () => T, ifOutrun: (fallback: F) => T): T {
    try {
      return part();
    } catch (error) {
      if (!(error instanceof Outrun)) throw error;
      this.fallback ??= this.entrant!.start();
      this.fallback.advanceTo(Infinity);
      return ifOutrun(this.fallback);
    }
  }

  /** From here on the sweep runs alone. */
  end(): void {
    this.entrant = this.fallback = undefined;
  }

  private giveTurn(): void {
    const { entrant, steps } = this;
    this.turnEnds = GROWTH * steps;
    // While the PECs found so far would cost it more than the sweep has spent, it cannot win, and need not run.
    if (!entrant || steps < entrant.leastStepsEach * Math.max(this.rules, this.pecsFound)) return;
    this.fallback ??= entrant.start();
    if (this.fallback.advanceTo(steps)) throw new Outrun();
  }
}
