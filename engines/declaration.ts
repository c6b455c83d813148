// What a built-in engine says about itself. Reports need this at once, and must not load the algorithms for it.
import type { Engine, Yield } from './engine.js';

/** The part that an engine plays in the paper, by the paper's name for it. `ours` has no part there. */
export type Role = '#PEC' | 'ddNF' | 'APV' | 'SAT' | 'BDD' | 'HSA' | 'Veriflow' | 'Delta-net' | 'ours';

export type Implementation = Pick<Engine, 'build' | 'load' | 'whyUnsupported'>;

export interface Declaration extends Omit<Engine, keyof Implementation> {
  /** Its name in the heading of a table. */
  readonly label: string;
  readonly role: Role;
  readonly yields: readonly Yield[];
  /** The names, such as `all`, that select it together with others. */
  readonly groups: readonly string[];
  implementation(): Promise<Implementation>;
}
