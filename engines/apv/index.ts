import type { Implementation } from '../declaration.js';
import { AtomicPredicates } from './atomic-predicates.js';

export const apv: Implementation = {
  build(matches, context) {
    const { count } = new AtomicPredicates(matches, context);
    return { counts: () => ({ atoms: count }) };
  },
};
