// The public interface. Everything here stays for good, so add to it sparingly.

export { type DiffOptions, type DiffResult, diff } from './analysis/diff/index.js';
export { type NetworkOptions, type NetworkResult, network } from './analysis/network/index.js';
export { type QueryOptions, type QueryResult, query } from './analysis/query/index.js';
export { type ShadowedOptions, type ShadowedResult, shadowed } from './analysis/shadowed/index.js';
export { parseRules, type ReadOptions, readRules } from './datasets/formats/read.js';
export { readTopology, type Topology } from './datasets/formats/topology.js';
export { matchesOf } from './datasets/rules/flatten.js';
export { InputError } from './datasets/rules/input-error.js';
export type { Rule, RuleSet } from './datasets/rules/rule-set.js';
export type { Semantics } from './datasets/rules/semantics.js';
export type { Built, Counts, Engine, Lattice, RunContext } from './engines/engine.js';
export type { AclEntry, Census, ReplayEngine, Replayer, ReplayNetwork, Route } from './engines/replayer.js';
export { Unsupported } from './engines/replayer.js';
export { buildLattice, type LatticeOptions } from './engines/shared/build-lattice.js';
export { elementType, tupleType } from './engines/shared/elements/fields.js';
export { LimitError } from './engines/shared/elements/limit-error.js';
export { MatchSet } from './engines/shared/elements/match-set.js';
export type { ElementType, Field, Intervals, Layout, Match, Ternary, Value } from './engines/shared/elements/types.js';
export type { IncrementalLattice } from './engines/sharp-pec/lattice.js';
