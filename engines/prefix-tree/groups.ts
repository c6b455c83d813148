// A group is the prefixes of one region that every device treats alike, with one row of actions for them all. An action
// is marked if it comes from a route inside the region. The others come from above, and are the same in all its groups.

import type { BlackHoles } from '../shared/replay/black-holes.js';
import { NO_CYCLE, type PortGraph } from '../shared/replay/port-graph.js';
import { NONE, ROOT } from '../shared/replay/prefix-classes.js';
import { IntList, withRoom } from '../shared/tables/arrays.js';

/** A group's record. It stands in two lists, that of its bucket and that of its region. */
const RECORD = 8;
const [REGION, MEMBERS, CYCLE, HOLES, HASH, NEXT_IN_BUCKET, NEXT, PREVIOUS] = [0, 1, 2, 3, 4, 5, 6, 7];

function hashOf(value: number): number {
  const mixed = Math.imul(value + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >> 2;
}

export class Groups {
  actions: Int32Array;
  /** Whole numbers up to 2^32, so exact. */
  addresses: Float64Array = new Float64Array(1);
  /** How many groups have a cycle, and how many have holes. */
  withCycle = 0;
  withHoles = 0;
  /** Every group has a lower number. */
  used = 1;
  private marks: Uint8Array;
  private records: Int32Array = new Int32Array(RECORD);
  /** By the hash of the region and the marked actions, which only narrows the search for a twin. */
  private buckets = new Int32Array(64).fill(NONE);
  /** By region, its first group. */
  private firsts: Int32Array = new Int32Array(64);
  private readonly free = new IntList();
  readonly devices: number;

  /** It starts with group 0, for the root. Holes are counted only if there is a means to. */
  constructor(
    firstRow: Int32Array,
    private readonly graph: PortGraph,
    private readonly holes: BlackHoles | undefined,
  ) {
    this.devices = firstRow.length;
    this.actions = firstRow;
    this.marks = new Uint8Array(this.devices);
    this.records[CYCLE] = graph.findCycle(this.actions, 0);
    this.firsts[ROOT] = NONE;
    this.enter(0, ROOT, 0);
  }

  firstIn(region: number): number {
    return this.firsts[region]!;
  }

  /** The next in its region, or NONE. */
  after(group: number): number {
    return this.records[RECORD * group + NEXT]!;
  }

  isInUse(group: number): boolean {
    return this.records[RECORD * group + MEMBERS]! > 0;
  }

  regionOf(group: number): number {
    return this.records[RECORD * group + REGION]!;
  }

  action(group: number, device: number): number {
    return this.actions[group * this.devices + device]!;
  }

  mark(group: number, device: number): number {
    return this.marks[group * this.devices + device]!;
  }

  hasCycle(group: number): boolean {
    return this.records[RECORD * group + CYCLE] !== NO_CYCLE;
  }

  hasHoles(group: number): boolean {
    return this.records[RECORD * group + HOLES] !== 0;
  }

  isTroubled(group: number): boolean {
    return this.records[RECORD * group + CYCLE] !== NO_CYCLE || this.records[RECORD * group + HOLES] !== 0;
  }

  /** The first group of a new region, with the actions of a group that has no marks. */
  startRegion(region: number, like: number): number {
    if (region >= this.firsts.length) this.firsts = withRoom(this.firsts, region + 1);
    this.firsts[region] = NONE;
    return this.enter(this.copy(like), region, hashOf(~region));
  }

  join(group: number): void {
    this.records[RECORD * group + MEMBERS]!++;
  }

  leave(group: number): void {
    const { records } = this;
    if (--records[RECORD * group + MEMBERS]! > 0) return;
    const next = records[RECORD * group + NEXT]!;
    const previous = records[RECORD * group + PREVIOUS]!;
    if (next !== NONE) records[RECORD * next + PREVIOUS] = previous;
    if (previous !== NONE) records[RECORD * previous + NEXT] = next;
    else this.firsts[this.regionOf(group)] = next;
    this.unlink(group);
    this.countTrouble(group, -1);
    this.free.push(group);
  }

  /** Changes an action for all the members. */
  setAction(group: number, device: number, action: number): void {
    if (this.action(group, device) === action) return;
    this.forget(group, device);
    this.actions[group * this.devices + device] = action;
    this.examine(group, device);
  }

  /** Before a device's action, or what that means, changes. */
  forget(group: number, device: number): void {
    const { holes } = this;
    this.countTrouble(group, -1);
    if (holes) this.records[RECORD * group + HOLES]! -= holes.at(this.actions, group * this.devices, device);
  }

  /** After that change. */
  examine(group: number, device: number): void {
    const { actions, records, holes } = this;
    const row = group * this.devices;
    if (holes) records[RECORD * group + HOLES]! += holes.at(actions, row, device);
    records[RECORD * group + CYCLE] = this.graph.findAgain(actions, row, device, records[RECORD * group + CYCLE]!);
    this.countTrouble(group, 1);
  }

  /** Changes an action for one member, and returns its group. That is the same one if it was alone and has no twin. */
  move(group: number, device: number, action: number, mark: number): number {
    const before = this.mark(group, device) === 1 ? hashOf(this.action(group, device)) : 0;
    const hash = (this.records[RECORD * group + HASH]! - before + (mark === 1 ? hashOf(action) : 0)) | 0;
    let target = this.findTwin(group, hash, device, action, mark);
    if (target !== NONE) {
      this.join(target);
    } else {
      const isAlone = this.records[RECORD * group + MEMBERS] === 1;
      target = isAlone ? this.rehash(group, hash) : this.enter(this.copy(group), this.regionOf(group), hash);
      this.marks[target * this.devices + device] = mark;
      this.setAction(target, device, action);
    }
    if (target !== group) this.leave(group);
    return target;
  }

  private countTrouble(group: number, sign: 1 | -1): void {
    const { records } = this;
    if (records[RECORD * group + CYCLE] !== NO_CYCLE) this.withCycle += sign;
    if (records[RECORD * group + HOLES] !== 0) this.withHoles += sign;
  }

  private findTwin(group: number, hash: number, device: number, action: number, mark: number): number {
    const { records, buckets, actions, marks, devices } = this;
    for (
      let twin = buckets[hash & (buckets.length - 1)]!;
      twin !== NONE;
      twin = records[RECORD * twin + NEXT_IN_BUCKET]!
    ) {
      if (records[RECORD * twin + HASH] !== hash || this.regionOf(twin) !== this.regionOf(group)) continue;
      if (this.action(twin, device) !== action || this.mark(twin, device) !== mark) continue;
      let same = 0;
      for (let own = group * devices, other = twin * devices; same < devices; same++, own++, other++)
        if ((actions[own] !== actions[other] || marks[own] !== marks[other]) && same !== device) break;
      if (same === devices) return twin;
    }
    return NONE;
  }

  private copy(from: number): number {
    const { devices } = this;
    const group = this.free.length > 0 ? this.free.pop() : this.newGroup();
    this.actions.copyWithin(group * devices, from * devices, (from + 1) * devices);
    this.marks.copyWithin(group * devices, from * devices, (from + 1) * devices);
    this.records[RECORD * group + CYCLE] = this.records[RECORD * from + CYCLE]!;
    this.records[RECORD * group + HOLES] = this.records[RECORD * from + HOLES]!;
    this.addresses[group] = 0;
    return group;
  }

  /** Called only while no group is free. */
  private newGroup(): number {
    const group = this.used++;
    if (group < this.addresses.length) return group;
    this.addresses = withRoom(this.addresses, this.used);
    this.records = withRoom(this.records, RECORD * this.addresses.length);
    this.actions = withRoom(this.actions, this.devices * this.addresses.length);
    this.marks = withRoom(this.marks, this.devices * this.addresses.length);
    this.buckets = new Int32Array(2 * this.addresses.length).fill(NONE);
    for (let other = 0; other < group; other++) this.link(other);
    return group;
  }

  /** Puts a group of one member into both its lists. */
  private enter(group: number, region: number, hash: number): number {
    const { records, firsts } = this;
    const next = firsts[region]!;
    records[RECORD * group + REGION] = region;
    records[RECORD * group + MEMBERS] = 1;
    records[RECORD * group + HASH] = hash;
    records[RECORD * group + NEXT] = next;
    records[RECORD * group + PREVIOUS] = NONE;
    if (next !== NONE) records[RECORD * next + PREVIOUS] = group;
    firsts[region] = group;
    this.link(group);
    this.countTrouble(group, 1);
    return group;
  }

  private rehash(group: number, hash: number): number {
    this.unlink(group);
    this.records[RECORD * group + HASH] = hash;
    this.link(group);
    return group;
  }

  private link(group: number): void {
    const { records, buckets } = this;
    const bucket = records[RECORD * group + HASH]! & (buckets.length - 1);
    records[RECORD * group + NEXT_IN_BUCKET] = buckets[bucket]!;
    buckets[bucket] = group;
  }

  private unlink(group: number): void {
    const { records, buckets } = this;
    const bucket = records[RECORD * group + HASH]! & (buckets.length - 1);
    let before = NONE;
    for (let next = buckets[bucket]!; next !== group; next = records[RECORD * next + NEXT_IN_BUCKET]!) before = next;
    if (before === NONE) buckets[bucket] = records[RECORD * group + NEXT_IN_BUCKET]!;
    else records[RECORD * before + NEXT_IN_BUCKET] = records[RECORD * group + NEXT_IN_BUCKET]!;
  }
}
