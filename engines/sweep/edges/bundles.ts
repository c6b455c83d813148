// Hasse edges in bulk, for step 8 of docs/sweep.md. The edges between two blocks of PECs are the same wherever those
// blocks come again, so they are kept once, as a bundle, with PECs counted from the start of each block.

import type { Edges } from '../../shared/lattice/edges.js';
import { IntList } from '../../shared/tables/arrays.js';

/**
 * An entry is a parent's offset, a child's offset, and a content. A content above zero is a run: that many edges, from
 * consecutive parents to consecutive children. One below zero is `~bundle`: all of that bundle, shifted by the offsets.
 */
const ENTRY = 3;
export const NO_EDGES = 0;
/** A bundle of up to this many entries is copied into those that use it, which spares a call for each use. */
const SMALL_BUNDLE = 6;
/** The table of children is indexed with 32-bit integers. */
const MOST_EDGES = 2 ** 31 - 1;

export class Bundles {
  private readonly entries = new IntList();
  private readonly starts = new IntList();

  constructor() {
    this.starts.push(0);
  }

  /** Adds to a bundle that is being drafted. */
  add(draft: IntList, parent: number, child: number, content: number): void {
    if (content === NO_EDGES) return;
    const { items } = this.entries;
    const start = content > 0 ? 0 : this.starts.items[~content]!;
    const end = content > 0 ? Infinity : this.starts.items[~content + 1]!;
    if (end - start > ENTRY * SMALL_BUNDLE) appendEntry(draft, parent, child, content);
    else
      for (let at = start; at < end; at += ENTRY)
        appendEntry(draft, parent + items[at]!, child + items[at + 1]!, items[at + 2]!);
  }

  /** Finishes the bundle that is being drafted, and returns what identifies its edges. */
  finish(draft: IntList): number {
    const { items, length } = draft;
    draft.length = 0;
    if (length === 0) return NO_EDGES;
    if (length === ENTRY && items[0] === 0 && items[1] === 0) return items[2]!;
    this.entries.append(items, 0, length);
    this.starts.push(this.entries.length);
    return ~(this.starts.length - 2);
  }

  /** Writes out every edge: first how many children each PEC has, and then the children. */
  unpack(content: number, pecs: number): Edges {
    const draft = new IntList();
    draft.push(0);
    draft.push(0);
    draft.push(content);
    const { entries, starts } = this;
    entries.append(draft.items, 0, ENTRY);
    starts.push(entries.length);
    const whole = starts.length - 2;
    // Each PEC's place is kept one further on, so that filling it leaves the start of the next.
    // The fill is for the system's sake: a fresh page that is read before it is written costs two faults.
    const first = new Int32Array(pecs + 1).fill(0);
    countChildren(entries.items, starts.items, whole, first, 1);
    const children = new Int32Array(countsToStarts(first));
    writeChildren(entries.items, starts.items, whole, first, 1, children, 0);
    return { first, children };
  }
}

export function appendEntry(draft: IntList, parent: number, child: number, content: number): void {
  const { items, length } = draft;
  const run = length > 0 && content > 0 ? items[length - 1]! : 0;
  if (run > 0 && items[length - 3]! + run === parent && items[length - 2]! + run === child) {
    items[length - 1] = run + content;
  } else {
    draft.push(parent);
    draft.push(child);
    draft.push(content);
  }
}

function countChildren(
  entries: Int32Array,
  starts: Int32Array,
  bundle: number,
  counts: Int32Array,
  base: number,
): void {
  for (let at = starts[bundle]!, end = starts[bundle + 1]!; at < end; at += ENTRY) {
    const parent = base + entries[at]!;
    const content = entries[at + 2]!;
    if (content < 0) countChildren(entries, starts, ~content, counts, parent);
    else for (let i = 0; i < content; i++) counts[parent + i]!++;
  }
}

/** Returns the sum. */
function countsToStarts(counts: Int32Array): number {
  let sum = 0;
  for (let i = 0; i < counts.length; i++) {
    const count = counts[i]!;
    counts[i] = sum;
    sum += count;
  }
  if (sum > MOST_EDGES)
    throw new RangeError(
      `the lattice has more than ${MOST_EDGES.toLocaleString('en-US')} edges, which is the most that can be stored`,
    );
  return sum;
}

function writeChildren(
  entries: Int32Array,
  starts: Int32Array,
  bundle: number,
  places: Int32Array,
  parentBase: number,
  children: Int32Array,
  childBase: number,
): void {
  for (let at = starts[bundle]!, end = starts[bundle + 1]!; at < end; at += ENTRY) {
    const parent = parentBase + entries[at]!;
    const child = childBase + entries[at + 1]!;
    const content = entries[at + 2]!;
    if (content < 0) writeChildren(entries, starts, ~content, places, parent, children, child);
    else for (let i = 0; i < content; i++) children[places[parent + i]!++] = child + i;
  }
}
