import { type Engine, EVERY_FEATURE } from '../engine.js';
import { FIELD_TYPES } from '../shared/elements/types.js';
import { SharpPecLattice } from './lattice.js';

export const sharpPec: Engine = {
  id: 'sharp-pec',
  description: "The paper's #PEC: insertion into a Hasse diagram, then counting",
  elementTypes: FIELD_TYPES,
  features: EVERY_FEATURE,
  build(matches, context) {
    const lattice = new SharpPecLattice(matches, context);
    let emptyPecs = 0;
    return {
      checkEmptiness() {
        emptyPecs = lattice.countEmpty();
      },
      counts: () => ({
        pecs: lattice.size,
        emptyPecs,
        atoms: lattice.size - emptyPecs,
        operations: lattice.store.operations,
      }),
    };
  },
};
