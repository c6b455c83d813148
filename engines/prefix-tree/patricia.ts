// The tree of prefixes as a Patricia trie: a binary trie in which every node is a prefix or a fork. A prefix's node is its
// class. Each node knows how many addresses the prefixes at or below it span, which tells at once if a class is empty.
import { PREFIX_SIZES } from '../replayer.js';
import type { PrefixTree } from '../shared/replay/prefix-classes.js';
import { ROOT } from '../shared/replay/prefix-classes.js';
import { IntList, mixBits, withRoom } from '../shared/tables/arrays.js';

/** A node's record. Its children come first, by their next bit, and 0 is none. A fork has no uses. */
const RECORD = 8;
const ADDRESS = 2;
const LENGTH = 3;
const PARENT = 4;
const USES = 5;
/** For a class, the class around it, which may be many forks up. */
const AROUND = 6;
const GROUP = 7;

const bitAt = (address: number, position: number): number => (address << position) >>> 31;

export class PatriciaClasses implements PrefixTree {
  private nodes: Int32Array = new Int32Array(64 * RECORD);
  /** By node. Most updates need no span, so it is not in the record. */
  private spans: Int32Array = new Int32Array(64);
  private readonly children = new IntList();
  private used = 1;
  private readonly free = new IntList();
  /** By a hash of the prefix, the node that was last found there. Most updates are for a known prefix, and need no walk. */
  private recent = new Int32Array(256);

  constructor() {
    this.nodes[USES] = 1;
  }

  /** The class of a prefix that is in use, or else perhaps ROOT. */
  recall(address: number, length: number): number {
    const node = this.recent[this.slotOf(address, length)]!;
    const { nodes } = this;
    const isIt = nodes[RECORD * node + ADDRESS] === (address | 0) && nodes[RECORD * node + LENGTH] === length;
    return isIt && nodes[RECORD * node + USES] !== 0 ? node : ROOT;
  }

  /** The prefix's node, which is made if need be. It must then be given a use. */
  find(address: number, length: number): number {
    let node = ROOT;
    while (this.nodes[RECORD * node + LENGTH]! < length) {
      const child = this.nodes[RECORD * node + bitAt(address, this.nodes[RECORD * node + LENGTH]!)]!;
      node = child !== 0 && this.holds(child, address, length) ? child : this.branchOff(node, child, address, length);
    }
    this.recent[this.slotOf(address, length)] = node;
    return node;
  }

  /** True for the first use, which makes the node a class. */
  addUse(node: number): boolean {
    if (this.nodes[RECORD * node + USES]!++ > 0) return false;
    this.makeClass(node);
    return true;
  }

  /** True for the last use, after which the class must be removed. */
  dropUse(classId: number): boolean {
    return --this.nodes[RECORD * classId + USES]! === 0;
  }

  /** A node that is neither a class nor a fork gives way to its child, if it has one. */
  remove(classId: number): void {
    const { nodes } = this;
    this.handChildren(classId, this.parent(classId));
    let node = classId;
    while (nodes[RECORD * node + USES] === 0 && (nodes[RECORD * node] === 0 || nodes[RECORD * node + 1] === 0)) {
      const parent = nodes[RECORD * node + PARENT]!;
      const child = nodes[RECORD * node]! | nodes[RECORD * node + 1]!;
      nodes[RECORD * parent + (nodes[RECORD * parent] === node ? 0 : 1)] = child;
      if (child !== 0) nodes[RECORD * child + PARENT] = parent;
      this.free.push(node);
      node = parent;
    }
    this.addUpSpans(node);
  }

  group(classId: number): number {
    return this.nodes[RECORD * classId + GROUP]!;
  }

  setGroup(classId: number, group: number): void {
    this.nodes[RECORD * classId + GROUP] = group;
  }

  parent(classId: number): number {
    return this.nodes[RECORD * classId + AROUND]!;
  }

  hasChildren(classId: number): boolean {
    return (this.nodes[RECORD * classId]! | this.nodes[RECORD * classId + 1]!) !== 0;
  }

  pushChildren(node: number, out: IntList): void {
    const { nodes } = this;
    for (let bit = 0; bit < 2; bit++) {
      const child = nodes[RECORD * node + bit]!;
      if (child === 0) continue;
      if (nodes[RECORD * child + USES] === 0) this.pushChildren(child, out);
      else out.push(child);
    }
  }

  /** Only the children that overlap this prefix. */
  pushOverlapping(classId: number, address: number, length: number, out: IntList): void {
    const { nodes } = this;
    let node = classId;
    while (nodes[RECORD * node + LENGTH]! < length) {
      node = nodes[RECORD * node + bitAt(address, nodes[RECORD * node + LENGTH]!)]!;
      const shared = Math.clz32(nodes[RECORD * node + ADDRESS]! ^ address);
      if (node === 0 || shared < Math.min(length, nodes[RECORD * node + LENGTH]!)) return;
      if (nodes[RECORD * node + USES] !== 0) return void out.push(node);
    }
    this.pushChildren(node, out);
  }

  size(classId: number): number {
    return PREFIX_SIZES[this.length(classId)]! - this.spanBelow(classId);
  }

  address(classId: number): number {
    return this.nodes[RECORD * classId + ADDRESS]! >>> 0;
  }

  length(classId: number): number {
    return this.nodes[RECORD * classId + LENGTH]!;
  }

  private slotOf(address: number, length: number): number {
    return mixBits(address ^ length) >>> (Math.clz32(this.recent.length) + 1);
  }

  private holds(node: number, address: number, length: number): boolean {
    const fixed = this.nodes[RECORD * node + LENGTH]!;
    return fixed <= length && Math.clz32(this.nodes[RECORD * node + ADDRESS]! ^ address) >= fixed;
  }

  /** Puts a node between `parent` and `child`, where the prefix ends or leaves the child's way. */
  private branchOff(parent: number, child: number, address: number, length: number): number {
    const node = this.free.length > 0 ? this.free.pop() : this.used++;
    if (RECORD * this.used > this.nodes.length) {
      this.nodes = withRoom(this.nodes, RECORD * this.used);
      this.spans = withRoom(this.spans, this.nodes.length / RECORD);
      this.recent = new Int32Array(2 * this.recent.length);
    }
    const { nodes } = this;
    const shared = child === 0 ? length : Math.min(length, Math.clz32(nodes[RECORD * child + ADDRESS]! ^ address));
    nodes[RECORD * node] = nodes[RECORD * node + 1] = 0;
    nodes[RECORD * node + ADDRESS] = address & (-1 << (32 - shared));
    nodes[RECORD * node + LENGTH] = shared;
    nodes[RECORD * node + PARENT] = parent;
    nodes[RECORD * parent + bitAt(address, nodes[RECORD * parent + LENGTH]!)] = node;
    if (child !== 0) {
      nodes[RECORD * node + bitAt(nodes[RECORD * child + ADDRESS]!, shared)] = child;
      nodes[RECORD * child + PARENT] = node;
    }
    return node;
  }

  private makeClass(node: number): void {
    const { nodes } = this;
    this.spans[node] = PREFIX_SIZES[nodes[RECORD * node + LENGTH]!]!;
    nodes[RECORD * node + AROUND] = this.addUpSpans(nodes[RECORD * node + PARENT]!);
    this.handChildren(node, node);
  }

  private handChildren(node: number, parent: number): void {
    const { children, nodes } = this;
    for (this.pushChildren(node, children); children.length > 0; ) nodes[RECORD * children.pop() + AROUND] = parent;
  }

  /** A class spans its whole prefix, so a change goes no further up than the forks. Returns the class above those. */
  private addUpSpans(from: number): number {
    const { nodes } = this;
    let node = from;
    for (; nodes[RECORD * node + USES] === 0; node = nodes[RECORD * node + PARENT]!)
      this.spans[node] = this.spanBelow(node);
    return node;
  }

  /** The root's own span is 0, which suits its number's other use as "no child". */
  private spanBelow(node: number): number {
    const { nodes, spans } = this;
    return (spans[nodes[RECORD * node]!]! >>> 0) + (spans[nodes[RECORD * node + 1]!]! >>> 0);
  }
}
