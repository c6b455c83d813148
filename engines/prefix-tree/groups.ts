// A group is the prefixes of one region that every device treats alike, with one row of actions for them all. An action
// is marked if it comes from a route inside the region. The others come from above, and are the same in all its groups.
//
// A hash table finds the twin of a row. A class that is alone in its group changes in place and leaves that table, since it often
// changes again. It is merged with its twin only once the groups have doubled.

import type { BlackHoles } from '../shared/replay/black-holes.js';
import { NO_CYCLE, type PortGraph } from '../shared/replay/port-graph.js';
import { NONE, ROOT } from '../shared/replay/prefix-classes.js';
import { IntList, mixBits, withRoom } from '../shared/tables/arrays.js';
import { cellOf, isMarked, type Rows } from './rows.js';

/** A group's record. It stands in two lists, that of its bucket and that of its region. */
const RECORD = 8;
/** In the place of the next in its bucket, for a group that is in none. */
const UNFILED = -2;
const FEWEST_TO_TIDY = 16;
const [REGION, MEMBERS, CYCLE, HOLES, HASH, NEXT_IN_BUCKET, NEXT, PREVIOUS] = [0, 1, 2, 3, 4, 5, 6, 7];

const hashOf = (value: number): number => mixBits(value + 1) >> 2;

export class Groups {
  /** Whole numbers up to 2^32, so exact. */
  addresses: Float64Array = new Float64Array(1);
  /** How many groups have a cycle, and how many have holes. */
  withCycle = 0;
  withHoles = 0;
  /** Every group has a lower number. */
  used = 1;
  private records: Int32Array = new Int32Array(RECORD);
  /** By the hash of the region and the marked actions, which only narrows the search for a twin. */
  private buckets = new Int32Array(64).fill(NONE);
  /** By cell, its part of that hash. */
  private readonly cellHashes: Int32Array;
  /** By region, its first group. */
  private firsts: Int32Array = new Int32Array(64);
  private readonly free = new IntList();
  /** Pairs: a group that has left the hash table, and the class that was alone in it. */
  private readonly unfiled = new IntList();
  private tidyAt = FEWEST_TO_TIDY;

  /** It starts with group 0, for the root. Cycles and holes are looked for only if there is a means to. */
  constructor(
    readonly rows: Rows,
    private readonly graph: PortGraph | undefined,
    private readonly holes: BlackHoles | undefined,
    private readonly mergesLater: boolean,
  ) {
    this.records[CYCLE] = graph?.findCycle(rows.pages, 0) ?? NO_CYCLE;
    this.cellHashes = new Int32Array(cellOf(rows.meanings.length, 0)).map((_, cell) =>
      isMarked(cell) ? hashOf(cell) : 0,
    );
    this.firsts[ROOT] = NONE;
    this.enter(0, ROOT, 0);
  }

  get troubles(): number {
    return this.withCycle + this.withHoles;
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
    if (this.isFiled(group)) this.unlink(group);
    this.countTrouble(group, -1);
    this.rows.release(group);
    this.free.push(group);
  }

  /** Changes a cell for all the members. */
  write(group: number, device: number, cell: number, staysApart = false): void {
    this.forget(group, device);
    this.rows.write(group, device, cell, staysApart);
    this.examine(group, device);
  }

  /** Before a device's action, or what that means, changes. */
  forget(group: number, device: number): void {
    if (this.holes) this.addHoles(group, device, -1);
  }

  /** After that change. */
  examine(group: number, device: number): void {
    const { rows, records, graph } = this;
    if (!graph) return;
    if (this.holes) this.addHoles(group, device, 1);
    const before = records[RECORD * group + CYCLE]!;
    const cycle = graph.findAgain(rows.pages, group * rows.width, device, before);
    if (cycle !== before) this.setCycle(group, cycle);
  }

  /** Changes a cell for one member, and returns its group. That is the same one if it was alone and has no twin. */
  move(group: number, classId: number, device: number, before: number, cell: number): number {
    const { records, cellHashes } = this;
    const hash = (records[RECORD * group + HASH]! - cellHashes[before]! + cellHashes[cell]!) | 0;
    if (!this.mergesLater || records[RECORD * group + MEMBERS] !== 1)
      return this.moveAndMerge(group, hash, device, cell);
    if (this.isFiled(group)) this.unfile(group, classId);
    records[RECORD * group + HASH] = hash;
    this.write(group, device, cell, true);
    return group;
  }

  /** The list of unfiled groups can outgrow the groups themselves, as it keeps those that have gone. */
  get isUntidy(): boolean {
    return this.used - this.free.length > this.tidyAt || this.unfiled.length >> 1 > this.tidyAt;
  }

  /** `moves` is asked to move the only class of a group to its twin, and may find that it is not that class any more. */
  fileAll(moves: (classId: number, group: number, twin: number) => boolean): void {
    const { unfiled, records, rows } = this;
    while (unfiled.length > 0) {
      const [classId, group] = [unfiled.pop(), unfiled.pop()];
      if (!this.isInUse(group) || this.isFiled(group)) continue;
      const twin = this.findTwin(group, records[RECORD * group + HASH]!, 0, rows.cell(group, 0));
      if (twin !== NONE && records[RECORD * group + MEMBERS] === 1 && moves(classId, group, twin)) {
        this.join(twin);
        this.leave(group);
      } else this.link(group);
    }
    this.tidyAt = FEWEST_TO_TIDY + 2 * (this.used - this.free.length);
  }

  private isFiled(group: number): boolean {
    return this.records[RECORD * group + NEXT_IN_BUCKET] !== UNFILED;
  }

  private unfile(group: number, classId: number): void {
    this.unlink(group);
    this.unfiled.push(group);
    this.unfiled.push(classId);
  }

  private moveAndMerge(group: number, hash: number, device: number, cell: number): number {
    let target = this.findTwin(group, hash, device, cell);
    if (target !== NONE) {
      this.join(target);
    } else {
      const isAlone = this.records[RECORD * group + MEMBERS] === 1;
      target = isAlone ? this.rehash(group, hash) : this.enter(this.copy(group), this.regionOf(group), hash);
      this.write(target, device, cell);
    }
    if (target !== group) this.leave(group);
    return target;
  }

  private setCycle(group: number, cycle: number): void {
    this.countTrouble(group, -1);
    this.records[RECORD * group + CYCLE] = cycle;
    this.countTrouble(group, 1);
  }

  private addHoles(group: number, device: number, sign: 1 | -1): void {
    const { rows, records } = this;
    const before = records[RECORD * group + HOLES]!;
    const after = before + sign * this.holes!.at(rows.pages, group * rows.width, device);
    records[RECORD * group + HOLES] = after;
    this.withHoles += (after === 0 ? 0 : 1) - (before === 0 ? 0 : 1);
  }

  private countTrouble(group: number, sign: 1 | -1): void {
    const { records } = this;
    if (records[RECORD * group + CYCLE] !== NO_CYCLE) this.withCycle += sign;
    if (records[RECORD * group + HOLES] !== 0) this.withHoles += sign;
  }

  private findTwin(group: number, hash: number, device: number, cell: number): number {
    const { records, buckets } = this;
    for (
      let twin = buckets[hash & (buckets.length - 1)]!;
      twin !== NONE;
      twin = records[RECORD * twin + NEXT_IN_BUCKET]!
    ) {
      if (records[RECORD * twin + HASH] !== hash || this.regionOf(twin) !== this.regionOf(group)) continue;
      if (this.rows.isTwin(twin, group, device, cell)) return twin;
    }
    return NONE;
  }

  private copy(from: number): number {
    const group = this.free.length > 0 ? this.free.pop() : this.newGroup();
    this.rows.copy(from, group);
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
    this.buckets = new Int32Array(2 * this.addresses.length).fill(NONE);
    for (let other = 0; other < group; other++) if (this.isFiled(other)) this.link(other);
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
    records[RECORD * group + NEXT_IN_BUCKET] = UNFILED;
  }
}
