import { isIntervals, tupleType } from '../../engines/shared/elements/fields.js';
import type { Layout, Match } from '../../engines/shared/elements/types.js';
import { complementOf } from '../../rules/model/values/parse-value.js';

/** A packet in `element` and in none of `holes`, found by subtracting one hole at a time, depth first. */
export function witness(layout: Layout, element: Match, holes: readonly Match[]): bigint[] | null {
  const { intersect } = tupleType(layout);
  const pieces = [{ piece: element, near: holes }];
  for (let next = pieces.pop(); next !== undefined; next = pieces.pop()) {
    const { piece } = next;
    const [hole, ...near] = next.near.filter((other) => intersect(piece, other) !== null);
    if (hole === undefined) return piece.map((value) => (isIntervals(value) ? value[0]! : value.value));
    const inside = intersect(piece, hole)!;
    for (const [f, field] of layout.entries()) {
      // Inside the hole on the fields before this one, and outside it on this one.
      const slab = piece.map((value, other) => (other < f ? inside[other]! : value));
      for (const value of complementOf(field, [hole[f]!])) {
        const outside = intersect(slab, slab.with(f, value));
        if (outside !== null) pieces.push({ piece: outside, near });
      }
    }
  }
  return null;
}
