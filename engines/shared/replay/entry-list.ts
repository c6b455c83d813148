// One access list, in which the entries that overlap a box are quick to find. Most entries are for one site's addresses, so a
// long list also files each under the top half of its destination, or failing that of its source.

import { type AclEntry, beats } from '../../replayer.js';
import { type Box, boxOf, DST, overlap, SRC } from './boxes.js';

export interface Entry extends Pick<AclEntry, 'id' | 'priority' | 'permits' | 'dst'> {
  readonly box: Box;
}

/** A shorter list is as quick to read through. */
const LONG_LIST = 256;
const ANY = -1;

function topHalf(box: Box, field: number): number {
  return box[field + 1]! >>> 16 === 0xffff ? box[field]! >>> 16 : ANY;
}

function pushOverlapping(entries: readonly Entry[] | undefined, box: Box, found: Entry[]): void {
  if (entries) for (let i = 0; i < entries.length; i++) if (overlap(entries[i]!.box, box)) found.push(entries[i]!);
}

const bestFirst = (a: Entry, b: Entry): number => (beats(a, b) ? -1 : 1);

export class EntryList {
  /** The best first. */
  readonly entries: Entry[] = [];
  private isFiled = false;
  private readonly byDestination = new Map<number, Entry[]>();
  private readonly bySource = new Map<number, Entry[]>();
  private readonly broad: Entry[] = [];

  insert(place: number, entry: AclEntry): void {
    const { id, priority, permits, dst } = entry;
    const own = { id, priority, permits, dst, box: boxOf(entry) };
    this.entries.splice(place, 0, own);
    if (this.isFiled) this.fileOf(own).push(own);
    else if (this.entries.length >= LONG_LIST) for (const each of this.entries) this.fileOf(each).push(each);
    this.isFiled ||= this.entries.length >= LONG_LIST;
  }

  remove(place: number): void {
    const own = this.entries.splice(place, 1)[0]!;
    if (!this.isFiled) return;
    const file = this.fileOf(own);
    file.splice(file.indexOf(own), 1);
  }

  /** The best first. */
  overlapping(box: Box): Entry[] {
    const found: Entry[] = [];
    const dst = topHalf(box, DST);
    if (!this.isFiled || dst === ANY) {
      pushOverlapping(this.entries, box, found);
      return found;
    }
    const src = topHalf(box, SRC);
    pushOverlapping(this.byDestination.get(dst), box, found);
    if (src !== ANY) pushOverlapping(this.bySource.get(src), box, found);
    else for (const file of this.bySource.values()) pushOverlapping(file, box, found);
    pushOverlapping(this.broad, box, found);
    return found.length > 1 ? found.sort(bestFirst) : found;
  }

  private fileOf({ box }: Entry): Entry[] {
    const files = topHalf(box, DST) === ANY ? this.bySource : this.byDestination;
    const key = topHalf(box, files === this.bySource ? SRC : DST);
    return key === ANY ? this.broad : (files.get(key) ?? files.set(key, []).get(key)!);
  }
}
