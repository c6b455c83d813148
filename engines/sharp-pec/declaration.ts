import type { ReplayDeclaration } from '../declaration.js';
import { withPlainTwin } from '../declaration.js';
import { EVERY_FEATURE } from '../engine.js';
import { FIELD_TYPES } from '../shared/elements/types.js';

export default withPlainTwin(
  {
    id: 'sharp-pec',
    description: "The paper's #PEC: insertion into a Hasse diagram, then counting",
    elementTypes: FIELD_TYPES,
    features: EVERY_FEATURE,
    label: '#PEC',
    role: '#PEC',
    yields: ['pecs', 'atoms', 'cardinalities', 'edges'],
  },
  'as printed, with no child index',
  async (variant) => (await import('./index.js')).sharpPec(variant),
);

export const replayer: ReplayDeclaration = {
  id: 'sharp-pec',
  label: '#PEC',
  description: "The paper's lattice, with insertion and removal",
  implementation: () => import('./replay.js'),
};
