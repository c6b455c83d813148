import type { IntList } from '../tables/arrays.js';

/** Decides whether `node and not child 1 ... and not child n` is unsatisfiable. */
export interface EmptinessCheck {
  isEmpty(node: number, children: IntList): boolean;
  dispose?(): void;
}
