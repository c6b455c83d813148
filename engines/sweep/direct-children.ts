import { UNLIMITED } from '../engine.js';
import type { MatchSet } from '../shared/elements/match-set.js';
import type { Match } from '../shared/elements/types.js';
import { ChildIndex } from '../shared/lattice/child-index.js';
import { ElementStore, INSIDE, TOP } from '../shared/lattice/element-store.js';
import { insertEach } from '../shared/lattice/insert-each.js';
import { IntList } from '../shared/tables/arrays.js';

/** An element's direct children are the largest of its intersections with the matches that do not contain it. */
export class DirectChildren {
  private readonly store: ElementStore;
  private readonly matches: ChildIndex;
  private readonly edges: ChildIndex;

  constructor(matches: MatchSet) {
    this.store = new ElementStore(matches.newPacking());
    this.matches = new ChildIndex(this.store);
    this.edges = new ChildIndex(this.store);
    insertEach(matches, this.store, UNLIMITED, (match) => this.matches.add(TOP, match));
  }

  of(element: Match): Match[] {
    const { store, edges } = this;
    const node = store.internMatch(element);
    const nearby = new IntList();
    this.matches.collect(TOP, node, nearby);
    for (const match of nearby.view()) {
      const relation = store.relate(node, match);
      if (relation !== 0 && !(relation & INSIDE)) edges.addIfMaximal(node, store.meet(node, match));
    }
    return edges.children(node).map((child) => store.element(child));
  }
}
