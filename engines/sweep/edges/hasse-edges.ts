// Step 8 of docs/sweep.md: the Hasse edges. Within a state's block they are those within the block of each of its edges,
// and the lifts with nothing in between. They are kept once for each state, as a bundle.

import type { Edges } from '../../shared/lattice/edges.js';
import { IntList } from '../../shared/tables/arrays.js';
import { IMAGES, type Lifts, OFFSET, SHEET } from '../lifts/lifts.js';
import { appendEntry, Bundles, NO_EDGES } from './bundles.js';

export function hasseEdges(allLifts: readonly Lifts[], pecs: number): Edges {
  const bundles = new Bundles();
  let ofStates: Int32Array = Int32Array.of(NO_EDGES);
  for (const lifts of allLifts.toReversed())
    ofStates = bundleStates(lifts, bundleLists(lifts, bundles), ofStates, bundles);
  return bundles.unpack(ofStates[0]!, pecs);
}

function bundleLists(lifts: Lifts, bundles: Bundles): Int32Array {
  const { sheets, firstSheet, listOf, images } = lifts;
  const ofLists = new Int32Array(firstSheet.length - 1);
  const draft = new IntList();
  for (let edge = 0, list = 1; edge < listOf.length; edge++) {
    if (listOf[edge] !== list) continue;
    for (let at = firstSheet.items[list]!; at < firstSheet.items[list + 1]!; at += SHEET)
      addRuns(draft, images.items, sheets.items[at + IMAGES]!, lifts.sizeOf(edge), sheets.items[at + OFFSET]!);
    ofLists[list++] = bundles.finish(draft);
  }
  return ofLists;
}

/** Adds the edges of a sheet, in runs of consecutive paths with consecutive images. */
function addRuns(draft: IntList, images: Int32Array, start: number, paths: number, offset: number): void {
  for (let path = 0, run = 1; path < paths; path += run) {
    const image = images[start + path]!;
    run = 1;
    if (image <= 0) continue;
    while (path + run < paths && images[start + path + run] === image + run) run++;
    appendEntry(draft, offset + image - 1, path, run);
  }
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
