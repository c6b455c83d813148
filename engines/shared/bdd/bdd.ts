import { LimitError } from '../elements/limit-error.js';
import { IntList } from '../tables/arrays.js';

export const FALSE = 0;
export const TRUE = 1;

/** Terminals sort after every variable. */
const TERMINAL = 0x7fffffff;
const FREED = -1;
const [VARIABLE, LOW, HIGH, NEXT] = [0, 1, 2, 3];
const [AND, OR, MINUS, OVERLAP] = [1, 2, 3, 4];
const FIRST_CAPACITY = 1 << 12;
const LARGEST_CACHE = 1 << 18;
/** Collecting sooner would keep emptying the operation cache for little gain. */
const FIRST_COLLECTION = 1 << 16;

function hash(a: number, b: number, c: number): number {
  const mixed = Math.imul(Math.imul(b, 0x9e3779b1) + c, 0x85ebca6b) + Math.imul(a, 0xc2b2ae35);
  return mixed ^ (mixed >>> 15);
}

/** Reduced ordered binary decision diagrams. A function is a node id, and equal functions have equal ids. */
export class Bdd {
  /** Nodes in use, garbage included. */
  size = 2;
  private nodes = new Int32Array(4 * FIRST_CAPACITY);
  private buckets = new Int32Array(FIRST_CAPACITY);
  private cache = new Int32Array(4 * FIRST_CAPACITY);
  private used = 2;
  private freeList = 0;
  private collectAt = FIRST_COLLECTION;

  constructor(private readonly maxNodes = Infinity) {
    this.nodes[4 * FALSE] = this.nodes[4 * TRUE] = TERMINAL;
  }

  variable(node: number): number {
    return this.nodes[4 * node + VARIABLE]!;
  }

  low(node: number): number {
    return this.nodes[4 * node + LOW]!;
  }

  high(node: number): number {
    return this.nodes[4 * node + HIGH]!;
  }

  /** "If `variable` then `high` else `low`", where both test only later variables. */
  node(variable: number, low: number, high: number): number {
    if (low === high) return low;
    const { nodes, buckets } = this;
    const bucket = hash(variable, low, high) & (buckets.length - 1);
    for (let node = buckets[bucket]!; node !== 0; node = nodes[4 * node + NEXT]!) {
      const at = 4 * node;
      if (nodes[at + LOW] === low && nodes[at + HIGH] === high && nodes[at + VARIABLE] === variable) return node;
    }
    let node = this.freeList;
    if (node !== 0) {
      this.freeList = nodes[4 * node + NEXT]!;
    } else if (this.used < buckets.length) {
      node = this.used++;
    } else {
      this.grow();
      return this.node(variable, low, high);
    }
    if (++this.size > this.maxNodes) throw new LimitError('BDD nodes', this.maxNodes, '--max-nodes');
    nodes[4 * node + VARIABLE] = variable;
    nodes[4 * node + LOW] = low;
    nodes[4 * node + HIGH] = high;
    nodes[4 * node + NEXT] = buckets[bucket]!;
    buckets[bucket] = node;
    return node;
  }

  and(a: number, b: number): number {
    return this.apply(AND, a, b);
  }

  or(a: number, b: number): number {
    return this.apply(OR, a, b);
  }

  minus(a: number, b: number): number {
    return this.apply(MINUS, a, b);
  }

  /** Whether `a and b` is satisfiable, without building it. */
  overlaps(a: number, b: number): boolean {
    if (a === FALSE || b === FALSE) return false;
    if (a === TRUE || b === TRUE || a === b) return true;
    const { nodes, cache } = this;
    const entry = (hash(OVERLAP, a, b) << 2) & (cache.length - 1);
    if (cache[entry] === OVERLAP && cache[entry + 1] === a && cache[entry + 2] === b) return cache[entry + 3] === TRUE;
    const aFirst = nodes[4 * a]! <= nodes[4 * b]!;
    const bFirst = nodes[4 * b]! <= nodes[4 * a]!;
    const result =
      this.overlaps(aFirst ? nodes[4 * a + LOW]! : a, bFirst ? nodes[4 * b + LOW]! : b) ||
      this.overlaps(aFirst ? nodes[4 * a + HIGH]! : a, bFirst ? nodes[4 * b + HIGH]! : b);
    this.remember(entry, OVERLAP, a, b, result ? TRUE : FALSE);
    return result;
  }

  /** The assignments to variables 0 to `variables` - 1 that satisfy a function of them. */
  count(root: number, variables: number): bigint {
    const counts = new Map([
      [FALSE, 0n],
      [TRUE, 1n],
    ]);
    const from = (variable: number, node: number): bigint => {
      const own = Math.min(this.variable(node), variables);
      if (!counts.has(node)) counts.set(node, from(own + 1, this.low(node)) + from(own + 1, this.high(node)));
      return counts.get(node)! << BigInt(own - variable);
    };
    return from(0, root);
  }

  get wantsCollection(): boolean {
    return this.size >= this.collectAt;
  }

  /** Frees every node that the roots do not reach. The ids of the others stay. */
  collect(...rootLists: Iterable<number>[]): void {
    const { nodes } = this;
    const live = new Uint8Array(this.used);
    const pending = new IntList();
    live[FALSE] = live[TRUE] = 1;
    for (const roots of rootLists) for (const root of roots) pending.push(root);
    while (pending.length > 0) {
      for (let node = pending.pop(); live[node] === 0; node = nodes[4 * node + LOW]!) {
        live[node] = 1;
        pending.push(nodes[4 * node + HIGH]!);
      }
    }
    for (let node = 2; node < this.used; node++) if (live[node] === 0) nodes[4 * node + VARIABLE] = FREED;
    this.relink();
    this.cache.fill(0);
    this.collectAt = Math.max(FIRST_COLLECTION, 2 * this.size, Math.floor(0.9 * this.buckets.length));
  }

  private apply(operator: number, a: number, b: number): number {
    if (operator === AND) {
      if (a === FALSE || b === TRUE || a === b) return a;
      if (b === FALSE || a === TRUE) return b;
    } else if (operator === MINUS) {
      if (a === FALSE || b === TRUE || a === b) return FALSE;
      if (b === FALSE) return a;
    } else {
      if (a === TRUE || b === FALSE || a === b) return a;
      if (b === TRUE || a === FALSE) return b;
    }
    const { nodes, cache } = this;
    const entry = (hash(operator, a, b) << 2) & (cache.length - 1);
    if (cache[entry + 1] === a && cache[entry + 2] === b && cache[entry] === operator) return cache[entry + 3]!;
    const variable = Math.min(nodes[4 * a]!, nodes[4 * b]!);
    const aFirst = nodes[4 * a] === variable;
    const bFirst = nodes[4 * b] === variable;
    const aLow = aFirst ? nodes[4 * a + LOW]! : a;
    const aHigh = aFirst ? nodes[4 * a + HIGH]! : a;
    const low = this.apply(operator, aLow, bFirst ? nodes[4 * b + LOW]! : b);
    const high = this.apply(operator, aHigh, bFirst ? nodes[4 * b + HIGH]! : b);
    const result = aFirst && low === aLow && high === aHigh ? a : this.node(variable, low, high);
    this.remember(entry, operator, a, b, result);
    return result;
  }

  private remember(entry: number, operator: number, a: number, b: number, result: number): void {
    const { cache } = this;
    cache[entry] = operator;
    cache[entry + 1] = a;
    cache[entry + 2] = b;
    cache[entry + 3] = result;
  }

  private grow(): void {
    const capacity = 2 * this.buckets.length;
    const nodes = new Int32Array(4 * capacity);
    nodes.set(this.nodes);
    this.nodes = nodes;
    this.buckets = new Int32Array(capacity);
    if (capacity <= LARGEST_CACHE) this.cache = new Int32Array(4 * capacity);
    this.relink();
  }

  /** Rebuilds the unique table and the free list from the nodes. */
  private relink(): void {
    const { nodes, buckets } = this;
    buckets.fill(0);
    this.freeList = 0;
    this.size = 2;
    for (let node = this.used - 1; node > TRUE; node--) {
      const at = 4 * node;
      if (nodes[at + VARIABLE] === FREED) {
        nodes[at + NEXT] = this.freeList;
        this.freeList = node;
      } else {
        const bucket = hash(nodes[at + VARIABLE]!, nodes[at + LOW]!, nodes[at + HIGH]!) & (buckets.length - 1);
        nodes[at + NEXT] = buckets[bucket]!;
        buckets[bucket] = node;
        this.size++;
      }
    }
  }
}
