// The classes of the prefixes that are in use, each with its group.
//
// The address space is cut into blocks of one size, and a group never reaches beyond its region: a block with all the longer
// prefixes in it, or a single shorter prefix.

import { ADDRESSES } from '../replayer.js';
import type { Prefix } from '../shared/replay/destinations.js';
import type { Destinations } from '../shared/replay/filters.js';
import { destinationsOf, NONE, ROOT } from '../shared/replay/prefix-classes.js';
import { IntList } from '../shared/tables/arrays.js';
import type { Groups } from './groups.js';
import { PatriciaClasses } from './patricia.js';
import { WHOLE_GROUP } from './watcher.js';

/** The length of a block's prefix. Longer blocks would slow the shortest routes, and shorter ones the routes just inside them. */
export const BLOCK_LENGTH = 10;
export class Tree {
  readonly classes = new PatriciaClasses();
  private readonly hasBlock = new Uint8Array(1 << BLOCK_LENGTH);
  private readonly pending = new IntList();

  constructor(readonly groups: Groups) {
    groups.addresses[0] = ADDRESSES;
  }

  /** The class of a prefix that one more route has. */
  use(address: number, length: number): number {
    const known = this.classes.recall(address, length);
    const classId = known === ROOT ? this.find(address, length) : known;
    if (this.classes.addUse(classId)) this.start(classId);
    return classId;
  }

  release(classId: number): void {
    if (this.classes.dropUse(classId)) this.end(classId);
  }

  /** Moves a class, with its addresses. */
  regroup(classId: number, from: number, to: number): void {
    const size = this.classes.size(classId);
    this.classes.setGroup(classId, to);
    this.groups.addresses[from]! -= size;
    this.groups.addresses[to]! += size;
  }

  /** Merges the groups that have changed since this was last done with their twins. */
  tidy(): void {
    this.groups.fileAll((classId, group, twin) => {
      if (this.classes.group(classId) !== group) return false;
      this.regroup(classId, group, twin);
      return true;
    });
  }

  /** A block gets a use of its own, so that it stays. */
  private find(address: number, length: number): number {
    const block = address >>> (32 - BLOCK_LENGTH);
    if (length > BLOCK_LENGTH && this.hasBlock[block] === 0) {
      this.hasBlock[block] = 1;
      this.use((block << (32 - BLOCK_LENGTH)) >>> 0, BLOCK_LENGTH);
    }
    return this.classes.find(address, length);
  }

  /** A new class starts with the actions of the one around it. */
  private start(classId: number): void {
    const { classes, groups } = this;
    const around = classes.group(classes.parent(classId));
    const group = classes.length(classId) > BLOCK_LENGTH ? around : groups.startRegion(classId, around);
    if (group === around) groups.join(group);
    this.regroup(classId, around, group);
  }

  private end(classId: number): void {
    const { classes } = this;
    const group = classes.group(classId);
    this.regroup(classId, group, classes.group(classes.parent(classId)));
    this.groups.leave(group);
    classes.setGroup(classId, NONE);
    classes.remove(classId);
  }

  /** Visits the classes that overlap a prefix. Those of a block that lies inside it come as whole groups. */
  eachUnder([address, length]: Prefix, visit: (group: number, classId: number) => void): void {
    const { classes, groups, pending } = this;
    for (pending.push(ROOT); pending.length > 0; ) {
      const classId = pending.pop();
      if (classes.length(classId) === BLOCK_LENGTH && length <= BLOCK_LENGTH) {
        for (let group = groups.firstIn(classId); group !== NONE; group = groups.after(group))
          visit(group, WHOLE_GROUP);
      } else {
        visit(classes.group(classId), classId);
        classes.pushOverlapping(classId, address, length, pending);
      }
    }
  }

  sizeOf(group: number, classId: number): number {
    return classId === WHOLE_GROUP ? this.groups.addresses[group]! : this.classes.size(classId);
  }

  destinationsOf(group: number, classId: number): Destinations {
    const { classes } = this;
    if (classId !== WHOLE_GROUP) return destinationsOf(classes, classId);
    const region = this.groups.regionOf(group);
    const bounds: number[] = [];
    const inRegion = new IntList();
    for (inRegion.push(region); inRegion.length > 0; ) {
      const member = inRegion.pop();
      if (classes.group(member) === group) for (const bound of destinationsOf(classes, member)) bounds.push(bound);
      if (classes.length(region) === BLOCK_LENGTH) classes.pushChildren(member, inRegion);
    }
    // Where one range ends and the next starts, the two become one.
    return bounds.sort((a, b) => a - b).filter((bound, i) => bound !== bounds[i - 1] && bound !== bounds[i + 1]);
  }
}
