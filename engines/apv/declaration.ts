import { withPlainTwin } from '../declaration.js';
import { EVERY_FEATURE } from '../engine.js';
import { FIELD_TYPES } from '../shared/elements/types.js';

export default withPlainTwin(
  {
    id: 'apv',
    description: "Yang and Lam's atomic predicates, on BDDs",
    elementTypes: FIELD_TYPES,
    // Matches are not merged by action first, so the atoms are the same for any actions, unlike the original's.
    features: { ...EVERY_FEATURE, cardinalities: false, negationFree: false },
    label: 'APV',
    role: 'APV',
    yields: ['atoms'],
  },
  'with no spatial index',
  async (variant) => (await import('./index.js')).apv(variant),
);
