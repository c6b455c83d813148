import type { Implementation } from '../declaration.js';
import type { Variant } from '../engine.js';
import { DdnfDag } from './dag.js';

export const ddnf = (variant: Variant): Implementation => ({
  build(matches, context) {
    const { store } = new DdnfDag(matches, context, variant);
    return { counts: () => ({ pecs: store.count, operations: store.operations }) };
  },
});
