import { type Engine, EVERY_FEATURE } from '../engine.js';
import { FIELD_TYPES } from '../shared/elements/types.js';
import { AtomicPredicates } from './atomic-predicates.js';

export const apv: Engine = {
  id: 'apv',
  description: "Yang and Lam's atomic predicates, on BDDs",
  elementTypes: FIELD_TYPES,
  // Matches are not merged by action first, so the atoms are the same for any actions, unlike the original's.
  features: { ...EVERY_FEATURE, cardinalities: false, negationFree: false },
  build(matches, context) {
    const { count } = new AtomicPredicates(matches, context);
    return { counts: () => ({ atoms: count }) };
  },
};
