import { type Engine, EVERY_FEATURE } from '../engine.js';
import { TERNARY_TYPES } from '../shared/elements/fields.js';
import { DdnfDag } from './dag.js';

export const ddnf: Engine = {
  id: 'ddnf',
  description: "ddNF's DAG of ternary vectors, by Z3's insertion algorithm",
  elementTypes: TERNARY_TYPES,
  features: { ...EVERY_FEATURE, precise: false, cardinalities: false, minimal: false },
  build(matches, context) {
    const { store } = new DdnfDag(matches, context);
    return { counts: () => ({ pecs: store.count, operations: store.operations }) };
  },
};
