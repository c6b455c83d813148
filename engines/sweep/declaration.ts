import type { Declaration } from '../declaration.js';
import { EVERY_FEATURE } from '../engine.js';
import { FIELD_TYPES } from '../shared/elements/types.js';

const sweep: Declaration = {
  id: 'sweep',
  description: 'Ours: the same lattice as #PEC, built a field at a time',
  elementTypes: FIELD_TYPES,
  features: EVERY_FEATURE,
  label: 'sweep',
  role: 'ours',
  yields: ['pecs', 'atoms'],
  groups: ['all', 'paper'],
  variant: 'tuned',
  implementation: async () => (await import('./index.js')).sweep,
};

export default [sweep];
