// Some rules make the sweep follow exponentially many paths that lead nowhere, and nothing tells them apart in advance.
// So a plainer algorithm takes turns with it, and whichever ends first gives the answer. Both must find the same PECs, so
// the one that has found more for its steps gets the longer turns. The other is never stopped, which bounds the loss if
// the lead misleads. Steps are counted, not timed, so every run ends alike.

/** An algorithm that can be run a little at a time. Its steps are scaled to take about as long as the sweep's. */
export interface Fallback {
  readonly steps: number;
  readonly pecsFound: number;
  /** Works until it has taken this many steps in all. True once it has finished. */
  advanceTo(steps: number): boolean;
}

export interface Competitor<F extends Fallback> {
  readonly rules: number;
  /** What it needs for each rule before it finds anything, and for each PEC when all goes well. */
  readonly stepsForARule: number;
  readonly stepsForAPec: number;
  /** The steps that it may take before the sweep begins. */
  headStart(): number;
  start(): F;
}

/** Thrown to end the sweep when the fallback has finished, or when the sweep cannot go on. It is made once, as that is slow. */
export const FALLBACK_FINISHED = new Error('the fallback has finished');

/** Each turn ends when the sweep's steps have grown by this factor. */
const GROWTH = 1.125;
const FIRST_TURN = 4096;
/** The leader gets this many steps for each of the other's, and more, up to the most, if it is that far ahead. */
const LEAD = 8;
const MOST_LEAD = 32;
/** The sweep finds its PECs in bursts, so it gives up the lead only when it is this far behind. */
const PATIENCE = 2;
/** Until it has run, the fallback is taken to need this many times its best. */
const UNTRIED = 8;

export class Race<F extends Fallback = Fallback> {
  steps = 0;
  pecsFound = 0;
  private turnBegan = 0;
  private turnEnds = FIRST_TURN;
  /** The steps that the fallback has been granted. */
  private granted = 0;
  private fallback: F | undefined;

  /** With no competitor, the sweep runs alone. */
  constructor(private competitor?: Competitor<F>) {}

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
      if (error !== FALLBACK_FINISHED) throw error;
      this.fallback ??= this.competitor!.start();
      this.fallback.advanceTo(Infinity);
      return ifOutrun(this.fallback);
    }
  }

  /** Called by the sweep before it begins. */
  giveHeadStart(): void {
    const { competitor } = this;
    this.granted = competitor?.headStart() ?? 0;
    if (competitor && this.granted > 0) this.runFallback(competitor);
  }

  /** From here on the sweep runs alone. */
  end(): void {
    this.competitor = this.fallback = undefined;
  }

  private giveTurn(): void {
    const { competitor, fallback, steps } = this;
    const turn = steps - this.turnBegan;
    this.turnBegan = steps;
    this.turnEnds = Math.floor(GROWTH * steps);
    if (!competitor) return;
    // Every rule is a PEC, so the work of reading them is not held against either.
    const { rules, stepsForARule, stepsForAPec } = competitor;
    const itsCost = fallback ? fallback.steps / (rules + fallback.pecsFound) : UNTRIED * stepsForAPec;
    const advantage = steps / (rules + this.pecsFound) / itsCost;
    this.granted += advantage > PATIENCE ? turn * Math.min(MOST_LEAD, Math.max(LEAD, advantage)) : turn / LEAD;
    // While the PECs found so far would cost it more than it has been granted, it cannot win, and need not run.
    if (this.granted >= stepsForARule * rules + stepsForAPec * this.pecsFound) this.runFallback(competitor);
  }

  private runFallback(competitor: Competitor<F>): void {
    this.fallback ??= competitor.start();
    if (this.fallback.advanceTo(this.granted)) throw FALLBACK_FINISHED;
  }
}
