// A decision diagram whose nodes each test one byte. A node is a list of runs: "up to 10 go here, then up to 11 there, ...".
// An address takes four nodes where a BDD takes thirty-two, and two nodes are combined by merging their lists. As in a BDD,
// equal sets have equal ids, and a byte that makes no difference has no node.
import { LimitError } from '../../engines/shared/elements/limit-error.js';
import { IntList, withRoom } from '../../engines/shared/tables/arrays.js';

export const EMPTY = 0;
export const FULL = 1;
/** Every node's last run ends here. */
export const BYTE = 256;

const TERMINAL = 0x7fffffff;
const FREED = -1;
const [LEVEL, START, END, NEXT] = [0, 1, 2, 3];
const [AND, OR, MINUS, OVERLAP, FORGET] = [1, 2, 3, 4, 5];
/** A search among a node's runs first goes in steps of 16. */
const LEAP = 2 * 16;
const FIRST_CAPACITY = 1 << 12;
/** A larger cache, or more garbage between collections, costs more in the processor's own cache misses than it saves. */
const LARGEST_CACHE = 1 << 14;
/** Sizes are in 16 bytes, which is what a BDD node takes. */
const FIRST_COLLECTION = 1 << 18;

function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

function hashOf(level: number, runs: Int32Array, start: number, end: number): number {
  let hash = level;
  for (let i = start; i < end; i += 2)
    hash = (Math.imul(hash, 0x85ebca6b) + Math.imul(runs[i]!, 0x27d4eb2f) + runs[i + 1]!) | 0;
  return mix(hash, hash >>> 13);
}

/** The first run from `from` on that goes beyond `value`. The node's runs end at `last`. */
function runAfter(runs: Int32Array, from: number, last: number, value: number): number {
  let at = from;
  while (at + LEAP < last && runs[at + LEAP]! <= value) at += LEAP;
  while (runs[at]! <= value) at += 2;
  return at;
}

export class IntervalDiagram {
  private nodes: Int32Array = new Int32Array(4 * FIRST_CAPACITY);
  private buckets = new Int32Array(FIRST_CAPACITY);
  private cache = new Int32Array(4 * FIRST_CAPACITY);
  /** A run is the first value after it, then its child. */
  private runs: Int32Array = new Int32Array(8 * FIRST_CAPACITY);
  private runsUsed = 0;
  private readonly byAge = new IntList();
  /** The runs of the nodes that are being made, innermost last. */
  private draft: Int32Array = new Int32Array(4 * BYTE);
  private drafted = 0;
  private used = 2;
  private freeList = 0;
  private collectAt = FIRST_COLLECTION;

  constructor(private readonly maxSize: number) {
    this.nodes[4 * EMPTY] = this.nodes[4 * FULL] = TERMINAL;
  }

  get wantsCollection(): boolean {
    return this.runsUsed >= 4 * Math.min(this.collectAt, 0.75 * this.maxSize);
  }

  level(node: number): number {
    return this.nodes[4 * node + LEVEL]!;
  }

  /** Valid until the next node is made. */
  runsOf(node: number): Int32Array {
    return this.runs.subarray(this.nodes[4 * node + START], this.nodes[4 * node + END]);
  }

  /** Starts a node. Its runs follow by `add`, and `finish` takes what this returns. */
  begin(): number {
    if (this.drafted + 2 * BYTE > this.draft.length) this.draft = withRoom(this.draft, this.drafted + 2 * BYTE);
    return this.drafted;
  }

  add(start: number, end: number, child: number): void {
    const { draft } = this;
    if (this.drafted === start || draft[this.drafted - 1] !== child) this.drafted += 2;
    draft[this.drafted - 2] = end;
    draft[this.drafted - 1] = child;
  }

  finish(start: number, level: number): number {
    const { draft, drafted, nodes, runs, buckets } = this;
    const length = drafted - start;
    this.drafted = start;
    if (length === 2) return draft[start + 1]!;
    const hash = hashOf(level, draft, start, drafted);
    for (let node = buckets[hash & (buckets.length - 1)]!; node !== 0; node = nodes[4 * node + NEXT]!) {
      const from = nodes[4 * node + START]!;
      if (nodes[4 * node + LEVEL] !== level || nodes[4 * node + END] !== from + length) continue;
      let same = 0;
      while (same < length && runs[from + same] === draft[start + same]) same++;
      if (same === length) return node;
    }
    return this.create(level, hash, start, length);
  }

  and(a: number, b: number): number {
    if (a === EMPTY || b === FULL || a === b) return a;
    if (b === EMPTY || a === FULL) return b;
    return this.merge(AND, a, b);
  }

  or(a: number, b: number): number {
    if (a === FULL || b === EMPTY || a === b) return a;
    if (b === FULL || a === EMPTY) return b;
    return this.merge(OR, a, b);
  }

  minus(a: number, b: number): number {
    if (a === EMPTY || b === FULL || a === b) return EMPTY;
    return b === EMPTY ? a : this.merge(MINUS, a, b);
  }

  overlaps(a: number, b: number): boolean {
    if (a === EMPTY || b === EMPTY) return false;
    if (a === FULL || b === FULL || a === b) return true;
    const { nodes, runs } = this;
    const known = this.recall(OVERLAP, a, b);
    if (known >= 0) return known === FULL;
    const level = Math.min(nodes[4 * a]!, nodes[4 * b]!);
    const aTests = nodes[4 * a] === level;
    const bTests = nodes[4 * b] === level;
    let found = false;
    for (let i = nodes[4 * a + START]!, j = nodes[4 * b + START]!, end = 0; end < BYTE && !found; ) {
      const x = aTests ? runs[i + 1]! : a;
      const y = bTests ? runs[j + 1]! : b;
      const aEnd = aTests ? runs[i]! : BYTE;
      const bEnd = bTests ? runs[j]! : BYTE;
      end = x === EMPTY ? aEnd : y === EMPTY ? bEnd : Math.min(aEnd, bEnd);
      found = this.overlaps(x, y);
      if (end < BYTE && aTests) i = runAfter(runs, i, nodes[4 * a + END]!, end);
      if (end < BYTE && bTests) j = runAfter(runs, j, nodes[4 * b + END]!, end);
    }
    return this.remember(OVERLAP, a, b, found ? FULL : EMPTY) === FULL;
  }

  /** The set with every level from `level` on left free. */
  forgetFrom(level: number, node: number): number {
    if (this.level(node) >= level) return node === EMPTY ? EMPTY : FULL;
    const known = this.recall(FORGET, node, level);
    if (known >= 0) return known;
    const start = this.begin();
    for (let i = this.nodes[4 * node + START]!; i < this.nodes[4 * node + END]!; i += 2)
      this.add(start, this.runs[i]!, this.forgetFrom(level, this.runs[i + 1]!));
    return this.remember(FORGET, node, level, this.finish(start, this.level(node)));
  }

  /** Frees every node that the roots do not reach. The ids of the others stay. */
  collect(...rootLists: Iterable<number>[]): void {
    const { nodes, runs } = this;
    const isLive = new Uint8Array(this.used).fill(1, 0, 2);
    const live = new IntList();
    const reach = (node: number): void => {
      if (isLive[node] === 0) live.push(node);
      isLive[node] = 1;
    };
    for (const roots of rootLists) for (const root of roots) reach(root);
    for (let n = 0; n < live.length; n++) {
      const at = 4 * live.items[n]!;
      for (let i = nodes[at + START]!; i < nodes[at + END]!; i += 2) reach(runs[i + 1]!);
    }
    // Moving the runs down in the order in which they lie overwrites none that is still to be moved.
    const inOrder = this.byAge.view().filter((node) => isLive[node] === 1);
    this.byAge.length = this.runsUsed = 0;
    this.byAge.append(inOrder, 0, inOrder.length);
    for (const node of inOrder) {
      const from = nodes[4 * node + START]!;
      const to = nodes[4 * node + END]!;
      nodes[4 * node + START] = this.runsUsed;
      for (let i = from; i < to; i++) runs[this.runsUsed++] = runs[i]!;
      nodes[4 * node + END] = this.runsUsed;
    }
    for (let node = 2; node < this.used; node++) if (isLive[node] === 0) nodes[4 * node + LEVEL] = FREED;
    this.relink();
    this.cache.fill(0);
    if (this.runsUsed > 2 * this.maxSize) throw this.tooLarge();
    this.collectAt = Math.max(FIRST_COLLECTION, (3 * this.runsUsed) / 4);
  }

  private merge(operator: number, a: number, b: number): number {
    const known = this.recall(operator, a, b);
    if (known >= 0) return known;
    const { nodes } = this;
    const level = Math.min(nodes[4 * a]!, nodes[4 * b]!);
    const aTests = nodes[4 * a] === level;
    const bTests = nodes[4 * b] === level;
    const start = this.begin();
    for (let i = nodes[4 * a + START]!, j = nodes[4 * b + START]!, end = 0; end < BYTE; ) {
      const { runs } = this;
      const x = aTests ? runs[i + 1]! : a;
      const y = bTests ? runs[j + 1]! : b;
      const aEnd = aTests ? runs[i]! : BYTE;
      const bEnd = bTests ? runs[j]! : BYTE;
      // Where one side settles the result, the other's runs are passed over.
      end = x === EMPTY && operator !== OR ? aEnd : y === EMPTY && operator === AND ? bEnd : Math.min(aEnd, bEnd);
      if (end < BYTE && aTests) i = runAfter(runs, i, nodes[4 * a + END]!, end);
      if (end < BYTE && bTests) j = runAfter(runs, j, nodes[4 * b + END]!, end);
      this.add(start, end, operator === AND ? this.and(x, y) : operator === OR ? this.or(x, y) : this.minus(x, y));
    }
    return this.remember(operator, a, b, this.finish(start, level));
  }

  private entryOf(operator: number, a: number, b: number): number {
    return (mix(mix(operator, a), b) << 2) & (this.cache.length - 1);
  }

  private recall(operator: number, a: number, b: number): number {
    const { cache } = this;
    const entry = this.entryOf(operator, a, b);
    return cache[entry + 1] === a && cache[entry + 2] === b && cache[entry] === operator ? cache[entry + 3]! : -1;
  }

  private remember(operator: number, a: number, b: number, result: number): number {
    const { cache } = this;
    const entry = this.entryOf(operator, a, b);
    cache[entry] = operator;
    cache[entry + 1] = a;
    cache[entry + 2] = b;
    cache[entry + 3] = result;
    return result;
  }

  private create(level: number, hash: number, start: number, length: number): number {
    if (this.runsUsed + length > 4 * this.maxSize) throw this.tooLarge();
    if (this.freeList === 0 && this.used === this.buckets.length) this.grow();
    if (this.runsUsed + length > this.runs.length) this.runs = withRoom(this.runs, this.runsUsed + length);
    const { nodes, buckets, runs, draft, runsUsed } = this;
    const node = this.freeList || this.used++;
    if (node === this.freeList) this.freeList = nodes[4 * node + NEXT]!;
    for (let i = 0; i < length; i++) runs[runsUsed + i] = draft[start + i]!;
    this.runsUsed += length;
    nodes[4 * node + LEVEL] = level;
    nodes[4 * node + START] = runsUsed;
    nodes[4 * node + END] = runsUsed + length;
    nodes[4 * node + NEXT] = buckets[hash & (buckets.length - 1)]!;
    buckets[hash & (buckets.length - 1)] = node;
    this.byAge.push(node);
    return node;
  }

  private tooLarge(): LimitError {
    return new LimitError('diagram nodes', this.maxSize, '--max-nodes');
  }

  private grow(): void {
    const capacity = 2 * this.buckets.length;
    this.nodes = withRoom(this.nodes, 4 * capacity);
    this.buckets = new Int32Array(capacity);
    if (capacity <= LARGEST_CACHE) this.cache = new Int32Array(4 * capacity);
    this.relink();
  }

  /** Rebuilds the unique table and the free list from the nodes. */
  private relink(): void {
    const { nodes, buckets, runs } = this;
    buckets.fill(0);
    this.freeList = 0;
    for (let node = this.used - 1; node > FULL; node--) {
      const at = 4 * node;
      if (nodes[at + LEVEL] === FREED) {
        nodes[at + NEXT] = this.freeList;
        this.freeList = node;
      } else {
        const bucket = hashOf(nodes[at + LEVEL]!, runs, nodes[at + START]!, nodes[at + END]!) & (buckets.length - 1);
        nodes[at + NEXT] = buckets[bucket]!;
        buckets[bucket] = node;
      }
    }
  }
}
