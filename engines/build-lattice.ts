import { DEFAULT_MAX_PECS, type Lattice, UNLIMITED } from './engine.js';
import type { MatchSet } from './shared/elements/match-set.js';
import { type IncrementalLattice, SharpPecLattice } from './sharp-pec/lattice.js';
import { sweptLattice } from './sweep/index.js';

/**
 * How `buildLattice` builds.
 *
 * @example
 * const options: LatticeOptions = { engine: 'sharp-pec', maxPecs: 100 };
 * buildLattice(matchesOf(parseRules('10.0.0.0/8', 'routes')), options).size; // 2
 */
export interface LatticeOptions {
  /** `sweep` by default. `sharp-pec` is slower, but takes further insertions and removals. */
  readonly engine?: 'sweep' | 'sharp-pec';
  /** Beyond it, a LimitError is thrown. */
  readonly maxPecs?: number;
}

/**
 * Builds the PECs of some matches.
 *
 * @param matches From `matchesOf` or `MatchSet.from`.
 * @param options The engine, `sweep` by default, and the most PECs, 100,000,000 by default.
 * @example
 * const rules = parseRules('10.0.0.0/9 a\n10.128.0.0/9 a\n10.0.0.0/8 b', 'routes');
 * buildLattice(matchesOf(rules)).size; // 4
 */
export function buildLattice(matches: MatchSet, options: LatticeOptions & { engine: 'sharp-pec' }): IncrementalLattice;
export function buildLattice(matches: MatchSet, options?: LatticeOptions): Lattice;
export function buildLattice(matches: MatchSet, { engine, maxPecs = DEFAULT_MAX_PECS }: LatticeOptions = {}): Lattice {
  const context = { ...UNLIMITED, maxPecs };
  return engine === 'sharp-pec' ? new SharpPecLattice(matches, context) : sweptLattice(matches, context);
}
