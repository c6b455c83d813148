// The terms on which a descent enters the race. Its turns are the same for both, so that the lesser job is never given up sooner.

import type { MatchSet } from '../../shared/elements/match-set.js';
import type { Packing } from '../../shared/elements/packing.js';
import { OVERLAPS, relateRows } from '../../shared/elements/rows.js';
import { mixBits } from '../../shared/tables/arrays.js';
import { STEPS_FOR_A_RULE } from './descent-path.js';
import type { Competitor, Fallback } from './race.js';

const FEWEST_STEPS_FOR_A_PEC = 6;
/** If no more pairs of rules than this overlap without nesting, in all or for each rule, there is little to share. */
const FEW_CROSSINGS = 256;
const FEW_CROSSINGS_EACH = 2;
/** Enough for such a lattice, in all and for each rule. Where it turns out large after all, this is what is lost. */
const HEAD_START = 1 << 17;
const HEAD_START_EACH = 64;

/**
 * Each rule is held against one other, so a crossing that is seen stands for half as many as there are rules. The broad rules
 * usually come last, so to start there ends the search soonest.
 */
function seldomCross({ count, packed: { rows } }: MatchSet, packing: Packing): boolean {
  const { width } = packing;
  const most = Math.max((2 * FEW_CROSSINGS) / count, 2 * FEW_CROSSINGS_EACH);
  for (let rule = count - 1, seen = 0; rule >= 0 && most < count; rule--) {
    const other = (mixBits(rule + 1) >>> 1) % count;
    if (relateRows(packing, rows, rule * width, rows, other * width) === OVERLAPS && ++seen > most) return false;
  }
  return true;
}

/** Only for the full descent. Without lifts to find, the sweep is as quick as the plain one even where little is shared. */
export const headStartOn = (matches: MatchSet, packing: Packing): number =>
  seldomCross(matches, packing) ? Math.max(HEAD_START, HEAD_START_EACH * matches.count) : 0;

export function asCompetitor<F extends Fallback>(
  { count }: MatchSet,
  start: () => F,
  headStart = (): number => 0,
): Competitor<F> {
  return { rules: count, stepsForARule: STEPS_FOR_A_RULE, stepsForAPec: FEWEST_STEPS_FOR_A_PEC, headStart, start };
}
