import type { Declaration } from '../declaration.js';
import { EVERY_FEATURE } from '../engine.js';
import { FIELD_TYPES } from '../shared/elements/types.js';

const bddEmptiness: Declaration = {
  id: 'bdd-emptiness',
  description: "#PEC's diagram, with each PEC's emptiness decided by a BDD",
  elementTypes: FIELD_TYPES,
  features: { ...EVERY_FEATURE, cardinalities: false, negationFree: false },
  label: 'BDD',
  role: 'BDD',
  yields: ['pecs', 'atoms', 'edges'],
  groups: ['all'],
  implementation: async () => (await import('./index.js')).bddEmptiness,
};

export default [bddEmptiness];
