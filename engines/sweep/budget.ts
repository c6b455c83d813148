/** The sweep is doing more work than insertion would. */
export class OverBudget extends Error {}

// About what insertion costs, so that giving up wastes at most a small multiple of its time.
const STEPS_FOR_FREE = 100_000;
const STEPS_FOR_EACH_RULE = 200;
const STEPS_FOR_EACH_PEC = 100;

/** Bounds the sweep's work by a constant times its input and the PECs that it has found so far. */
export class Budget {
  steps = 0;
  pecsFound = 0;
  private allowance: number;

  constructor(rules: number) {
    this.allowance = STEPS_FOR_FREE + STEPS_FOR_EACH_RULE * rules;
  }

  /** Work on request, after the lattice is complete, is not bounded. */
  lift(): void {
    this.allowance = Infinity;
  }

  spend(steps: number): void {
    this.steps += steps;
    if (this.steps > this.allowance + STEPS_FOR_EACH_PEC * this.pecsFound) throw new OverBudget();
  }
}
