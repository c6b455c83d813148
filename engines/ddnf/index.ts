import type { Implementation } from '../declaration.js';
import { DdnfDag } from './dag.js';

export const ddnf: Implementation = {
  build(matches, context) {
    const { store } = new DdnfDag(matches, context);
    return { counts: () => ({ pecs: store.count, operations: store.operations }) };
  },
};
