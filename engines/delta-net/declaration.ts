import type { Declaration, ReplayDeclaration } from '../declaration.js';
import { EVERY_FEATURE } from '../engine.js';

const deltaNet: Declaration = {
  id: 'delta-net',
  description: "Delta-net's interval atoms, on one range field",
  elementTypes: ['ip_prefix', 'optional', 'tbv', 'range'],
  features: { ...EVERY_FEATURE, bitMasks: false, fieldWildcards: false, cardinalities: false, minimal: false },
  label: 'Delta-net',
  role: 'Delta-net',
  yields: ['classes'],
  groups: ['all', 'paper'],
  implementation: async () => (await import('./index.js')).deltaNet,
};

export default [deltaNet];

export const replayer: ReplayDeclaration = {
  id: 'delta-net',
  label: 'Delta-net',
  description: 'Delta-net: atoms with owners and edge labels; no access lists',
  implementation: () => import('./replay.js'),
};
