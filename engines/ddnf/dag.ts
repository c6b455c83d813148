import type { RunContext, Variant } from '../engine.js';
import type { MatchSet } from '../shared/elements/match-set.js';
import { AROUND, INSIDE } from '../shared/elements/rows.js';
import { ChildIndex } from '../shared/lattice/child-index.js';
import { ElementStore, TOP } from '../shared/lattice/element-store.js';
import { insertEach } from '../shared/lattice/insert-each.js';
import { IntList } from '../shared/tables/arrays.js';

const REPORT_EVERY = 1024;

/** ddNF's insertion as Z3 does it, on the store and child index that #PEC uses. */
export class DdnfDag {
  readonly store: ElementStore;
  readonly edges: ChildIndex;
  private readonly workList = new IntList();
  private readonly toVisit = new IntList();
  private readonly siblings = new IntList();

  constructor(matches: MatchSet, context: RunContext, variant: Variant = 'tuned') {
    this.store = new ElementStore(matches.newPacking(), context.maxPecs);
    this.edges = new ChildIndex(this.store, variant);
    insertEach(matches, this.store, context, (element, isNew, report) => {
      if (isNew) this.insert(element, report);
    });
  }

  private insert(vector: number, report: () => void): void {
    const { workList, toVisit } = this;
    workList.length = 0;
    workList.push(vector);
    for (let next = 0; next < workList.length; next++) {
      if (next % REPORT_EVERY === REPORT_EVERY - 1) report();
      const item = workList.items[next]!;
      toVisit.push(TOP);
      while (toVisit.length > 0) {
        const node = toVisit.pop();
        if (node !== item) this.visit(node, item);
      }
    }
  }

  private visit(node: number, item: number): void {
    const { siblings, store, edges } = this;
    siblings.length = 0;
    edges.collect(node, item, siblings);
    let contained = false;
    let overlapping = 0;
    for (let i = 0; i < siblings.length; i++) {
      const child = siblings.items[i]!;
      const relation = store.relate(item, child);
      if (relation & INSIDE) {
        contained = true;
        this.toVisit.push(child);
      } else if (relation !== 0) {
        siblings.items[overlapping++] = relation & AROUND ? ~child : child;
      }
    }
    if (contained) return;
    for (let i = 0; i < overlapping; i++) {
      const child = siblings.items[i]!;
      if (child >= 0) {
        this.workList.push(store.meet(item, child));
      } else {
        edges.remove(node, ~child);
        if (!edges.has(item, ~child)) edges.add(item, ~child);
      }
    }
    edges.add(node, item);
  }
}
