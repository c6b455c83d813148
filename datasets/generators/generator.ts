import { MatchSet } from '../../engines/shared/elements/match-set.js';
import type { Random } from '../../engines/shared/elements/random.js';
import { prefix } from '../../engines/shared/elements/ternary.js';
import type { Layout, Match, Ternary } from '../../engines/shared/elements/types.js';
import type { Workload } from '../../rules/model/workload.js';

/** Scale 1 is the size of the real data. */
export type Generator = (random: Random, scale: number) => Workload;

export function workloadFrom(layout: Layout, generated: Iterable<Match>): Workload {
  let rules = 0;
  function* counted(): Iterable<Match> {
    for (const match of generated) {
      rules++;
      yield match;
    }
  }
  const matches = MatchSet.from(layout, counted());
  return { rules, matches };
}

export function network(address: number, length: number): Ternary {
  return prefix(BigInt(address), length, 32);
}

export function scaled(count: number, scale: number): number {
  return Math.max(1, Math.round(count * scale));
}
