// The routes that are there, found by their prefix's class and their device.
import type { Route } from '../replayer.js';
import { NONE } from '../shared/replay/prefix-classes.js';
import { withRoom } from '../shared/tables/arrays.js';

/** A route's record, at its id. The routes of one bucket are a list, and so are those of one action. */
const RECORD = 7;
const [CLASS, DEVICE, PRIORITY, ACTION, LENGTH, NEXT, NEXT_WITH_ACTION] = [0, 1, 2, 3, 4, 5, 6];
const LENGTHS = 33;

export class Routes {
  private records: Int32Array = new Int32Array(256 * RECORD);
  private buckets = new Int32Array(256).fill(NONE);
  private count = 0;
  /** A route that has gone has the class NONE, and leaves its action's list only when that is next read. */
  private readonly firstWithAction: Int32Array;
  /** For each device and length, the lowest and the highest priority that there has been. */
  private readonly lowest: Float64Array;
  private readonly highest: Float64Array;
  private readonly hasShortWinners: Uint8Array;

  constructor(devices: number, actions: number) {
    this.firstWithAction = new Int32Array(actions).fill(NONE);
    this.lowest = new Float64Array(LENGTHS * devices).fill(Infinity);
    this.highest = new Float64Array(LENGTHS * devices).fill(-Infinity);
    this.hasShortWinners = new Uint8Array(devices);
  }

  /** Whether a longer prefix has always had a higher priority on this device, as on nearly all. */
  isLongestFirst(device: number): boolean {
    return this.hasShortWinners[device] === 0;
  }

  classOf(id: number): number {
    return this.records[RECORD * id + CLASS]!;
  }

  actionOf(id: number): number {
    return this.records[RECORD * id + ACTION]!;
  }

  lengthOf(id: number): number {
    return this.records[RECORD * id + LENGTH]!;
  }

  add({ id, device, priority, action, length }: Route, own: number): void {
    if (RECORD * (id + 1) > this.records.length) this.records = withRoom(this.records, RECORD * (id + 1));
    if (++this.count > this.buckets.length) this.doubleBuckets();
    const { records } = this;
    records[RECORD * id + CLASS] = own;
    records[RECORD * id + DEVICE] = device;
    records[RECORD * id + PRIORITY] = priority;
    records[RECORD * id + ACTION] = action;
    records[RECORD * id + LENGTH] = length;
    records[RECORD * id + NEXT_WITH_ACTION] = this.firstWithAction[action]!;
    this.firstWithAction[action] = id;
    this.link(id);
    const at = LENGTHS * device + length;
    if (priority < this.lowest[at]! || priority > this.highest[at]!) this.notePriority(device, length, priority);
  }

  remove({ id, device }: Route): void {
    const { records, buckets } = this;
    const bucket = this.bucketOf(this.classOf(id), device);
    let before = NONE;
    for (let next = buckets[bucket]!; next !== id; next = records[RECORD * next + NEXT]!) before = next;
    if (before === NONE) buckets[bucket] = records[RECORD * id + NEXT]!;
    else records[RECORD * before + NEXT] = records[RECORD * id + NEXT]!;
    records[RECORD * id + CLASS] = NONE;
    this.count--;
  }

  /** The route with this action that follows `after`, or the first one if that is NONE. NONE at the end. */
  nextWith(action: number, after: number): number {
    const { records } = this;
    const links = after === NONE ? this.firstWithAction : records;
    const at = after === NONE ? action : RECORD * after + NEXT_WITH_ACTION;
    while (links[at] !== NONE && this.classOf(links[at]!) === NONE)
      links[at] = records[RECORD * links[at]! + NEXT_WITH_ACTION]!;
    return links[at]!;
  }

  /** The device's best route for this very prefix, or NONE. */
  bestAt(own: number, device: number): number {
    const { records } = this;
    let best = NONE;
    for (let id = this.buckets[this.bucketOf(own, device)]!; id !== NONE; id = records[RECORD * id + NEXT]!)
      if (records[RECORD * id + CLASS] === own && records[RECORD * id + DEVICE] === device)
        best = this.better(id, best);
    return best;
  }

  better(a: number, b: number): number {
    if (a === NONE || b === NONE) return Math.max(a, b);
    const ahead = this.records[RECORD * a + PRIORITY]! - this.records[RECORD * b + PRIORITY]!;
    return ahead > 0 || (ahead === 0 && a > b) ? a : b;
  }

  /** Classes that were made one after another get neighbouring buckets, which the processor's cache rewards. */
  private bucketOf(own: number, device: number): number {
    return (own + (Math.imul(device, 0x9e3779b1) >>> 4)) & (this.buckets.length - 1);
  }

  private link(id: number): void {
    const { records, buckets } = this;
    const bucket = this.bucketOf(records[RECORD * id + CLASS]!, records[RECORD * id + DEVICE]!);
    records[RECORD * id + NEXT] = buckets[bucket]!;
    buckets[bucket] = id;
  }

  private doubleBuckets(): void {
    const { buckets, records } = this;
    this.buckets = new Int32Array(2 * buckets.length).fill(NONE);
    for (let bucket = 0; bucket < buckets.length; bucket++) {
      for (let id = buckets[bucket]!, next = NONE; id !== NONE; id = next) {
        next = records[RECORD * id + NEXT]!;
        this.link(id);
      }
    }
  }

  private notePriority(device: number, length: number, priority: number): void {
    const { lowest, highest } = this;
    const first = LENGTHS * device;
    lowest[first + length] = Math.min(lowest[first + length]!, priority);
    highest[first + length] = Math.max(highest[first + length]!, priority);
    for (let other = 0; other < LENGTHS; other++) {
      if (other < length ? highest[first + other]! >= priority : other > length && lowest[first + other]! <= priority)
        this.hasShortWinners[device] = 1;
    }
  }
}
