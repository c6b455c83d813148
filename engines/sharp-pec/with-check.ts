import type { Implementation } from '../declaration.js';
import type { Variant } from '../engine.js';
import { type Built, type Counts, OutOfTime, type RunContext, WrongVerdict } from '../engine.js';
import type { Elements } from '../shared/elements/packing.js';
import { Random } from '../shared/elements/random.js';
import type { EmptinessCheck } from '../shared/emptiness/check.js';
import { Estimator, SAMPLING_SHARE } from '../shared/emptiness/estimator.js';
import { IntList, identity } from '../shared/tables/arrays.js';
import { CountedDiagram } from './counted-diagram.js';
import { SharpPecLattice } from './lattice.js';

const BATCH_MS = 5;
/** The first nodes also pay for compilation and for filling caches, so they stay out of the estimate. */
const WARM_UP_MS = 250;
/** Neither the warm-up nor a batch takes more than this share of the nodes. */
const LARGEST_SHARE = 1 / 32;
const REPORT_EVERY = 256;
const UNIT = 'PECs checked';

/**
 * Checks every node, and holds each verdict against counting. Nodes are drawn at random at first, so that a check which
 * cannot finish still gives an estimate. Once it is clear that it will finish, the rest are taken in the order of memory,
 * as counting takes them.
 */
class CheckRun implements Built {
  private diagram!: CountedDiagram;
  private order!: Int32Array;
  private emptyPecs = 0;
  private readonly children = new IntList();

  constructor(
    private readonly counted: () => CountedDiagram,
    private readonly createCheck: (elements: Elements) => EmptinessCheck,
    private readonly context: RunContext,
  ) {}

  prepareCheck(): void {
    this.diagram = this.counted();
    this.order = new Random(this.context.seed).shuffle(identity(this.diagram.size));
  }

  checkEmptiness(): void {
    const check = this.createCheck(this.diagram);
    try {
      this.checkTheRest(check, this.sample(check));
    } finally {
      check.dispose?.();
    }
  }

  counts(): Counts {
    const { size } = this.diagram;
    return { pecs: size, emptyPecs: this.emptyPecs, atoms: size - this.emptyPecs };
  }

  /** Returns how many nodes of `order` it has checked. */
  private sample(check: EmptinessCheck): number {
    const { order, context, diagram } = this;
    const estimator = new Estimator(diagram.size + diagram.edges.children.length);
    const start = performance.now();
    const available = context.deadline - start;
    let done = 0;
    for (let size = 1, batchStart = start; done < order.length; ) {
      const isWarmUp = batchStart - start < WARM_UP_MS && done < LARGEST_SHARE * order.length;
      let weight = 0;
      for (const end = Math.min(order.length, done + size); done < end; done++)
        weight += this.checkNode(check, order[done]!);
      const now = performance.now();
      if (isWarmUp) estimator.skip((now - batchStart) / 1000, weight);
      else estimator.add((now - batchStart) / 1000, weight);
      if (now - batchStart < BATCH_MS && 2 * size < LARGEST_SHARE * order.length) size *= 2;
      batchStart = now;
      const estimate = estimator.estimate();
      const progress = { done, total: order.length, unit: UNIT, estimate };
      context.progress(progress);
      if (estimate === undefined || done === order.length) continue;
      if (1000 * estimate.high < available) break;
      if (1000 * estimate.low > available && now - start > SAMPLING_SHARE * available) throw new OutOfTime(progress);
    }
    return done;
  }

  private checkTheRest(check: EmptinessCheck, sampled: number): void {
    const total = this.diagram.size;
    const checked = new Uint8Array(total);
    for (let i = 0; i < sampled; i++) checked[this.order[i]!] = 1;
    for (let node = 0, done = sampled; node < total; node++) {
      if (checked[node] === 1) continue;
      if (++done % REPORT_EVERY === 0) this.context.progress({ done, total, unit: UNIT });
      this.checkNode(check, node);
    }
  }

  /** Returns the node's weight in the estimate. */
  private checkNode(check: EmptinessCheck, node: number): number {
    const { children, diagram } = this;
    const { first } = diagram.edges;
    children.length = 0;
    children.append(diagram.edges.children, first[node]!, first[node + 1]! - first[node]!);
    const empty = check.isEmpty(node, children);
    if (empty !== (diagram.empty[node] === 1)) {
      throw new WrongVerdict(`PEC ${node} was found ${empty ? 'empty' : 'not empty'}, and counting says otherwise`);
    }
    if (empty) this.emptyPecs++;
    return 1 + children.length;
  }
}

/** An engine that builds #PEC's diagram and then puts a check in the place of counting. */
export function withCheck(
  createCheck: (elements: Elements) => EmptinessCheck,
  variant: Variant = 'tuned',
): Implementation {
  return {
    build(matches, context) {
      const lattice = new SharpPecLattice(matches, context, variant);
      return new CheckRun(() => CountedDiagram.of(lattice), createCheck, context);
    },
    resume: (shared, { layout }, context) =>
      new CheckRun(() => CountedDiagram.from(shared, layout), createCheck, context),
  };
}
