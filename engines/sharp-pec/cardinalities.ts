import type { ChildIndex } from '../shared/lattice/child-index.js';
import type { ElementStore } from '../shared/lattice/element-store.js';
import { IntList, withRoom } from '../shared/tables/arrays.js';
import { ElementSizes, LIMB, LIMB_BITS } from './element-sizes.js';

/** The paper's Algorithm 3: a PEC's size is that of its element less those of all PECs below it. */
export class Cardinalities {
  /** For each node: the walk that last visited it, then its limbs. Side by side, as every visit needs both. */
  private records: Int32Array = new Int32Array(0);
  private modified: Uint8Array = new Uint8Array(64);
  private readonly stride: number;
  private readonly sizes: ElementSizes;
  private readonly sum: Float64Array;
  private readonly waiting = new IntList();
  private readonly level = new IntList();
  private readonly unseen = new IntList();
  private walk = 0;

  constructor(
    private readonly store: ElementStore,
    private readonly edges: ChildIndex,
  ) {
    this.sizes = new ElementSizes(store);
    this.stride = 1 + this.sizes.limbs;
    this.sum = new Float64Array(this.sizes.limbs);
  }

  markModified(node: number): void {
    if (node >= this.modified.length) this.modified = withRoom(this.modified, node + 1);
    if (this.modified[node] === 0) this.waiting.push(node);
    this.modified[node] = 1;
  }

  /** Recomputes every modified node, each after the modified nodes below it. */
  update(): void {
    const { waiting } = this;
    if (waiting.length === 0) return;
    this.records = withRoom(this.records, this.store.count * this.stride);
    while (waiting.length > 0) {
      const node = waiting.items[waiting.length - 1]!;
      if (this.modified[node] === 0 || this.tryToCompute(node)) waiting.length--;
    }
  }

  /**
   * Counts a new node at once. Its packets all come out of its parent's PEC, so one subtraction replaces the
   * paper's walk below the parent, which for the top is the whole lattice.
   */
  carveOut(node: number, parent: number): void {
    this.markModified(node);
    this.update();
    const { records, stride, sum } = this;
    for (let i = 1; i < stride; i++) sum[i - 1] = records[parent * stride + i]! - records[node * stride + i]!;
    this.storeSum(parent);
  }

  isZero(node: number): boolean {
    for (let i = 1; i < this.stride; i++) if (this.records[node * this.stride + i] !== 0) return false;
    return true;
  }

  get(node: number): bigint {
    let size = 0n;
    for (let i = this.stride - 1; i > 0; i--) {
      size = (size << BigInt(LIMB_BITS)) | BigInt(this.records[node * this.stride + i]!);
    }
    return size;
  }

  /**
   * False if modified nodes lie below: they are then waiting above this one. The walk goes a whole level at a time,
   * so that the processor can overlap its cache misses.
   */
  private tryToCompute(node: number): boolean {
    const { records, stride, sum, level, unseen, modified, waiting, edges } = this;
    const walk = ++this.walk;
    const waitingBefore = waiting.length;
    this.sizes.write(node, sum);
    unseen.length = 0;
    unseen.push(node);
    while (unseen.length > 0) {
      level.length = 0;
      for (let i = 0; i < unseen.length; i++) edges.collect(unseen.items[i]!, -1, level);
      unseen.length = 0;
      for (let i = 0; i < level.length; i++) {
        const below = level.items[i]!;
        if (records[below * stride] === walk) continue;
        records[below * stride] = walk;
        if (modified[below] === 1) waiting.push(below);
        else unseen.push(below);
        for (let limb = 1; limb < stride; limb++) sum[limb - 1]! -= records[below * stride + limb]!;
      }
      if (waiting.length > waitingBefore) return false;
    }
    this.storeSum(node);
    modified[node] = 0;
    return true;
  }

  private storeSum(node: number): void {
    for (let i = 1, carry = 0; i < this.stride; i++) {
      const limb = this.sum[i - 1]! + carry;
      carry = Math.floor(limb / LIMB);
      this.records[node * this.stride + i] = limb - carry * LIMB;
    }
  }
}
