import { INSIDE } from '../shared/elements/rows.js';
import { ChildIndex } from '../shared/lattice/child-index.js';
import { type ElementStore, TOP } from '../shared/lattice/element-store.js';
import { IntList, withRoom } from '../shared/tables/arrays.js';

/** Chooses the atoms that a predicate is applied to. Atoms are numbered from 0, which at first is everything. */
export interface AtomFinder {
  /** The list may grow while it is read. Only the atoms that are in it at first count. */
  mayBeCutBy(match: number): IntList;
  liesInside(atom: number, match: number): void;
  /** The part of `atom` inside the match is now the atom `part`. */
  wasSplit(atom: number, match: number, part: number): void;
}

/** As Yang and Lam describe it. */
export class EveryAtom implements AtomFinder {
  private readonly all = new IntList();

  constructor() {
    this.all.push(0);
  }

  mayBeCutBy(): IntList {
    return this.all;
  }

  liesInside(): void {
    // It keeps nothing about where atoms lie.
  }

  wasSplit(_atom: number, _match: number, part: number): void {
    this.all.push(part);
  }
}

/** Files each atom under its bounding box, the intersection of the matches that contain it. No two atoms share one. */
export class AtomsByBox implements AtomFinder {
  private atomIn: Int32Array = new Int32Array(64);
  private boxOf: Int32Array = new Int32Array(64);
  private readonly index: ChildIndex;
  private readonly nearby = new IntList();

  constructor(private readonly boxes: ElementStore) {
    this.index = new ChildIndex(boxes);
    this.file(0, TOP);
  }

  mayBeCutBy(match: number): IntList {
    const { nearby } = this;
    nearby.length = 0;
    this.index.collect(TOP, match, nearby);
    let kept = 0;
    for (let i = 0; i < nearby.length; i++) {
      const box = nearby.items[i]!;
      const relation = this.boxes.relate(box, match);
      if (relation !== 0 && !(relation & INSIDE)) nearby.items[kept++] = this.atomIn[box]!;
    }
    nearby.length = kept;
    return nearby;
  }

  liesInside(atom: number, match: number): void {
    this.index.remove(TOP, this.boxOf[atom]!);
    this.wasSplit(atom, match, atom);
  }

  wasSplit(atom: number, match: number, part: number): void {
    this.file(part, this.boxes.meet(this.boxOf[atom]!, match));
  }

  private file(atom: number, box: number): void {
    this.atomIn = withRoom(this.atomIn, box + 1);
    this.boxOf = withRoom(this.boxOf, atom + 1);
    this.atomIn[box] = atom;
    this.boxOf[atom] = box;
    this.index.add(TOP, box);
  }
}
