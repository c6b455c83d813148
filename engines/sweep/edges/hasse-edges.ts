// Step 8 of docs/sweep.md: the Hasse edges, an axis at a time from the last. A path's children in its state's block are those
// that it has in the block of its tail, and the paths that are lifted to it with nothing in between.

import type { Edges } from '../../shared/lattice/edges.js';
import { IntList } from '../../shared/tables/arrays.js';
import { IMAGES, type Lifts, NO_LIFTS, OFFSET, SHEET } from '../lifts/lifts.js';

/** The table of children is indexed with 32-bit integers. */
const MOST_EDGES = 2 ** 31 - 1;

/** The children of each path of each state in a layer, block after block. A child is counted from the start of its block. */
interface Blocks extends Edges {
  readonly starts: Int32Array;
}

export function hasseEdges(allLifts: readonly Lifts[]): Edges {
  let blocks: Blocks = { starts: Int32Array.of(0, 1), first: Int32Array.of(0, 0), children: Int32Array.of() };
  for (const lifts of allLifts.toReversed()) blocks = new LayerEdges(lifts, blocks);
  return { first: blocks.first, children: blocks.children };
}

class LayerEdges implements Blocks {
  readonly starts: Int32Array;
  /** At first, how many paths are lifted to each. Then where its room for those ends, and at last where its children start. */
  readonly first: Int32Array;
  readonly children: Int32Array;
  /** The edges that share a list are chained: each list has its first edge, and each edge the next, or else 0. */
  private readonly firstEdges: Int32Array;
  private readonly nextEdges: Int32Array;
  /** By list, where the block of its state starts. */
  private readonly listStarts: Int32Array;
  /** The offsets of the edges that have the list under way. */
  private readonly offsets = new IntList();

  constructor(
    private readonly lifts: Lifts,
    private readonly tails: Blocks,
  ) {
    const lists = lifts.firstSheet.length - 1;
    this.starts = lifts.starts;
    // The fill is for the system's sake: a fresh page that is read before it is written costs two faults.
    this.first = new Int32Array(this.starts.at(-1)! + 1).fill(0);
    this.firstEdges = new Int32Array(lists);
    this.nextEdges = new Int32Array(lifts.listOf.length);
    this.listStarts = new Int32Array(lists);
    let edges = this.chainEdges();
    for (let list = NO_LIFTS + 1; list < lists; list++) edges += this.eachSheet(list, countLifted, this.first);
    if (edges > MOST_EDGES)
      throw new RangeError(
        `the lattice has more than ${MOST_EDGES.toLocaleString('en-US')} edges, which is the most that can be stored`,
      );
    this.children = new Int32Array(edges);
    this.first[this.first.length - 1] = edges;
    this.inheritChildren();
    for (let list = NO_LIFTS + 1; list < lists; list++) this.eachSheet(list, writeLifted, this.children);
  }

  /** Returns how many children the paths have in the blocks of their tails. */
  private chainEdges(): number {
    const { firstEdges, nextEdges, listStarts, starts, tails } = this;
    const { listOf, layer } = this.lifts;
    let inherited = 0;
    for (let state = starts.length - 2, edge = listOf.length - 1; edge >= 0; edge--) {
      while (edge < layer.firstEdge.items[state]!) state--;
      const list = listOf[edge]!;
      const target = layer.edgeTargets.items[edge]!;
      nextEdges[edge] = firstEdges[list]!;
      firstEdges[list] = edge;
      listStarts[list] = starts[state]!;
      inherited += tails.first[tails.starts[target + 1]!]! - tails.first[tails.starts[target]!]!;
    }
    return inherited;
  }

  private inheritChildren(): void {
    const { first, children, tails } = this;
    const { offsets, layer } = this.lifts;
    for (let edge = 0, start = 0, next = 0; edge < offsets.length; edge++) {
      const target = layer.edgeTargets.items[edge]!;
      const from = tails.starts[target]!;
      const paths = tails.starts[target + 1]! - from;
      next = copyBlock(tails, from, paths, first, start, children, next, offsets[edge]!);
      start += paths;
    }
  }

  /** The edges that have one list are taken together, so that each parent is visited once for them all. */
  private eachSheet(list: number, visit: typeof writeLifted, children: Int32Array): number {
    const { lifts, offsets, first } = this;
    const { firstSheet, sheets, images } = lifts;
    const edge = this.firstEdges[list]!;
    offsets.length = 0;
    offsets.push(lifts.offsets[edge]!);
    for (let next = this.nextEdges[edge]!; next !== 0; next = this.nextEdges[next]!) offsets.push(lifts.offsets[next]!);
    let edges = 0;
    for (let at = firstSheet.items[list]!; at < firstSheet.items[list + 1]!; at += SHEET) {
      const block = this.listStarts[list]! + sheets.items[at + OFFSET]! - 1;
      edges += visit(images.items, sheets.items[at + IMAGES]!, lifts.sizeOf(edge), offsets, first, block, children);
    }
    return edges;
  }
}

/** Returns how many children that makes. */
function countLifted(
  images: Int32Array,
  from: number,
  paths: number,
  offsets: IntList,
  counts: Int32Array,
  block: number,
): number {
  const { length } = offsets;
  let lifted = 0;
  for (let path = 0; path < paths; path++) {
    const image = images[from + path]!;
    if (image <= 0) continue;
    counts[block + image]! += length;
    lifted++;
  }
  return lifted * length;
}

function writeLifted(
  images: Int32Array,
  from: number,
  paths: number,
  { items, length }: IntList,
  ends: Int32Array,
  block: number,
  children: Int32Array,
): number {
  for (let path = 0; path < paths; path++) {
    const image = images[from + path]!;
    if (image <= 0) continue;
    const start = ends[block + image]! - length;
    ends[block + image] = start;
    for (let i = 0; i < length; i++) children[start + i] = items[i]! + path;
  }
  return 0;
}

/** Copies the children of a tail's block, moved on by `offset`, and leaves room before each path's for the lifted ones. */
function copyBlock(
  { first: tailFirst, children: tailChildren }: Edges,
  from: number,
  paths: number,
  first: Int32Array,
  start: number,
  children: Int32Array,
  next: number,
  offset: number,
): number {
  let shift = next - tailFirst[from]!;
  for (let path = 0; path < paths; ) {
    // Up to the next path that needs room, the children are one stretch.
    const stretch = tailFirst[from + path]!;
    shift += first[start + path]!;
    do first[start + path] = tailFirst[from + path]! + shift;
    while (++path < paths && first[start + path] === 0);
    for (let at = stretch, end = tailFirst[from + path]!; at < end; at++)
      children[at + shift] = tailChildren[at]! + offset;
  }
  return tailFirst[from + paths]! + shift;
}
