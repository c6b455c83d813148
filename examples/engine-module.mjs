// A contender as a module: pec-bench bench --engine-module examples/engine-module.mjs
// It closes the matches under intersection in the plainest way, so it suits small datasets only.
import { tupleType } from 'pec-bench';

const keyOf = (match) => JSON.stringify(match, (_, value) => (typeof value === 'bigint' ? `${value}` : value));

/** @type {import('pec-bench').Engine} */
export default {
  id: 'naive-closure',
  description: 'Intersects each match with every element so far',
  elementTypes: ['ip_prefix', 'optional', 'tbv', 'range', 'disjoint_ranges', 'set'],
  build(matches, context) {
    const { top, intersect } = tupleType(matches.layout);
    const closure = new Map([[keyOf(top), top]]);
    for (let i = 0; i < matches.count; i++) {
      context.progress({ done: i, total: matches.count, unit: 'matches' });
      const match = matches.at(i);
      for (const element of [...closure.values()]) {
        const meet = intersect(element, match);
        if (meet) closure.set(keyOf(meet), meet);
      }
    }
    return { counts: () => ({ pecs: closure.size }) };
  },
};
