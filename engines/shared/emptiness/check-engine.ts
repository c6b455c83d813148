import type { Implementation } from '../../declaration.js';
import { type Built, type Counts, OutOfTime, type RunContext, WrongVerdict } from '../../engine.js';
import { SharpPecLattice } from '../../sharp-pec/lattice.js';
import { Random } from '../elements/random.js';
import type { ElementStore } from '../lattice/element-store.js';
import { IntList, identity } from '../tables/arrays.js';
import { Estimator } from './estimator.js';

/** Decides whether `node and not child 1 ... and not child n` is unsatisfiable. */
export interface EmptinessCheck {
  isEmpty(node: number, children: IntList): boolean;
  dispose?(): void;
}

/** A hopeless check still runs for this share of its time, for a steady estimate and a useful lower bound. */
const SAMPLING_SHARE = 1 / 6;
const BATCH_MS = 5;

class CheckRun implements Built {
  private order: Int32Array = new Int32Array(0);
  private totalWeight = 0;
  private emptyPecs = 0;

  constructor(
    private readonly lattice: SharpPecLattice,
    private readonly createCheck: (store: ElementStore) => EmptinessCheck,
    private readonly context: RunContext,
  ) {}

  prepareCheck(): void {
    const { lattice } = this;
    lattice.countEmpty();
    this.order = new Random(this.context.seed).shuffle(identity(lattice.size));
    this.totalWeight = lattice.size + lattice.edges.count;
  }

  checkEmptiness(): void {
    const check = this.createCheck(this.lattice.store);
    try {
      this.checkInBatches(check);
    } finally {
      check.dispose?.();
    }
  }

  counts(): Counts {
    return { pecs: this.lattice.size, emptyPecs: this.emptyPecs, atoms: this.lattice.size - this.emptyPecs };
  }

  private checkInBatches(check: EmptinessCheck): void {
    const { order, context } = this;
    const estimator = new Estimator(this.totalWeight);
    const start = performance.now();
    const available = context.deadline - start;
    for (let done = 0, size = 1, batchStart = start; done < order.length; ) {
      const batch = order.subarray(done, done + size);
      const weight = this.checkBatch(check, batch);
      const now = performance.now();
      estimator.add((now - batchStart) / 1000, weight);
      done += batch.length;
      if (now - batchStart < BATCH_MS) size *= 2;
      batchStart = now;
      const progress = { done, total: order.length, unit: 'PECs checked', estimate: estimator.estimate() };
      context.progress(progress);
      const hopeless = progress.estimate !== undefined && 1000 * progress.estimate.low > available;
      if (hopeless && done < order.length && now - start > SAMPLING_SHARE * available) throw new OutOfTime(progress);
    }
  }

  private checkBatch(check: EmptinessCheck, batch: Int32Array): number {
    const children = new IntList();
    let weight = 0;
    for (const node of batch) {
      children.length = 0;
      this.lattice.edges.collect(node, -1, children);
      weight += 1 + children.length;
      const empty = check.isEmpty(node, children);
      if (empty !== this.lattice.isEmpty(node)) {
        throw new WrongVerdict(`PEC ${node} was found ${empty ? 'empty' : 'not empty'}, and counting says otherwise`);
      }
      if (empty) this.emptyPecs++;
    }
    return weight;
  }
}

/** An engine that builds #PEC's diagram and then puts a check in the place of counting. */
export function withCheck(createCheck: (store: ElementStore) => EmptinessCheck): Implementation {
  return { build: (matches, context) => new CheckRun(new SharpPecLattice(matches, context), createCheck, context) };
}
