import type { Declaration } from '../declaration.js';
import { EVERY_FEATURE } from '../engine.js';
import { FIELD_TYPES } from '../shared/elements/types.js';

const smtEmptiness: Declaration = {
  id: 'smt-emptiness',
  description: "#PEC's diagram, with each PEC's emptiness decided by Z3",
  elementTypes: FIELD_TYPES,
  features: { ...EVERY_FEATURE, cardinalities: false, negationFree: false },
  label: 'SAT',
  role: 'SAT',
  yields: ['pecs', 'atoms', 'edges'],
  groups: ['all'],
  implementation: async () => (await import('./index.js')).smtEmptiness,
};

export default [smtEmptiness];
