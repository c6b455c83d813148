import type { Implementation } from '../declaration.js';
import { whyNotPrefixes } from '../shared/elements/bounds.js';
import { VeriflowClasses } from './classes.js';

export const veriflow: Implementation = {
  whyUnsupported: whyNotPrefixes,
  build(matches, context) {
    const { count } = new VeriflowClasses(matches, context);
    return { counts: () => ({ classes: count }) };
  },
};
