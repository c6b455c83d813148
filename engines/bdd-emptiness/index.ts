import type { Implementation } from '../declaration.js';
import { Bdd, FALSE, TRUE } from '../shared/bdd/bdd.js';
import { Encoder } from '../shared/bdd/encoder.js';
import { type EmptinessCheck, withCheck } from '../shared/emptiness/check-engine.js';
import type { ElementStore } from '../shared/lattice/element-store.js';
import type { IntList } from '../shared/tables/arrays.js';

/** Literals that the node already fixes are left out of its children, which changes no verdict. */
class BddCheck implements EmptinessCheck {
  private readonly bdd = new Bdd();
  private readonly encoder: Encoder;

  constructor(private readonly store: ElementStore) {
    this.encoder = new Encoder(this.bdd, store.packing);
  }

  isEmpty(node: number, children: IntList): boolean {
    const { bdd, encoder } = this;
    const { table, width } = this.store;
    let rest = this.narrowedFields(node, children);
    for (let i = 0; i < children.length && rest !== FALSE; i++) {
      rest = bdd.minus(rest, encoder.encode(table.rows, children.items[i]! * width, node * width));
      if (bdd.wantsCollection) bdd.collect([rest], encoder.roots());
    }
    return rest === FALSE;
  }

  /** The node's values in the interval fields where some child differs. */
  private narrowedFields(node: number, children: IntList): number {
    const { table, width, ternaryWidth } = this.store;
    let formula = TRUE;
    for (let column = width - 1; column >= ternaryWidth; column--) {
      const value = table.rows[node * width + column]!;
      let same = 0;
      while (same < children.length && table.rows[children.items[same]! * width + column] === value) same++;
      if (same === children.length) continue;
      formula = this.bdd.and(this.encoder.intervalValue(column - ternaryWidth, value), formula);
    }
    return formula;
  }
}

export const bddEmptiness: Implementation = withCheck((store) => new BddCheck(store));
