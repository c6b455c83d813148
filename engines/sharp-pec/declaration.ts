import type { Declaration } from '../declaration.js';
import { EVERY_FEATURE } from '../engine.js';
import { FIELD_TYPES } from '../shared/elements/types.js';

const sharpPec: Declaration = {
  id: 'sharp-pec',
  description: "The paper's #PEC: insertion into a Hasse diagram, then counting",
  elementTypes: FIELD_TYPES,
  features: EVERY_FEATURE,
  label: '#PEC',
  role: '#PEC',
  yields: ['pecs', 'atoms', 'cardinalities', 'edges'],
  groups: ['all'],
  implementation: async () => (await import('./index.js')).sharpPec,
};

export default [sharpPec];
