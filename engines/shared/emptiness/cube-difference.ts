import { NO_VALUE } from '../elements/interval-table.js';
import type { Elements } from '../elements/packing.js';
import { MASK, VALUE } from '../elements/packing.js';
import { IntList, popcount } from '../tables/arrays.js';
import type { EmptinessCheck } from './check.js';

/**
 * Subtracts the children from the node as cubes, lazily and depth first: one piece that no child touches is a witness.
 * A piece on the stack is its row, then the span of `lists` with the children that may still touch it.
 */
export class CubeDifference implements EmptinessCheck {
  /** How often a piece has been held against a child, since `begin`. */
  tests = 0;
  private readonly pieces = new IntList();
  private readonly lists = new IntList();
  private readonly piece: Int32Array;

  constructor(private readonly elements: Elements) {
    this.piece = new Int32Array(elements.packing.width);
  }

  isEmpty(node: number, children: IntList): boolean {
    this.begin(this.elements.rows, node * this.piece.length, children);
    return this.advanceTo(Infinity)!;
  }

  /** The element need not be one of ours, and the children need only overlap it. */
  begin(rows: Int32Array, rowStart: number, children: IntList): void {
    const { pieces, lists, piece } = this;
    pieces.length = lists.length = this.tests = 0;
    lists.append(children.items, 0, children.length);
    for (let i = 0; i < piece.length; i++) piece[i] = rows[rowStart + i]!;
    this.pushPiece(0);
  }

  /** Whether the children cover the element. Undefined if that takes more tests: it can then be called again. */
  advanceTo(tests: number): boolean | undefined {
    const { pieces, lists, piece } = this;
    const width = piece.length;
    while (pieces.length > 0) {
      if (this.tests > tests) return undefined;
      const end = pieces.pop();
      const start = pieces.pop();
      for (let i = width - 1; i >= 0; i--) piece[i] = pieces.pop();
      lists.length = end;
      this.tests += end - start;
      let largest = -1;
      let fewestCuts = Infinity;
      for (let i = start; i < end && fewestCuts > 0; i++) {
        const child = lists.items[i]!;
        const cuts = this.cutsToSubtract(child);
        if (cuts < 0) continue;
        lists.push(child);
        if (cuts < fewestCuts) {
          largest = child;
          fewestCuts = cuts;
        }
      }
      if (largest < 0) return false;
      // A lone child that does not contain the piece leaves some of it.
      if (fewestCuts > 0 && lists.length === end + 1) return false;
      this.subtract(largest, end);
    }
    return true;
  }

  /** How many pieces are left when the child is taken from the current one; -1 if they are disjoint. */
  private cutsToSubtract(child: number): number {
    const { piece } = this;
    const { rows, packing } = this.elements;
    const { width, ternaryWidth } = packing;
    const start = child * width;
    let cuts = 0;
    for (let i = 0; i < ternaryWidth; i += 2) {
      const mask = rows[start + i + MASK]!;
      if ((rows[start + i + VALUE]! ^ piece[i + VALUE]!) & mask & piece[i + MASK]!) return -1;
      cuts += popcount(mask & ~piece[i + MASK]!);
    }
    for (let i = ternaryWidth; i < width; i++) {
      const meet = packing.tables[i - ternaryWidth]!.meet(piece[i]!, rows[start + i]!);
      if (meet === NO_VALUE) return -1;
      if (meet !== piece[i]) cuts++;
    }
    return cuts;
  }

  private subtract(child: number, listStart: number): void {
    const { piece } = this;
    const { rows, packing } = this.elements;
    const { width, ternaryWidth } = packing;
    const start = child * width;
    for (let i = 0; i < ternaryWidth; i += 2) {
      for (let free = rows[start + i + MASK]! & ~piece[i + MASK]!; free !== 0; free &= ~piece[i + MASK]!) {
        const bit = 1 << (31 - Math.clz32(free));
        piece[i + MASK]! |= bit;
        piece[i + VALUE]! |= bit & ~rows[start + i + VALUE]!;
        this.pushPiece(listStart);
        piece[i + VALUE]! ^= bit;
      }
    }
    for (let i = ternaryWidth; i < width; i++) {
      const values = packing.tables[i - ternaryWidth]!;
      const inside = values.meet(piece[i]!, rows[start + i]!);
      if (inside === piece[i]) continue;
      piece[i] = values.minus(piece[i]!, inside);
      this.pushPiece(listStart);
      piece[i] = inside;
    }
  }

  private pushPiece(listStart: number): void {
    for (let i = 0; i < this.piece.length; i++) this.pieces.push(this.piece[i]!);
    this.pieces.push(listStart);
    this.pieces.push(this.lists.length);
  }
}
