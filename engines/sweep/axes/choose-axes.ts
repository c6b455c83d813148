// Step 1 of docs/sweep.md: which axes there are.

import { isTernaryField } from '../../shared/elements/fields.js';
import type { MatchSet } from '../../shared/elements/match-set.js';
import { MASK, type Packing, readBits } from '../../shared/elements/packing.js';
import { FALLBACK_FINISHED, type Race } from '../fallback/race.js';
import type { Axis } from './axis.js';
import { inSweepOrder } from './axis-order.js';
import { IntervalAxis } from './interval-axis.js';
import { PrefixAxis } from './prefix-axis.js';

/** The sweep recurses once for each axis. */
const MAX_AXES = 512;
/** For reading a rule's value on one axis, and later sorting by it and putting it in a set. */
const STEPS_FOR_A_VALUE = 6;
const FEW_RULES = 2048;

export interface Axes {
  readonly axes: Axis[];
  readonly packing: Packing;
  /** The number of values of all that no match constrains. */
  readonly freeSize: bigint;
}

/** Some bits of a ternary field in which every match is a prefix. */
interface Slice {
  readonly position: number;
  readonly bits: number;
  /** Whether it is a further word of the prefix before it. */
  readonly continues: boolean;
}

/**
 * Cuts ternary fields wherever some match has a fixed bit after a free one, which leaves only prefixes, and so finds
 * the fields of a vector whose layout is unknown. Then puts the axes in the order to sweep them.
 */
export function chooseAxes(matches: MatchSet, race: Race): Axes {
  // Nothing is quicker than the walk over a route table. On a few other rules, even finding their axes would take too long.
  const isFew = matches.count <= FEW_RULES && matches.layout.length > 1;
  if (isFew) race.giveHeadStart();
  const packing = matches.newPacking();
  const { rows } = matches.packed;
  const { width, ternaryWidth } = packing;
  const masks = surveyMasks(rows, width, ternaryWidth);
  const slices = matches.layout.map((field, f) =>
    isTernaryField(field) ? slicesOf(masks, packing.positions[f]!, field.bits) : [],
  );
  if (slices.flat().length > MAX_AXES) throw FALLBACK_FINISHED;
  if (!isFew && slices.flat().length + packing.tables.filter(({ values }) => values.length > 1).length > 1)
    race.giveHeadStart();
  // Paid in advance, so that where there are many axes the fallback can finish before any is made.
  for (const _ of slices.flat()) race.spend(STEPS_FOR_A_VALUE * matches.count);
  const groups: Axis[][] = [];
  let freeSize = 1n << BigInt(slices.flat().reduce((free, { bits }) => free - bits, packing.ternaryBits));
  for (const [f, field] of matches.layout.entries()) {
    for (const { position, bits, continues } of slices[f]!) {
      if (!continues) groups.push([]);
      groups.at(-1)!.push(new PrefixAxis(rows, width, position, bits));
    }
    if (isTernaryField(field)) continue;
    const table = packing.tables[packing.positions[f]!]!;
    if (table.values.length === 1) freeSize *= table.values[0]![1]!;
    else groups.push([new IntervalAxis(rows, width, ternaryWidth + packing.positions[f]!, table, race)]);
  }
  return { axes: inSweepOrder(groups), packing, freeSize };
}

function slicesOf({ fixed, restarts }: Masks, start: number, fieldBits: number): Slice[] {
  const isSet = (words: Int32Array, position: number): boolean => readBits(words, MASK, position, 1) !== 0;
  const slices: Slice[] = [];
  for (
    let position = start, end = start + fieldBits, bits = 1;
    position < end && slices.length <= MAX_AXES;
    position += bits
  ) {
    bits = 1;
    if (!isSet(fixed, position)) continue;
    while (bits < 32 && position + bits < end && !isSet(restarts, position + bits)) bits++;
    slices.push({ position, bits, continues: position > start && !isSet(restarts, position) });
  }
  return slices;
}

/** Which bits some match fixes, and which it fixes right after a free bit. */
type Masks = Record<'fixed' | 'restarts', Int32Array>;

function surveyMasks(rows: Int32Array, width: number, ternaryWidth: number): Masks {
  const masks = { fixed: new Int32Array(ternaryWidth), restarts: new Int32Array(ternaryWidth) };
  for (let word = MASK; word < ternaryWidth; word += 2) surveyWord(rows, width, word, masks);
  return masks;
}

function surveyWord(rows: Int32Array, width: number, word: number, masks: Masks): void {
  let fixed = 0;
  let restarts = 0;
  for (let at = word; at < rows.length; at += width) {
    const mask = rows[at]!;
    fixed |= mask;
    restarts |= mask & ~((mask >>> 1) | (word > MASK ? rows[at - 2]! << 31 : 0));
  }
  masks.fixed[word] = fixed;
  masks.restarts[word] = restarts;
}
