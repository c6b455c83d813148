import type { Variant } from '../engine.js';
import type { ChildIndex } from '../shared/lattice/child-index.js';
import type { FullLattice } from '../shared/lattice/digest.js';
import { ElementSizes } from '../shared/lattice/element-sizes.js';
import type { ElementStore } from '../shared/lattice/element-store.js';
import { IntList, withRoom } from '../shared/tables/arrays.js';
import { fromLimbs, LIMB } from '../shared/tables/limbs.js';
import { RowTable } from '../shared/tables/row-table.js';

/** A node's record: the walk that last visited it, and its size. Side by side, as every visit needs both. */
const RECORD = 2;
const [VISITED_IN, SIZE] = [0, 1];
/** A size is `2 * id`, plus one if the node has children. */
const HAS_CHILDREN = 1;
const MODIFIED = -1;
const ZERO = 0;

/**
 * The paper's Algorithm 3: a PEC's size is that of its element less those of all PECs below it. Few sizes are distinct,
 * so each has an id. As printed, a walk subtracts the size of each node that it meets. The tuned one only counts how often
 * it meets each size.
 */
export class Cardinalities {
  private records: Int32Array = new Int32Array(64);
  private readonly distinct: RowTable;
  private readonly sizes: ElementSizes;
  private readonly sum: Float64Array;
  private readonly limbs: Int32Array;
  private timesMet: Int32Array = new Int32Array(64);
  private readonly met = new IntList();
  private readonly waiting = new IntList();
  private readonly level = new IntList();
  private readonly unseen = new IntList();
  private walk = 0;
  private readonly asPrinted: boolean;

  constructor(
    private readonly store: ElementStore,
    private readonly edges: ChildIndex,
    variant: Variant = 'tuned',
  ) {
    this.asPrinted = variant === 'plain';
    this.sizes = new ElementSizes(store.packing);
    this.sum = new Float64Array(this.sizes.limbs);
    this.limbs = new Int32Array(this.sizes.limbs);
    this.distinct = new RowTable(this.sizes.limbs);
    this.distinct.intern(this.limbs);
  }

  markModified(node: number): void {
    if (RECORD * node >= this.records.length) this.records = withRoom(this.records, RECORD * (node + 1));
    if (this.records[RECORD * node + SIZE] !== MODIFIED) this.waiting.push(node);
    this.records[RECORD * node + SIZE] = MODIFIED;
  }

  /** Recomputes every modified node, each after the modified nodes below it. */
  update(): void {
    const { waiting, records } = this;
    while (waiting.length > 0) {
      const node = waiting.items[waiting.length - 1]!;
      if (records[RECORD * node + SIZE] !== MODIFIED) waiting.length--;
      else if (this.asPrinted) this.computeAsPrinted(node);
      else this.tryToCompute(node);
    }
  }

  /**
   * Counts a new node at once. Its packets all come out of its parent's PEC, so one subtraction replaces the
   * paper's walk below the parent, which for the top is the whole lattice.
   */
  carveOut(node: number, parent: number): void {
    this.markModified(node);
    this.update();
    this.sum.fill(0);
    this.subtract(this.idOf(parent), -1);
    this.subtract(this.idOf(node), 1);
    this.storeSum(parent, HAS_CHILDREN);
  }

  /** Gives a node's packets back to its only parent. All counts must be up to date. */
  giveBack(node: number, parent: number): void {
    this.sum.fill(0);
    this.subtract(this.idOf(parent), -1);
    this.subtract(this.idOf(node), -1);
    this.storeSum(parent, HAS_CHILDREN);
  }

  renumber(from: number, to: number): void {
    this.records.copyWithin(RECORD * to, RECORD * from, RECORD * (from + 1));
  }

  isZero(node: number): boolean {
    return this.idOf(node) === ZERO;
  }

  get(node: number): bigint {
    return this.sizeWithId(this.idOf(node));
  }

  all(): Pick<FullLattice, 'cardinalityIds' | 'cardinalities'> {
    const cardinalityIds = new Int32Array(this.store.count);
    for (let node = 0; node < cardinalityIds.length; node++) cardinalityIds[node] = this.idOf(node);
    return {
      cardinalityIds,
      cardinalities: Array.from({ length: this.distinct.count }, (_, id) => this.sizeWithId(id)),
    };
  }

  private idOf(node: number): number {
    return this.records[RECORD * node + SIZE]! >> 1;
  }

  private sizeWithId(id: number): bigint {
    const { rows, width } = this.distinct;
    return fromLimbs(rows.subarray(id * width, (id + 1) * width));
  }

  /**
   * Where the printed algorithm calls itself for a modified child, that child is put to wait above this node, since a lattice
   * can be as deep as its input is long.
   */
  private computeAsPrinted(node: number): void {
    const { records, level: children, unseen: queue, waiting, edges } = this;
    const walk = ++this.walk;
    const waitingBefore = waiting.length;
    queue.length = 0;
    queue.push(node);
    this.startSum(node);
    for (let next = 0; next < queue.length && waiting.length === waitingBefore; next++) {
      children.length = 0;
      edges.collect(queue.items[next]!, -1, children);
      for (let i = 0; i < children.length; i++) {
        const child = children.items[i]!;
        if (records[RECORD * child + VISITED_IN] === walk) continue;
        records[RECORD * child + VISITED_IN] = walk;
        if (records[RECORD * child + SIZE] === MODIFIED) waiting.push(child);
        else this.subtract(this.idOf(child), 1);
        queue.push(child);
      }
    }
    if (waiting.length === waitingBefore) this.storeSum(node, queue.length > 1 ? HAS_CHILDREN : 0);
  }

  /**
   * It gives up if modified nodes lie below, which then wait above this one. The walk goes a whole level at a time,
   * so that the processor can overlap its cache misses.
   */
  private tryToCompute(node: number): void {
    const { records, level, unseen, waiting, edges, timesMet, met } = this;
    const walk = ++this.walk;
    const waitingBefore = waiting.length;
    unseen.length = met.length = 0;
    unseen.push(node);
    while (unseen.length > 0 && waiting.length === waitingBefore) {
      level.length = 0;
      for (let i = 0; i < unseen.length; i++) edges.collect(unseen.items[i]!, -1, level);
      unseen.length = 0;
      for (let i = 0; i < level.length; i++) {
        const below = level.items[i]!;
        if (records[RECORD * below + VISITED_IN] === walk) continue;
        records[RECORD * below + VISITED_IN] = walk;
        const size = records[RECORD * below + SIZE]!;
        if (size === MODIFIED) {
          waiting.push(below);
          continue;
        }
        if (size & HAS_CHILDREN) unseen.push(below);
        if (timesMet[size >> 1]!++ === 0) met.push(size >> 1);
      }
    }
    const isComplete = waiting.length === waitingBefore;
    if (isComplete) this.startSum(node);
    for (let i = 0; i < met.length; i++) {
      const id = met.items[i]!;
      if (isComplete) this.subtract(id, timesMet[id]!);
      timesMet[id] = 0;
    }
    if (isComplete) this.storeSum(node, met.length > 0 ? HAS_CHILDREN : 0);
  }

  private subtract(id: number, times: number): void {
    const { rows, width } = this.distinct;
    for (let limb = 0; limb < width; limb++) this.sum[limb]! -= times * rows[id * width + limb]!;
  }

  private startSum(node: number): void {
    const { sum } = this;
    for (let i = 0; i < sum.length; i++) sum[i] = 0;
    this.sizes.write(this.store.table.rows, node, sum, 0);
  }

  private storeSum(node: number, hasChildren: number): void {
    const { sum, limbs } = this;
    for (let i = 0, carry = 0; i < limbs.length; i++) {
      const limb = sum[i]! + carry;
      carry = Math.floor(limb / LIMB);
      limbs[i] = limb - carry * LIMB;
    }
    const id = this.distinct.intern(limbs);
    if (id >= this.timesMet.length) this.timesMet = withRoom(this.timesMet, id + 1);
    this.records[RECORD * node + SIZE] = 2 * id + hasChildren;
  }
}
