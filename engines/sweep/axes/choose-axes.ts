// Step 1 of docs/sweep.md: which axes there are.

import { isTernaryField } from '../../shared/elements/fields.js';
import type { MatchSet } from '../../shared/elements/match-set.js';
import { MASK, type Packing, readBits } from '../../shared/elements/packing.js';
import { FallbackFinished, type Race } from '../fallback/race.js';
import type { Axis } from './axis.js';
import { inSweepOrder } from './axis-order.js';
import { IntervalAxis } from './interval-axis.js';
import { PrefixAxis } from './prefix-axis.js';

/** The sweep recurses once for each axis. */
const MAX_AXES = 512;
/** For reading a rule's value on one axis, and later sorting by it. */
const STEPS_FOR_A_VALUE = 3;

export interface Axes {
  readonly axes: Axis[];
  readonly packing: Packing;
  /** The number of values of all that no match constrains. */
  readonly freeSize: bigint;
}

/**
 * Cuts ternary fields wherever some match has a fixed bit after a free one, which leaves only prefixes, and so finds
 * the fields of a vector whose layout is unknown. Then puts the axes in the order to sweep them.
 */
export function chooseAxes(matches: MatchSet, race: Race): Axes {
  const packing = matches.newPacking();
  const { rows } = matches.packed;
  const { width, ternaryWidth } = packing;
  const { fixed, restarts } = surveyMasks(rows, width, ternaryWidth);
  const isSet = (words: Int32Array, position: number): boolean => readBits(words, MASK, position, 1) !== 0;
  const groups: Axis[][] = [];
  let axisCount = 0;
  let freeSize = 1n;
  for (const [f, field] of matches.layout.entries()) {
    const start = packing.positions[f]!;
    if (!isTernaryField(field)) {
      const table = packing.tables[start]!;
      if (table.values.length === 1) freeSize *= table.values[0]![1]!;
      else groups.push([new IntervalAxis(rows, width, ternaryWidth + start, table, race)]);
      continue;
    }
    for (let position = start, end = start + field.bits; position < end; ) {
      if (!isSet(fixed, position)) {
        freeSize *= 2n;
        position++;
        continue;
      }
      let bits = 1;
      while (bits < 32 && position + bits < end && !isSet(restarts, position + bits)) bits++;
      if (++axisCount > MAX_AXES) throw new FallbackFinished();
      race.spend(STEPS_FOR_A_VALUE * matches.count);
      // The words of one long prefix stay together, most significant first.
      if (position === start || isSet(restarts, position)) groups.push([]);
      groups.at(-1)!.push(new PrefixAxis(rows, width, position, bits));
      position += bits;
    }
  }
  return { axes: inSweepOrder(groups), packing, freeSize };
}

/** Which bits some match fixes, and which it fixes right after a free bit. */
function surveyMasks(rows: Int32Array, width: number, ternaryWidth: number): Record<'fixed' | 'restarts', Int32Array> {
  const fixed = new Int32Array(ternaryWidth);
  const restarts = new Int32Array(ternaryWidth);
  for (let start = 0; start < rows.length; start += width) {
    for (let i = MASK, previous = 0; i < ternaryWidth; i += 2) {
      const mask = rows[start + i]!;
      fixed[i]! |= mask;
      restarts[i]! |= mask & ~((mask >>> 1) | (previous << 31));
      previous = mask;
    }
  }
  return { fixed, restarts };
}
