// The tree of prefixes as a Patricia trie: a binary trie in which every node is a prefix or a fork. A fork is no class of
// its own. Each node knows how many addresses the prefixes at or below it span, which tells at once if a class is empty.
import { PREFIX_SIZES } from '../replayer.js';
import type { PrefixClasses } from '../shared/replay/prefix-classes.js';
import { NONE, ROOT } from '../shared/replay/prefix-classes.js';
import { IntList, withRoom } from '../shared/tables/arrays.js';

/** A node's record. Its children come first, by their next bit, and 0 is none. A fork's class is NONE. */
const RECORD = 8;
const [ADDRESS, LENGTH, PARENT, CLASS, SPAN] = [2, 3, 4, 5, 6];

const bitAt = (address: number, position: number): number => (address << position) >>> 31;

export class PatriciaClasses implements PrefixClasses {
  private nodes: Int32Array = new Int32Array(64 * RECORD);
  private used = 1;
  private readonly nodeOfClass = new IntList();
  private readonly freeNodes = new IntList();
  private readonly freeClasses = new IntList();
  /** Updates often come in runs for one prefix, so a search first tries where the last one ended. */
  private last = ROOT;

  constructor() {
    this.nodeOfClass.push(ROOT);
  }

  classOf(address: number, length: number): number {
    let node = this.holds(this.last, address, length) ? this.last : ROOT;
    while (this.nodes[RECORD * node + LENGTH]! < length) {
      const child = this.nodes[RECORD * node + bitAt(address, this.nodes[RECORD * node + LENGTH]!)]!;
      node = child !== 0 && this.holds(child, address, length) ? child : this.branchOff(node, child, address, length);
    }
    this.last = node;
    if (this.nodes[RECORD * node + CLASS] === NONE) this.makeClass(node);
    return this.nodes[RECORD * node + CLASS]!;
  }

  remove(own: number): void {
    let node = this.nodeOfClass.items[own]!;
    const { nodes } = this;
    this.freeClasses.push(own);
    nodes[RECORD * node + CLASS] = NONE;
    // A node that is neither a class nor a fork gives way to its child, if it has one.
    while (nodes[RECORD * node + CLASS] === NONE && (nodes[RECORD * node] === 0 || nodes[RECORD * node + 1] === 0)) {
      const parent = nodes[RECORD * node + PARENT]!;
      const child = nodes[RECORD * node]! | nodes[RECORD * node + 1]!;
      nodes[RECORD * parent + (nodes[RECORD * parent] === node ? 0 : 1)] = child;
      if (child !== 0) nodes[RECORD * child + PARENT] = parent;
      this.freeNodes.push(node);
      node = parent;
    }
    this.last = node;
    this.addUpSpans(node);
  }

  parent(own: number): number {
    const { nodes } = this;
    let node = nodes[RECORD * this.nodeOfClass.items[own]! + PARENT]!;
    while (nodes[RECORD * node + CLASS] === NONE) node = nodes[RECORD * node + PARENT]!;
    return nodes[RECORD * node + CLASS]!;
  }

  pushChildren(own: number, out: IntList): void {
    this.pushBelow(this.nodeOfClass.items[own]!, out);
  }

  /** Only the children that overlap this prefix. */
  pushOverlapping(own: number, address: number, length: number, out: IntList): void {
    const { nodes } = this;
    let node = this.nodeOfClass.items[own]!;
    while (nodes[RECORD * node + LENGTH]! < length) {
      node = nodes[RECORD * node + bitAt(address, nodes[RECORD * node + LENGTH]!)]!;
      const shared = Math.clz32(nodes[RECORD * node + ADDRESS]! ^ address);
      if (node === 0 || shared < Math.min(length, nodes[RECORD * node + LENGTH]!)) return;
      if (nodes[RECORD * node + CLASS] !== NONE) return void out.push(nodes[RECORD * node + CLASS]!);
    }
    this.pushBelow(node, out);
  }

  size(own: number): number {
    return PREFIX_SIZES[this.length(own)]! - this.spanBelow(this.nodeOfClass.items[own]!);
  }

  isEmpty(own: number): boolean {
    return this.size(own) === 0;
  }

  address(own: number): number {
    return this.nodes[RECORD * this.nodeOfClass.items[own]! + ADDRESS]! >>> 0;
  }

  length(own: number): number {
    return this.nodes[RECORD * this.nodeOfClass.items[own]! + LENGTH]!;
  }

  private holds(node: number, address: number, length: number): boolean {
    const own = this.nodes[RECORD * node + LENGTH]!;
    return own <= length && Math.clz32(this.nodes[RECORD * node + ADDRESS]! ^ address) >= own;
  }

  /** Puts a node between `parent` and `child`, where the prefix ends or leaves the child's way. */
  private branchOff(parent: number, child: number, address: number, length: number): number {
    const node = this.freeNodes.length > 0 ? this.freeNodes.pop() : this.used++;
    if (RECORD * this.used > this.nodes.length) this.nodes = withRoom(this.nodes, RECORD * this.used);
    const { nodes } = this;
    const shared = child === 0 ? length : Math.min(length, Math.clz32(nodes[RECORD * child + ADDRESS]! ^ address));
    nodes[RECORD * node] = nodes[RECORD * node + 1] = 0;
    nodes[RECORD * node + ADDRESS] = address & (-1 << (32 - shared));
    nodes[RECORD * node + LENGTH] = shared;
    nodes[RECORD * node + PARENT] = parent;
    nodes[RECORD * node + CLASS] = NONE;
    nodes[RECORD * parent + bitAt(address, nodes[RECORD * parent + LENGTH]!)] = node;
    if (child !== 0) {
      nodes[RECORD * node + bitAt(nodes[RECORD * child + ADDRESS]!, shared)] = child;
      nodes[RECORD * child + PARENT] = node;
    }
    return node;
  }

  private makeClass(node: number): void {
    const { nodes, nodeOfClass, freeClasses } = this;
    const own = freeClasses.length > 0 ? freeClasses.pop() : nodeOfClass.length;
    if (own === nodeOfClass.length) nodeOfClass.push(node);
    else nodeOfClass.items[own] = node;
    nodes[RECORD * node + CLASS] = own;
    nodes[RECORD * node + SPAN] = PREFIX_SIZES[nodes[RECORD * node + LENGTH]!]!;
    this.addUpSpans(nodes[RECORD * node + PARENT]!);
  }

  /** A class spans its whole prefix, so a change goes no further up than the forks. */
  private addUpSpans(from: number): void {
    const { nodes } = this;
    for (let node = from; nodes[RECORD * node + CLASS] === NONE; node = nodes[RECORD * node + PARENT]!)
      nodes[RECORD * node + SPAN] = this.spanBelow(node);
  }

  /** The root's own span is 0, which suits its number's other use as "no child". */
  private spanBelow(node: number): number {
    const { nodes } = this;
    return (
      (nodes[RECORD * nodes[RECORD * node]! + SPAN]! >>> 0) + (nodes[RECORD * nodes[RECORD * node + 1]! + SPAN]! >>> 0)
    );
  }

  private pushBelow(node: number, out: IntList): void {
    const { nodes } = this;
    for (let bit = 0; bit < 2; bit++) {
      const child = nodes[RECORD * node + bit]!;
      if (child === 0) continue;
      if (nodes[RECORD * child + CLASS] === NONE) this.pushBelow(child, out);
      else out.push(nodes[RECORD * child + CLASS]!);
    }
  }
}
