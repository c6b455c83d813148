import { IntList } from '../tables/arrays.js';

/** A node's record: its two children, where 0 is none, and how many items are at it or below. */
const [RECORD, COUNT] = [3, 2];
const EMPTY: readonly never[] = [];

/** A binary trie with a list of items at each prefix. Node 0 is the root, and branches without items are passed by. */
export class PrefixTrie<T extends { readonly id: number }> {
  private readonly nodes = new IntList();
  private readonly lists: (T[] | undefined)[] = [];

  constructor() {
    this.addNode();
  }

  /** 0 if there is nothing on that side. */
  child(node: number, bit: number): number {
    const { items } = this.nodes;
    const child = items[RECORD * node + bit]!;
    return items[RECORD * child + COUNT] === 0 ? 0 : child;
  }

  itemsAt(node: number): readonly T[] {
    return this.lists[node] ?? EMPTY;
  }

  add(address: number, length: number, item: T): void {
    const node = this.descend(address, length, 1);
    this.lists[node] ??= [];
    this.lists[node].push(item);
  }

  remove(address: number, length: number, id: number): T {
    const list = this.lists[this.descend(address, length, -1)]!;
    return list.splice(
      list.findIndex((item) => item.id === id),
      1,
    )[0]!;
  }

  /** The items whose prefixes hold this one or lie inside it. */
  overlapping(address: number, length: number): T[] {
    const found: T[] = [];
    const collect = (node: number, depth: number): void => {
      for (const item of this.itemsAt(node)) found.push(item);
      for (let bit = 0; bit < 2; bit++) {
        const child = depth >= length || bit === (address << depth) >>> 31 ? this.child(node, bit) : 0;
        if (child !== 0) collect(child, depth + 1);
      }
    };
    collect(0, 0);
    return found;
  }

  private descend(address: number, length: number, change: number): number {
    const { nodes } = this;
    let node = 0;
    for (let depth = 0; depth < length; depth++) {
      const branch = RECORD * node + ((address << depth) >>> 31);
      node = nodes.items[branch] || this.addNode();
      nodes.items[branch] = node;
      nodes.items[RECORD * node + COUNT]! += change;
    }
    return node;
  }

  private addNode(): number {
    for (let i = 0; i < RECORD; i++) this.nodes.push(0);
    return this.lists.push(undefined) - 1;
  }
}
