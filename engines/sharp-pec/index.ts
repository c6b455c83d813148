import type { Implementation } from '../declaration.js';
import { SharpPecLattice } from './lattice.js';

export const sharpPec: Implementation = {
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
