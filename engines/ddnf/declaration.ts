import { withPlainTwin } from '../declaration.js';
import { EVERY_FEATURE } from '../engine.js';
import { TERNARY_TYPES } from '../shared/elements/types.js';

export default withPlainTwin(
  {
    id: 'ddnf',
    description: "ddNF's DAG of ternary vectors, by Z3's insertion algorithm",
    elementTypes: TERNARY_TYPES,
    features: { ...EVERY_FEATURE, precise: false, cardinalities: false, minimal: false },
    label: 'ddNF',
    role: 'ddNF',
    yields: ['pecs'],
  },
  'with no child index',
  async (variant) => (await import('./index.js')).ddnf(variant),
);
