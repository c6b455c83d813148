import type { Implementation, Variant } from '../declaration.js';
import { DdnfDag } from './dag.js';

export const ddnf = (variant: Variant): Implementation => ({
  build(matches, context) {
    const { store } = new DdnfDag(matches, context, variant);
    return { counts: () => ({ pecs: store.count, operations: store.operations }) };
  },
});
