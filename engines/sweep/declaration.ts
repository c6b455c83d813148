import type { Declaration } from '../declaration.js';
import { EVERY_FEATURE } from '../engine.js';
import { FIELD_TYPES } from '../shared/elements/types.js';

function depth(
  id: string,
  name: 'Sweep' | 'SweepCount' | 'SweepFull',
  own: Pick<Declaration, 'description' | 'yields' | 'groups' | 'features'>,
): Declaration {
  return {
    id,
    label: id,
    role: 'ours',
    variant: 'tuned',
    elementTypes: FIELD_TYPES,
    ...own,
    async implementation() {
      const Run = (await import('./index.js'))[name];
      return { build: (matches, context) => new Run(matches, context) };
    },
  };
}

export default [
  depth('sweep', 'Sweep', {
    description: 'Ours: the same lattice as #PEC, built a field at a time',
    features: EVERY_FEATURE,
    yields: ['pecs', 'atoms'],
    groups: ['all', 'paper'],
  }),
  depth('sweep-full', 'SweepFull', {
    description: 'The sweep, with every cardinality and every Hasse edge',
    features: EVERY_FEATURE,
    yields: ['pecs', 'atoms', 'cardinalities', 'edges'],
    groups: ['paper'],
  }),
  depth('sweep-count', 'SweepCount', {
    description: 'The sweep, counting the PECs and the empty ones without listing them',
    features: { ...EVERY_FEATURE, cardinalities: false },
    yields: [],
    groups: ['paper'],
  }),
];
