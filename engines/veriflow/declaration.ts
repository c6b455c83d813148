import type { Declaration, ReplayDeclaration } from '../declaration.js';
import { EVERY_FEATURE } from '../engine.js';
import { TERNARY_TYPES } from '../shared/elements/types.js';

const veriflow: Declaration = {
  id: 'veriflow',
  description: "Veriflow's multi-dimensional trie",
  elementTypes: TERNARY_TYPES,
  features: {
    ...EVERY_FEATURE,
    bitMasks: 'partly',
    cardinalities: false,
    negationFree: false,
    canonical: false,
    minimal: false,
  },
  label: 'Veriflow',
  role: 'Veriflow',
  yields: ['classes'],
  groups: ['all', 'paper'],
  implementation: async () => (await import('./index.js')).veriflow,
};

export default [veriflow];

export const replayer: ReplayDeclaration = {
  id: 'veriflow',
  label: 'Veriflow',
  description: 'Veriflow: the affected classes from a trie, and a forwarding graph for each',
  implementation: () => import('./replay.js'),
};
