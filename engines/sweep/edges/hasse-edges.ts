// Step 8 of docs/sweep.md: the Hasse edges. Within a state's block they are those within the block of each of its edges,
// and the lifts with nothing in between. They are kept once for each state, as a bundle.

import type { Edges } from '../../shared/lattice/edges.js';
import { IntList } from '../../shared/tables/arrays.js';
import { IS_COVER, KIND, LIFT, type Lifts, LOWER, UPPER } from '../lifts/lifts.js';
import { Bundles, NO_EDGES } from './bundles.js';

export function hasseEdges(allLifts: readonly Lifts[], pecs: number): Edges {
  const bundles = new Bundles();
  let ofStates: Int32Array = Int32Array.of(NO_EDGES);
  for (const lifts of allLifts.toReversed())
    ofStates = bundleStates(lifts, bundleLists(lifts, bundles), ofStates, bundles);
  return bundles.unpack(ofStates[0]!, pecs);
}

function bundleLists({ entries, firstEntry }: Lifts, bundles: Bundles): Int32Array {
  const ofLists = new Int32Array(firstEntry.length - 1);
  const draft = new IntList();
  const { items } = entries;
  for (let list = 0; list < ofLists.length; list++) {
    for (let at = firstEntry.items[list]!, end = firstEntry.items[list + 1]!; at < end; at += LIFT)
      if (items[at + KIND] === IS_COVER) bundles.add(draft, items[at + UPPER]!, items[at + LOWER]!, 1);
    ofLists[list] = bundles.finish(draft);
  }
  return ofLists;
}

function bundleStates(lifts: Lifts, ofLists: Int32Array, ofTargets: Int32Array, bundles: Bundles): Int32Array {
  const { offsets, listOf } = lifts;
  const { firstEdge, edgeTargets, pecs } = lifts.layer;
  const ofStates = new Int32Array(pecs.length);
  const draft = new IntList();
  for (let state = 0; state < pecs.length; state++) {
    for (let edge = firstEdge.items[state]!; edge < firstEdge.items[state + 1]!; edge++) {
      bundles.add(draft, offsets[edge]!, offsets[edge]!, ofTargets[edgeTargets.items[edge]!]!);
      bundles.add(draft, 0, offsets[edge]!, ofLists[listOf[edge]!]!);
    }
    ofStates[state] = bundles.finish(draft);
  }
  return ofStates;
}
