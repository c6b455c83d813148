// The public interface. Everything here stays for good, so add to it sparingly.

export { matchesOf } from './datasets/flatten.js';
export { parseRules, type ReadOptions, readRules } from './datasets/formats/read.js';
export { readTopology, type Topology } from './datasets/formats/topology.js';
export { InputError } from './datasets/input-error.js';
export type { Rule, RuleSet } from './datasets/rule-set.js';
export { buildLattice, type LatticeOptions } from './engines/build-lattice.js';
export { elementType, tupleType } from './engines/elements/fields.js';
export { LimitError } from './engines/elements/limit-error.js';
export { MatchSet } from './engines/elements/match-set.js';
export type { ElementType, Field, Intervals, Layout, Match, Ternary, Value } from './engines/elements/types.js';
export type { Built, Counts, Engine, Lattice, RunContext } from './engines/engine.js';
export type { IncrementalLattice } from './engines/sharp-pec/lattice.js';
export { type DiffOptions, type DiffResult, diff } from './harness/analysis/diff.js';
export { type NetworkOptions, type NetworkResult, network } from './harness/analysis/network.js';
export { type QueryOptions, type QueryResult, query } from './harness/analysis/query.js';
export { type ShadowedOptions, type ShadowedResult, shadowed } from './harness/analysis/shadowed.js';
