import { type Bound, boundsReader } from '../shared/elements/bounds.js';
import { compareBigints, rankAmong } from '../shared/elements/intervals.js';
import type { MatchSet } from '../shared/elements/match-set.js';
import { MASK, readBits, VALUE } from '../shared/elements/packing.js';
import { IntList } from '../shared/tables/arrays.js';

const [ZERO, ONE, LEAF] = [0, 1, 2];

/**
 * Veriflow's trie for one field: binary tries over the field's prefixes, one for each leaf of the field before. A
 * leaf is where a prefix ends, and names the trie of its rules in the next field.
 */
export class TrieLevel {
  /** Every bound of a prefix, with those of the whole field, ascending. Leaves refer to them by rank. */
  readonly bounds: Bound[];
  readonly leafLow: Int32Array;
  readonly leafHigh: Int32Array;
  /** Each trie's leaves, as a linked list that ends in -1: enumeration need not walk the branches again. */
  readonly firstLeaf: Int32Array;
  readonly nextLeaf = new IntList();
  private readonly nodes = new IntList();

  /** `trieOf` holds each rule's trie, and is left holding its leaf. */
  constructor(matches: MatchSet, field: number, trieOf: Int32Array, tries: number) {
    const { width, positions } = matches.newPacking();
    const { bits } = matches.layout[field]!;
    const boundsOf = boundsReader(matches, field);
    const leafBounds: Bound[] = [];
    this.firstLeaf = new Int32Array(tries).fill(-1);
    for (let trie = 0; trie < tries; trie++) this.addNode();
    for (let rule = 0; rule < matches.count; rule++) {
      const trie = trieOf[rule]!;
      const node = this.descend(trie, matches.packed.rows, rule * width, positions[field]!, bits);
      if (this.nodes.items[3 * node + LEAF]! < 0) {
        this.nodes.items[3 * node + LEAF] = this.nextLeaf.length;
        this.nextLeaf.push(this.firstLeaf[trie]!);
        this.firstLeaf[trie] = this.nextLeaf.length - 1;
        leafBounds.push(...boundsOf(rule));
      }
      trieOf[rule] = this.nodes.items[3 * node + LEAF]!;
    }
    const sorted: Bound[] =
      bits <= 32
        ? Array.from(new Float64Array([0, 2 ** bits].concat(leafBounds as number[])).sort())
        : [0n, 1n << BigInt(bits)].concat(leafBounds as bigint[]).sort(compareBigints);
    this.bounds = sorted.filter((bound, i) => i === 0 || bound !== sorted[i - 1]);
    this.leafLow = new Int32Array(this.leaves).map((_, leaf) => rankAmong(this.bounds, leafBounds[2 * leaf]!));
    this.leafHigh = new Int32Array(this.leaves).map((_, leaf) => rankAmong(this.bounds, leafBounds[2 * leaf + 1]!));
  }

  get leaves(): number {
    return this.nextLeaf.length;
  }

  private descend(root: number, rows: Int32Array, start: number, position: number, bits: number): number {
    let node = root;
    for (let at = position; at < position + bits && readBits(rows, start + MASK, at, 1) !== 0; at++) {
      const branch = 3 * node + (readBits(rows, start + VALUE, at, 1) === 0 ? ZERO : ONE);
      node = this.nodes.items[branch]!;
      if (node < 0) {
        node = this.addNode();
        this.nodes.items[branch] = node;
      }
    }
    return node;
  }

  private addNode(): number {
    for (let slot = ZERO; slot <= LEAF; slot++) this.nodes.push(-1);
    return this.nodes.length / 3 - 1;
  }
}
