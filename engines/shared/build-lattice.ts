import { type Lattice, UNLIMITED } from '../engine.js';
import { type IncrementalLattice, SharpPecLattice } from '../sharp-pec/lattice.js';
import { sweptLattice } from '../sweep/index.js';
import type { MatchSet } from './elements/match-set.js';

export interface LatticeOptions {
  /** `sweep` by default. `sharp-pec` is slower, but takes further insertions and removals. */
  readonly engine?: 'sweep' | 'sharp-pec';
  /** Beyond it, a LimitError is thrown. */
  readonly maxPecs?: number;
}

export const DEFAULT_MAX_PECS = 100_000_000;

export function buildLattice(matches: MatchSet, options: LatticeOptions & { engine: 'sharp-pec' }): IncrementalLattice;
export function buildLattice(matches: MatchSet, options?: LatticeOptions): Lattice;
export function buildLattice(matches: MatchSet, { engine, maxPecs = DEFAULT_MAX_PECS }: LatticeOptions = {}): Lattice {
  const context = { ...UNLIMITED, maxPecs };
  return engine === 'sharp-pec' ? new SharpPecLattice(matches, context) : sweptLattice(matches, context);
}
