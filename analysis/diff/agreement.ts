// Two endings can do the same to a packet although they are written differently: setting port 80 changes nothing for a
// packet that has port 80.

import { masked, WILDCARD } from '../../engines/shared/elements/ternary.js';
import { verdictWord } from '../../rules/model/verdicts.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';
import type { Matcher } from '../walk/matcher.js';
import type { Rewrites } from '../walk/rewrites.js';
import type { Ending } from '../walk/trace.js';

const NO_CONTENT = { fixed: WILDCARD, pieces: [], label: undefined };

/** The packets that two rewrites surely leave the same, and whether there may be more. */
function sameHeaders(a: Rewrites, b: Rewrites, matcher: Matcher, sets: PacketSets): { surely: Packets; may: Packets } {
  let may = sets.all;
  let isSure = true;
  for (const name of new Set([...a.fields.keys(), ...b.fields.keys()])) {
    if (a.fields.get(name)?.key === b.fields.get(name)?.key) continue;
    const [x, y] = [a.fields.get(name) ?? NO_CONTENT, b.fields.get(name) ?? NO_CONTENT];
    if (x.label !== y.label || (x.fixed.value ^ y.fixed.value) & x.fixed.mask & y.fixed.mask)
      return { surely: sets.none, may: sets.none };
    const field = matcher.field(name);
    isSure &&= field !== undefined && x.pieces.length + y.pieces.length === 0;
    // Where nothing tests the field, no packet is told apart by it, and most have other values than the one written.
    if (!field && x.pieces.length + y.pieces.length === 0) return { surely: sets.none, may: sets.none };
    const elsewhere = [...x.pieces, ...y.pieces].reduce((mask, piece) => mask | piece.mask, 0n);
    const arriving = masked(x.fixed.value | y.fixed.value, (x.fixed.mask ^ y.fixed.mask) & ~elsewhere);
    if (field && arriving.mask !== 0n) may = sets.and(may, matcher.arrivingWith(field, arriving));
  }
  return { surely: isSure ? may : sets.none, may };
}

/** What an ending does, apart from its rewrites. Only endings with the same shape can agree. */
function shapeOf({ action, sent }: Ending): string {
  return (
    sent.length > 0
      ? sent
          .map(({ text, edits }) => `${text} ${edits}`)
          .sort()
          .join()
      : verdictWord(action)
  ).toLowerCase();
}

/** The packets for which two endings surely come to the same, and those for which they may. */
export function agreement(a: Ending, b: Ending, matcher: Matcher, sets: PacketSets): { surely: Packets; may: Packets } {
  if (a.key === b.key) return { surely: sets.all, may: sets.all };
  if (shapeOf(a) !== shapeOf(b)) return { surely: sets.none, may: a.isOpen || b.isOpen ? sets.all : sets.none };
  const headersOf = ({ sent, rewrites }: Ending): Rewrites[] => [
    rewrites,
    ...sent.toSorted((x, y) => x.text.localeCompare(y.text)).map((copy) => copy.rewrites),
  ];
  const theirs = headersOf(b);
  return headersOf(a).reduce(
    (soFar, own, i) => {
      const { surely, may } = sameHeaders(own, theirs[i]!, matcher, sets);
      return { surely: sets.and(soFar.surely, surely), may: sets.and(soFar.may, may) };
    },
    { surely: sets.all, may: sets.all },
  );
}
