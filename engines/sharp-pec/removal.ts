// Takes out of a lattice the elements that only one match gave rise to. The paper has no removal.
//
// An element with two parents is their intersection, and so must stay. One with a single parent is no intersection of
// others, so it can go unless it is a match itself. Its children then move up to that parent, unless they already lie below
// it by another way. A child that is left with one parent may be the next to go.
import { INSIDE } from '../shared/elements/rows.js';
import type { ChildIndex } from '../shared/lattice/child-index.js';
import type { ElementStore } from '../shared/lattice/element-store.js';
import type { Cardinalities } from './cardinalities.js';

export interface LatticeParts {
  readonly store: ElementStore;
  readonly edges: ChildIndex;
  readonly cardinalities: Cardinalities;
  /** 1 for each element that is a match. */
  readonly isMatch: Uint8Array;
}

/** `start` has just stopped being a match. */
export function removeUnneeded(start: number, parts: LatticeParts): void {
  const { store, edges, cardinalities, isMatch } = parts;
  const gone: number[] = [];
  for (const candidates = [start]; candidates.length > 0; ) {
    const node = candidates.pop()!;
    if (isMatch[node] === 1 || edges.parents(node).length !== 1) continue;
    const parent = edges.parents(node)[0]!;
    edges.remove(parent, node);
    cardinalities.giveBack(node, parent);
    for (const child of edges.children(node)) {
      edges.remove(node, child);
      if (edges.parents(child).some((other) => store.relate(other, parent) & INSIDE)) candidates.push(child);
      else edges.add(parent, child);
    }
    gone.push(node);
  }
  // From the highest, so that the last element is never one that is still to go.
  for (const node of gone.sort((a, b) => b - a)) fillGap(node, parts);
}

/** PECs are numbered without gaps, so the last takes the number of one that has gone. */
function fillGap(gap: number, { store, edges, cardinalities, isMatch }: LatticeParts): void {
  const last = store.count - 1;
  const parents = [...edges.parents(last)];
  for (const parent of parents) edges.remove(parent, last);
  store.table.remove(gap);
  if (last === gap) return;
  for (const parent of parents) edges.add(parent, gap);
  edges.moveChildren(last, gap);
  cardinalities.renumber(last, gap);
  isMatch[gap] = isMatch[last]!;
  isMatch[last] = 0;
}
