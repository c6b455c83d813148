import { type Engine, EVERY_FEATURE } from '../engine.js';
import { whyNotPrefixes } from '../shared/elements/bounds.js';
import { TERNARY_TYPES } from '../shared/elements/fields.js';
import { VeriflowClasses } from './classes.js';

export const veriflow: Engine = {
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
  whyUnsupported: whyNotPrefixes,
  build(matches, context) {
    const { count } = new VeriflowClasses(matches, context);
    return { counts: () => ({ classes: count }) };
  },
};
