// The order of the axes changes no result, but decides how many states there are. The aim is for rules to finish early,
// since only the unfinished ones tell states apart.

import { identity, mixBits } from '../../shared/tables/arrays.js';
import { sortByKey } from '../../shared/tables/radix-sort.js';
import type { Axis } from './axis.js';
import { WILDCARD_VALUE } from './bounds.js';

/** The axes of one field. The words of a long prefix stay together, most significant first. */
export type AxisGroup = readonly Axis[];

/** A field goes with another only if it is this many times coarser, and no coarser than this many values. */
const COARSER = 4;
/** And only if this share of all rules tests both. */
const TESTED_TOGETHER = 1 / 4;
/** Along the finer field, each of its values may come in this many separate stretches, on average. */
const STRETCHES_EACH = 3;

/** So many rules tell that share well enough. */
const SAMPLE = 256;

const finest = (group: AxisGroup): Axis => group.reduce((a, b) => (b.bounds.count > a.bounds.count ? b : a));

/** Whether `coarse` only names regions of `fine`, as an interface names the addresses behind it. `order` is by `fine`. */
function goesWith(coarse: Axis, fine: Axis, order: Int32Array): boolean {
  let both = 0;
  let stretches = 0;
  for (let i = 0, last = WILDCARD_VALUE; i < order.length; i++) {
    const value = coarse.ruleValues[order[i]!]!;
    if (value === WILDCARD_VALUE || fine.ruleValues[order[i]!] === WILDCARD_VALUE) continue;
    both++;
    if (value !== last && ++stretches > STRETCHES_EACH * coarse.bounds.count) return false;
    last = value;
  }
  return both >= TESTED_TOGETHER * order.length && stretches >= COARSER;
}

/** Whether many rules test these two fields and no other. */
function finishesRulesOf(coarse: Axis, fine: Axis, axes: readonly Axis[]): boolean {
  const others = axes.filter((axis) => axis !== coarse && axis !== fine).map(({ ruleValues }) => ruleValues);
  const { ruleValues } = coarse;
  const { length } = ruleValues;
  const sample = Math.min(SAMPLE, length);
  let finished = 0;
  for (let i = 0; i < sample; i++) {
    // Rules often come in a repeating pattern, which even steps could follow.
    const rule = sample === length ? i : (mixBits(i) >>> 1) % length;
    if (ruleValues[rule] === WILDCARD_VALUE) continue;
    let untested = 0;
    while (untested < others.length && others[untested]![rule] === WILDCARD_VALUE) untested++;
    if (untested === others.length) finished++;
  }
  return finished >= TESTED_TOGETHER * sample;
}

/**
 * The field with the most values comes first: most rules then finish early, and what is left of the others is shared.
 * A coarse field that goes with a finer one is taken next to it. Left for later, it would keep all their rules unfinished
 * across every axis in between. It comes just before, like the first bits of a prefix, except at the very start: there it
 * would cut the lattice into a few large blocks that are all different.
 */
export function inSweepOrder(groups: readonly AxisGroup[]): Axis[] {
  let waiting = groups.toSorted((a, b) => finest(b).bounds.count - finest(a).bounds.count);
  const ordered: Axis[] = [];
  for (let group = waiting.shift(); group !== undefined; group = waiting.shift()) {
    const fine = finest(group);
    const isFirst = ordered.length === 0;
    const coarser = waiting.filter(
      (other) => finest(other).bounds.count > COARSER && COARSER * finest(other).bounds.count <= fine.bounds.count,
    );
    const order =
      coarser.length > 0 &&
      sortByKey(identity(fine.ruleValues.length), fine.ruleValues, 32 - Math.clz32(fine.bounds.count));
    const companions = coarser.filter(
      (other) =>
        (order && goesWith(finest(other), fine, order)) ||
        (isFirst && finishesRulesOf(finest(other), fine, groups.map(finest))),
    );
    waiting = waiting.filter((other) => !companions.includes(other));
    ordered.push(...(isFirst ? [group, ...companions] : [...companions, group]).flat());
  }
  return ordered;
}
