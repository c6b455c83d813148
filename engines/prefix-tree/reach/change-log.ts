// Collects what the routes of one length change: for each class, or each whole group, the devices and their old actions.
// Those subjects are then recounted. Without access lists, two that send packets alike before and after count as one.

import type { ReplayNetwork } from '../../replayer.js';
import { NONE } from '../../shared/replay/prefix-classes.js';
import { withRoom } from '../../shared/tables/arrays.js';
import { ListPool } from '../../shared/tables/list-pool.js';
import type { Rows } from '../rows.js';
import type { Tree } from '../tree.js';
import { type Watcher, WHOLE_GROUP } from '../watcher.js';
import type { Recount } from './recount.js';

/** A subject's record: the class or group, the group that it was in, and its latest change. */
const RECORD = 3;
const [ID, OLD_GROUP, LATEST] = [0, 1, 2];
/** A change's record, of the same size. */
const [DEVICE, OLD_ACTION, EARLIER] = [0, 1, 2];

export class ChangeLog implements Watcher {
  readonly check = 'reach';
  private readonly rows: Rows;
  private subjects: Int32Array = new Int32Array(64);
  private subjectsEnd = 0;
  private changes: Int32Array = new Int32Array(64);
  private changesEnd = 0;
  private isOfGroups = false;
  /** By class or group, where its record is. An old value is harmless, as the record tells whose it is. */
  private places: Int32Array = new Int32Array(64);
  /** By the place of a subject, the addresses that it stands for. */
  private sizes: Float64Array = new Float64Array(64);
  /** By action, a number that it shares with those that have the same linked ports. Not there if there are access lists. */
  private readonly portsOf: Int32Array | undefined;

  constructor(
    { actions, tables }: ReplayNetwork,
    private readonly tree: Tree,
    private readonly recount: Recount,
  ) {
    const lists = new ListPool();
    this.rows = tree.groups.rows;
    if (tables.length === 0)
      this.portsOf = Int32Array.from(actions, ({ ports }) => lists.intern(Int32Array.from(ports), ports.length));
  }

  beforeChange(group: number, classId: number, device: number): void {
    // A group's addresses overlap those of its classes, so the log holds one kind at a time.
    if (this.isOfGroups !== (classId === WHOLE_GROUP)) this.settle();
    this.isOfGroups = classId === WHOLE_GROUP;
    const subject = this.subjectFor(this.isOfGroups ? group : classId, group);
    const change = this.changesEnd;
    this.changesEnd += RECORD;
    if (this.changesEnd > this.changes.length) this.changes = withRoom(this.changes, this.changesEnd);
    const { rows, subjects, changes } = this;
    changes[change + DEVICE] = device;
    changes[change + OLD_ACTION] = rows.meaningOf(rows.cell(group, device));
    changes[change + EARLIER] = subjects[subject + LATEST]!;
    subjects[subject + LATEST] = change;
  }

  afterChange(): void {}

  /** Brings the counts up to date, and empties the log. */
  settle(): void {
    const { recount, subjects, changes } = this;
    this.weigh();
    for (let subject = 0; subject < this.subjectsEnd; subject += RECORD) {
      if (this.sizes[subject] === 0) continue;
      for (let change = subjects[subject + LATEST]!; change !== NONE; change = changes[change + EARLIER]!)
        recount.before.set(changes[change + DEVICE]!, changes[change + OLD_ACTION]!);
      recount.change(this.groupOf(subject), this.classOf(subject), this.sizes[subject]!);
    }
    this.subjectsEnd = this.changesEnd = 0;
  }

  private subjectFor(id: number, group: number): number {
    if (id >= this.places.length) this.places = withRoom(this.places, id + 1);
    if (this.places[id]! < this.subjectsEnd && this.subjects[this.places[id]! + ID] === id) return this.places[id]!;
    const subject = this.subjectsEnd;
    this.subjectsEnd += RECORD;
    if (this.subjectsEnd > this.subjects.length) this.subjects = withRoom(this.subjects, this.subjectsEnd);
    this.subjects[subject + ID] = id;
    this.subjects[subject + OLD_GROUP] = group;
    this.subjects[subject + LATEST] = NONE;
    this.places[id] = subject;
    return subject;
  }

  private groupOf(subject: number): number {
    return this.isOfGroups ? this.subjects[subject + ID]! : this.tree.classes.group(this.subjects[subject + ID]!);
  }

  private classOf(subject: number): number {
    return this.isOfGroups ? WHOLE_GROUP : this.subjects[subject + ID]!;
  }

  /** A subject hands its addresses to a class that went between the same two groups, or to a like one just before it. */
  private weigh(): void {
    const { subjects, subjectsEnd, portsOf } = this;
    if (subjectsEnd > this.sizes.length) this.sizes = withRoom(this.sizes, subjectsEnd);
    const { sizes } = this;
    const firstInto = portsOf && !this.isOfGroups && subjectsEnd > RECORD ? new Map<number, number>() : undefined;
    for (let subject = 0, last = NONE; subject < subjectsEnd; subject += RECORD) {
      const group = this.groupOf(subject);
      let heir = firstInto?.get(group) ?? NONE;
      if (heir === NONE || subjects[heir + OLD_GROUP] !== subjects[subject + OLD_GROUP])
        heir = portsOf && last !== NONE && this.areAlike(last, subject, portsOf) ? last : subject;
      sizes[subject] = 0;
      sizes[heir]! += this.tree.sizeOf(group, this.classOf(subject));
      if (heir !== subject) continue;
      firstInto?.set(group, subject);
      last = subject;
    }
  }

  private areAlike(first: number, second: number, portsOf: Int32Array): boolean {
    const { subjects, changes } = this;
    let a = subjects[first + LATEST]!;
    let b = subjects[second + LATEST]!;
    for (; a !== NONE && b !== NONE; a = changes[a + EARLIER]!, b = changes[b + EARLIER]!) {
      if (changes[a + DEVICE] !== changes[b + DEVICE]) return false;
      if (portsOf[changes[a + OLD_ACTION]!] !== portsOf[changes[b + OLD_ACTION]!]) return false;
    }
    return a === b && this.rows.agreeUnder(portsOf, this.groupOf(first), this.groupOf(second));
  }
}
