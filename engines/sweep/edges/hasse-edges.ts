// Step 8 of docs/sweep.md: the Hasse edges, an axis at a time from the last. A path's children in its state's block are those
// that it has in the block of its tail, and the paths that are lifted to it with nothing in between.

import type { Edges } from '../../shared/lattice/edges.js';
import type { Lifts } from '../lifts/lifts.js';

/** The table of children is indexed with 32-bit integers. */
const MOST_EDGES = 2 ** 31 - 1;

/** Below this, a loop beats the call into the runtime. */
const SHORT_RUN = 48;

/** Each child is counted from its parent, so the children within a block are the same wherever the block stands. */
export type RelativeEdges = Edges;

/** The children of each path of each state in a layer, block after block. */
interface LayerEdges extends RelativeEdges {
  readonly starts: Int32Array;
}

export function hasseEdges(allLifts: readonly Lifts[]): RelativeEdges {
  let layer: LayerEdges = { starts: Int32Array.of(0, 0, 1), first: Int32Array.of(0, 0), children: Int32Array.of() };
  for (const lifts of allLifts.toReversed()) layer = edgesOfLayer(lifts, layer);
  return layer;
}

export function absolute({ first, children }: RelativeEdges): Edges {
  const numbered = new Int32Array(children.length);
  for (let pec = 0, at = 0; at < children.length; pec++)
    for (; at < first[pec + 1]!; at++) numbered[at] = pec + children[at]!;
  return { first, children: numbered };
}

function countChildren(lifts: Lifts, tails: LayerEdges): number {
  const count = countInTails(lifts.blocks.targets, tails) + countDirect(lifts);
  if (count <= MOST_EDGES) return count;
  throw new RangeError(
    `the lattice has more than ${MOST_EDGES.toLocaleString('en-US')} edges, which is the most that can be stored`,
  );
}

function countInTails(targets: Int32Array, { first, starts }: LayerEdges): number {
  let count = 0;
  for (let edge = 0; edge < targets.length; edge++)
    count += first[starts[targets[edge]! + 1]!]! - first[starts[targets[edge]!]!]!;
  return count;
}

function countDirect({ count: lifts, families, sheetOf, sheets, firstMember }: Lifts): number {
  let count = 0;
  for (let lift = 0; lift < lifts; lift++) {
    const family = families[lift]!;
    count += sheets.direct(sheetOf[lift]!) * (firstMember[family + 1]! - firstMember[family]!);
  }
  return count;
}

function edgesOfLayer(lifts: Lifts, tails: LayerEdges): LayerEdges {
  const { starts, largest, firstPath, targets } = lifts.blocks;
  const first = new Int32Array(starts.at(-1)! + 1);
  const layer = { starts, first, children: new Int32Array(countChildren(lifts, tails)) };
  // For each path of the block under way: first how many are lifted to it, and then where the next of those goes.
  const room = new Int32Array(largest);
  lifts.lastInto.forEach((lift, edge) => {
    const start = firstPath[edge]!;
    const paths = firstPath[edge + 1]! - start;
    const from = tails.starts[targets[edge]!]!;
    if (lift < 0) {
      copyBlock(tails, from, layer, start, paths);
    } else {
      countLifted(lifts, edge, paths, room);
      spreadBlock(tails, from, layer, start, paths, room);
      writeLifted(lifts, edge, layer.children, room);
    }
  });
  return layer;
}

/** Copies the children of the tails' paths. */
function copyBlock(tails: Edges, from: number, { first, children }: Edges, start: number, paths: number): void {
  const firstChild = tails.first[from]!;
  const shift = first[start]! - firstChild;
  copyShifted(tails.first, from + 1, first, start + 1, paths, shift);
  copyInts(tails.children, firstChild, children, firstChild + shift, tails.first[from + paths]! - firstChild);
}

// These two are apart because V8 compiles so short a function at once, and one block can hold most of the lattice.

function copyShifted(
  source: Int32Array,
  from: number,
  target: Int32Array,
  to: number,
  count: number,
  shift: number,
): void {
  for (let i = 0; i < count; i++) target[to + i] = source[from + i]! + shift;
}

function copyInts(source: Int32Array, from: number, target: Int32Array, to: number, count: number): void {
  if (count >= SHORT_RUN) target.set(source.subarray(from, from + count), to);
  else copyShifted(source, from, target, to, count, 0);
}

/** The same, but leaves room after each path's children for the lifted ones. */
function spreadBlock(
  { first: tailFirst, children: tailChildren }: Edges,
  from: number,
  { first, children }: Edges,
  start: number,
  paths: number,
  room: Int32Array,
): void {
  for (let path = 0, at = tailFirst[from]!, next = first[start]!; path < paths; path++) {
    for (const end = tailFirst[from + path + 1]!; at < end; at++) children[next++] = tailChildren[at]!;
    const lifted = room[path]!;
    room[path] = next;
    next += lifted;
    first[start + path + 1] = next;
  }
}

function countLifted(lifts: Lifts, edge: number, paths: number, room: Int32Array): void {
  const { earlier, families, firstMember, sheetOf, sheets } = lifts;
  const pairs = sheets.items;
  for (let path = 0; path < paths; path++) room[path] = 0;
  for (let lift = lifts.lastInto[edge]!; lift >= 0; lift = earlier[lift]!) {
    const family = families[lift]!;
    const members = firstMember[family + 1]! - firstMember[family]!;
    for (let at = sheetOf[lift]!, end = sheets.end(at); at < end; at += 2)
      if (pairs[at + 1]! >= 0) room[pairs[at + 1]!]! += members;
  }
}

/** The edges of a family are taken together, so that each parent is visited once for them all. */
function writeLifted(lifts: Lifts, edge: number, children: Int32Array, room: Int32Array): void {
  const { earlier, families, firstMember, members, sheetOf, sheets } = lifts;
  const { firstPath } = lifts.blocks;
  const pairs = sheets.items;
  for (let lift = lifts.lastInto[edge]!; lift >= 0; lift = earlier[lift]!) {
    const from = firstMember[families[lift]!]!;
    const to = firstMember[families[lift]! + 1]!;
    for (let at = sheetOf[lift]!, end = sheets.end(at); at < end; at += 2) {
      const image = pairs[at + 1]!;
      if (image < 0) continue;
      const distance = pairs[at]! - image - firstPath[edge]!;
      let next = room[image]!;
      for (let member = from; member < to; member++) children[next++] = firstPath[members[member]!]! + distance;
      room[image] = next;
    }
  }
}
