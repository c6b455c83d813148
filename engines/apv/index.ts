import type { Implementation } from '../declaration.js';
import type { Variant } from '../engine.js';
import { AtomicPredicates } from './atomic-predicates.js';

export const apv = (variant: Variant): Implementation => ({
  build(matches, context) {
    const { count } = new AtomicPredicates(matches, context, variant);
    return { counts: () => ({ atoms: count }) };
  },
});
