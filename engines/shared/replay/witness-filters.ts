// Access lists as plain lists, searched for one packet that answers the question. Nothing is built from them, so an edit
// costs only a look at the entries that overlap it.
//
// A list permits a packet if that lies in a permitting entry, and in no denying entry before it. So the search picks such an
// entry from each list that it needs, intersects them, and asks whether the denials leave anything of the result.

import type { AclEntry, Masked } from '../../replayer.js';
import { type Box, boxOf, DST, EVERYTHING, holds, isUncovered, meet, overlap, withDestination } from './boxes.js';
import { countBySplitting, EVERYWHERE, prefixesOf } from './destinations.js';
import type { AclTables, Destinations, Fate } from './filters.js';

interface Entry extends Pick<AclEntry, 'id' | 'permits' | 'dst'> {
  readonly box: Box;
}

type Lists = readonly (readonly Entry[])[];

/** The packets of a box that are in none of the excluded ones. */
type RegionTest = (box: Box, excluded: readonly Box[]) => boolean;

const entryOf = (entry: AclEntry): Entry => ({
  id: entry.id,
  permits: entry.permits,
  dst: entry.dst,
  box: boxOf(entry),
});

function overlapping(entries: readonly Entry[], box: Box, from: number, to: number): Entry[] {
  const found: Entry[] = [];
  for (let i = from; i < to; i++) if (overlap(entries[i]!.box, box)) found.push(entries[i]!);
  return found;
}

/** Whether the test holds for some part of a region to which the entries give this verdict. It is given no empty part. */
function somePart(
  entries: readonly Entry[],
  permits: boolean,
  box: Box,
  excluded: readonly Box[],
  test: RegionTest,
): boolean {
  const before = excluded.slice();
  const passes = (part: Box): boolean => {
    const touching = before.filter((other) => overlap(other, part));
    return isUncovered(part, touching) && test(part, touching);
  };
  for (let i = 0; i < entries.length; i++) {
    const entry = entries[i]!;
    if (!overlap(entry.box, box)) continue;
    if (entry.permits !== permits) before.push(entry.box);
    else if (passes(meet(box, entry.box))) return true;
    if (holds(entry.box, box)) return false;
  }
  return !permits && passes(box);
}

/** Whether a packet of a region that is not empty meets the fate. `lists` are those of `open`, and other tables deny. */
function hasWitness(fate: Fate, permitting: readonly number[], open: readonly number[], lists: Lists): RegionTest {
  return (box, excluded) => {
    if (fate.catches((table) => permitting.includes(table))) return true;
    if (!fate.catches((table) => permitting.includes(table) || open.includes(table))) return false;
    const goOn = (known: readonly number[]): RegionTest => hasWitness(fate, known, open.slice(1), lists.slice(1));
    return somePart(lists[0]!, true, box, excluded, goOn([...permitting, open[0]!])) || goOn(permitting)(box, excluded);
  };
}

/** True only if each destination of the box has a witness: there is one even when the entries for just some do their worst. */
function isMetThroughout(fate: Fate, box: Box, lists: Lists): boolean {
  const atWorst = (entries: readonly Entry[]): Entry[] => {
    const worst: Entry[] = [];
    for (const entry of entries) {
      if ((entry.dst[1] & ~box[DST + 1]!) === 0) worst.push(entry);
      else if (!entry.permits) worst.push({ ...entry, box: withDestination(entry.box, 0, 0) });
    }
    return worst;
  };
  return hasWitness(fate, [], fate.tables, lists.map(atWorst))(box, []);
}

export class WitnessFilters {
  /** Entry for entry, as in `tables`. */
  private readonly lists: Entry[][];
  private readonly everywhere = new Map<Fate, boolean>();

  constructor(readonly tables: AclTables) {
    this.lists = tables.entries.map((entries) => entries.map(entryOf));
  }

  edit(entry: AclEntry, isInsertion: boolean): void {
    const place = this.tables.placeOf(entry);
    this.tables.update(entry, isInsertion);
    if (isInsertion) this.lists[entry.table]!.splice(place, 0, entryOf(entry));
    else this.lists[entry.table]!.splice(place, 1);
    if (this.everywhere.size > 0) this.everywhere.clear();
  }

  /** As for `Filters`. The changed entry may have come or gone. */
  someMeet(destinations: Destinations, fate: Fate, changed?: AclEntry): boolean {
    if (changed) return this.someChangedMeet(destinations, fate, changed);
    const test = hasWitness(fate, [], fate.tables, this.listsOf(fate.tables));
    return prefixesOf(destinations, EVERYWHERE).some(([value, mask]) =>
      test(withDestination(EVERYTHING, value, mask), []),
    );
  }

  /** To how many of the destinations that match `within` some packet meets the fate. */
  count(destinations: Destinations, fate: Fate, within = EVERYWHERE): number {
    return prefixesOf(destinations, within).reduce((sum, dst) => sum + this.countIn(dst, fate), 0);
  }

  /** Whether no entry that tests the destination can save a packet from the fate. The answer is kept until an edit. */
  isEverywhere(fate: Fate): boolean {
    const known = this.everywhere.get(fate) ?? isMetThroughout(fate, EVERYTHING, this.listsOf(fate.tables));
    this.everywhere.set(fate, known);
    return known;
  }

  private countIn(dst: Masked, fate: Fate): number {
    return countBySplitting(dst, this.listsOf(fate.tables), ([value, mask], lists, isUniform) => {
      const box = withDestination(EVERYTHING, value, mask);
      if (!hasWitness(fate, [], fate.tables, lists)(box, [])) return false;
      return isUniform || isMetThroughout(fate, box, lists) || undefined;
    });
  }

  /** The changed packets match no better entry, and get the opposite verdict from the worse ones. */
  private someChangedMeet(destinations: Destinations, fate: Fate, changed: AclEntry): boolean {
    const { table, permits } = changed;
    const entries = this.lists[table]!;
    const place = this.tables.placeOf(changed);
    const isThere = entries[place]?.id === changed.id;
    const permitting = permits === isThere ? [table] : [];
    const open = fate.tables.filter((other) => other !== table);
    if (!fate.catches((other) => permitting.includes(other) || open.includes(other))) return false;
    const box = boxOf(changed);
    const better = overlapping(entries, box, 0, place).map((entry) => entry.box);
    const worse = overlapping(entries, box, isThere ? place + 1 : place, entries.length);
    const test = hasWitness(fate, permitting, open, this.listsOf(open));
    return prefixesOf(destinations, changed.dst).some(([value, mask]) =>
      somePart(worse, !permits, withDestination(box, value, mask), better, test),
    );
  }

  private listsOf(tables: readonly number[]): Lists {
    return tables.map((table) => this.lists[table]!);
  }
}
