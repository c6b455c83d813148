import type { MatchSet } from './shared/elements/match-set.js';
import type { FieldType, Match } from './shared/elements/types.js';
import type { FullLattice } from './shared/lattice/digest.js';

/**
 * What an engine found. It leaves out what it cannot know.
 *
 * @example
 * const counts: Counts = { pecs: 6, emptyPecs: 1, atoms: 5 };
 * counts.pecs! - counts.emptyPecs!; // counts.atoms
 */
export interface Counts {
  readonly pecs?: number;
  readonly emptyPecs?: number;
  readonly atoms?: number;
  readonly classes?: number;
  /** Intersection and subset operations on elements. */
  readonly operations?: number;
  /** Hasse edges, and a digest of every element with its cardinality and children. */
  readonly edges?: number;
  readonly latticeDigest?: string;
  /** Anything that a reader of the result should know about this run. */
  readonly note?: string;
}

export interface Progress {
  readonly done: number;
  readonly total: number;
  readonly unit: string;
  /** Intersection and subset operations so far. */
  readonly operations?: number;
}

/**
 * What the harness gives an engine's `build` besides the matches.
 *
 * @example
 * const context: RunContext = { progress() {}, deadline: Infinity, maxPecs: 1000, seed: 1 };
 * context.progress({ done: 5, total: 9, unit: 'matches' });
 * performance.now() < context.deadline; // true
 */
export interface RunContext {
  /** Call often: the last report is what a timeout records. */
  progress(progress: Progress): void;
  /** When the time limit ends, on the clock of `performance.now()`. */
  readonly deadline: number;
  readonly maxPecs: number;
  readonly seed: number;
  /** For engines that take fields in a settable order: the names to take first. */
  readonly fieldOrder?: readonly string[];
}

export const DEFAULT_MAX_PECS = 100_000_000;

export const UNLIMITED: RunContext = { progress() {}, deadline: Infinity, maxPecs: Infinity, seed: 1 };

/**
 * The outcome of construction.
 *
 * @example
 * const built: Built = { counts: () => ({ pecs: 6 }) };
 * built.counts().pecs; // 6
 */
export interface Built {
  /** The second timed phase, for engines that have one. */
  checkEmptiness?(): void | Promise<void>;
  /** Called after both phases. Its time counts towards the last of them. */
  counts(): Counts;
  /** @internal Untimed, from an engine that has worked all of it out in its two phases. */
  fullLattice?(): FullLattice;
}

/** The rows of the paper's feature table that do not follow from an engine's element types. */
export interface Features {
  /** Finds the empty PECs, or never makes one. */
  readonly precise: boolean;
  /** Its classes do not depend on priorities or actions. */
  readonly actionInvariant: boolean;
  readonly bitMasks: boolean | 'partly';
  readonly fieldWildcards: boolean;
  readonly cardinalities: boolean;
  readonly negationFree: boolean;
  /** Its classes do not depend on the order of rules or fields. */
  readonly canonical: boolean;
  readonly minimal: boolean;
}

/**
 * What an engine has worked out when its timed phases end. `classes` is any partition that the rules respect, `pecs`
 * every element of the lattice, and `atoms` the coarsest such partition, which is the PECs that are not empty.
 */
export const YIELDS = ['classes', 'pecs', 'atoms', 'cardinalities', 'edges'] as const;
export type Yield = (typeof YIELDS)[number];

/** `plain` is an algorithm as the paper describes it. `tuned` is the same code with our additions. */
export type Variant = 'plain' | 'tuned';

/**
 * What a module exports to be benchmarked.
 *
 * @example
 * const engine: Engine = {
 *   id: 'mine',
 *   description: 'For prefixes, the PECs are the matches and the whole space',
 *   elementTypes: ['ip_prefix'],
 *   build: (matches) => ({ counts: () => ({ pecs: matches.count + 1 }) }),
 * };
 * engine.id; // 'mine'
 */
export interface Engine {
  readonly id: string;
  readonly description: string;
  readonly elementTypes: readonly FieldType[];
  readonly features?: Features;
  /** A module is credited with no more than the counts that it reports show. */
  readonly yields?: readonly Yield[];
  /** Threads that it computes on; one if left out. */
  readonly threads?: number;
  /** Why it cannot take these matches although it takes their element types. */
  whyUnsupported?(matches: MatchSet): string | undefined;
  /** Untimed one-off loading, such as that of a solver. */
  load?(): Promise<void>;
  /** The first timed phase. */
  build(matches: MatchSet, context: RunContext): Built | Promise<Built>;
}

/**
 * The meet-semilattice of a match set. PECs are numbered from 0, which is the top element.
 *
 * @example
 * const rules = parseRules('10.0.0.0/9 a\n10.128.0.0/9 a\n10.0.0.0/8 b', 'routes');
 * const lattice: Lattice = buildLattice(matchesOf(rules));
 * lattice.isEmpty(lattice.indexOf(rules.rules[2]!.matches[0]!)); // true
 */
export interface Lattice {
  readonly size: number;
  element(pec: number): Match;
  /** The PEC with this element, or -1. */
  indexOf(element: Match): number;
  isEmpty(pec: number): boolean;
  cardinality(pec: number): bigint;
  children(pec: number): number[];
  /** The PEC and all below it. */
  subtree(pec: number): number[];
}

/** Thrown by `load` if the machine lacks something that the engine needs. The message says how to get it. */
export class EngineUnavailable extends Error {}

/** Thrown when a verdict contradicts the reference that it is held against. */
export class WrongVerdict extends Error {}

export function whyUnsupported(engine: Engine, matches: MatchSet): string | undefined {
  const field = matches.layout.find(({ type }) => !engine.elementTypes.includes(type));
  if (field) return `cannot express the ${field.type} field "${field.name}"`;
  return engine.whyUnsupported?.(matches);
}

export const EVERY_FEATURE: Features = {
  precise: true,
  actionInvariant: true,
  bitMasks: true,
  fieldWildcards: true,
  cardinalities: true,
  negationFree: true,
  canonical: true,
  minimal: true,
};
