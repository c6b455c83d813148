import type { Implementation } from '../declaration.js';
import type { RunContext } from '../engine.js';
import { type Bound, boundsReader, whyNotPrefixes } from '../shared/elements/bounds.js';
import { fieldSize } from '../shared/elements/fields.js';
import type { MatchSet } from '../shared/elements/match-set.js';
import { BTree } from './b-tree.js';

/** Delta-net's atoms: an ordered map from each interval's lower bound to its atom, split as rules arrive. */
export function intervalAtoms(matches: MatchSet, context: RunContext): { keysArray(): Bound[]; size: number } {
  const atoms = new BTree<Bound, number>([[0, 0]], (a, b) => (a < b ? -1 : a > b ? 1 : 0));
  const end = fieldSize(matches.layout[0]!);
  const boundsOf = boundsReader(matches, 0);
  for (let i = 0; i < matches.count; i++) {
    if (i % 1024 === 0) context.progress({ done: i, total: matches.count, unit: 'matches' });
    for (const bound of boundsOf(i)) if (bound < end) atoms.set(bound, atoms.size, false);
  }
  return atoms;
}

export const deltaNet: Implementation = {
  whyUnsupported: (matches) =>
    matches.layout.length === 1 ? whyNotPrefixes(matches) : `takes one field, not ${matches.layout.length}`,
  build(matches, context) {
    const { size } = intervalAtoms(matches, context);
    return { counts: () => ({ classes: size }) };
  },
};
