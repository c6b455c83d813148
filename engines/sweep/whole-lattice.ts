import type { Lattice } from '../engine.js';
import type { FullLattice } from '../shared/lattice/digest.js';

/** What `sweep-full` ends with, by whichever of its three ways. */
export interface WholeLattice extends Lattice {
  /** Works out every cardinality, if that has not been done. */
  countPackets(): unknown;
  countEmpty(): number;
  full(): FullLattice;
}
