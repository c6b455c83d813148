import type { RunContext } from '../engine.js';
import { Bdd, FALSE } from '../shared/bdd/bdd.js';
import { Encoder } from '../shared/bdd/encoder.js';
import type { MatchSet } from '../shared/elements/match-set.js';
import { ChildIndex } from '../shared/lattice/child-index.js';
import { ElementStore, INSIDE, TOP } from '../shared/lattice/element-store.js';
import { insertEach } from '../shared/lattice/insert-each.js';
import { IntList, withRoom } from '../shared/tables/arrays.js';

/**
 * Yang and Lam's refinement: each predicate splits every atom that it cuts. An atom is filed in a spatial index under
 * its bounding box, the intersection of the matches that contain it, so a predicate meets only the atoms near it.
 */
export class AtomicPredicates {
  readonly bdd = new Bdd();
  readonly encoder: Encoder;
  count = 1;
  /** The atom with each bounding box, or FALSE. */
  private atomIn: Int32Array = new Int32Array(64);
  private readonly boxes: ElementStore;
  private readonly index: ChildIndex;
  private readonly nearby = new IntList();

  constructor(matches: MatchSet, context: RunContext) {
    const packing = matches.newPacking();
    this.encoder = new Encoder(this.bdd, packing);
    this.boxes = new ElementStore(packing, context.maxPecs);
    this.index = new ChildIndex(this.boxes);
    this.file(TOP, this.encoder.encode(this.boxes.table.rows, 0));
    insertEach(matches, this.boxes, context, (match) => this.refine(match));
  }

  atoms(): Int32Array {
    return this.atomIn.filter((atom) => atom !== FALSE);
  }

  private refine(match: number): void {
    const { bdd, boxes, nearby } = this;
    const predicate = this.encoder.encode(boxes.table.rows, match * boxes.width);
    nearby.length = 0;
    this.index.collect(TOP, match, nearby);
    for (let i = 0; i < nearby.length; i++) {
      const box = nearby.items[i]!;
      const relation = boxes.relate(box, match);
      if (relation === 0 || relation & INSIDE) continue;
      const atom = this.atomIn[box]!;
      const inside = bdd.and(atom, predicate);
      if (inside === FALSE) continue;
      if (inside === atom) {
        this.atomIn[box] = FALSE;
        this.index.remove(TOP, box);
      } else {
        this.atomIn[box] = bdd.minus(atom, predicate);
        this.count++;
      }
      this.file(boxes.meet(box, match), inside);
    }
    if (bdd.wantsCollection) bdd.collect(this.atomIn.subarray(0, boxes.count), this.encoder.roots());
  }

  private file(box: number, atom: number): void {
    this.atomIn = withRoom(this.atomIn, box + 1);
    this.atomIn[box] = atom;
    this.index.add(TOP, box);
  }
}
