// The routes that are there, found by their prefix's class and their device.
import type { ReplayNetwork, Route } from '../replayer.js';
import { NONE } from '../shared/replay/prefix-classes.js';
import { idsWithRoom, RouteLists } from '../shared/replay/route-lists.js';
import { withRoom } from '../shared/tables/arrays.js';

const LENGTHS = 33;

export class Routes extends RouteLists {
  private readonly deviceOfAction: Int32Array;
  /** The routes of one bucket are a list, and so are those of one action. */
  private nextWithAction: Int32Array = new Int32Array(256);
  private buckets = new Int32Array(256).fill(NONE);
  private count = 0;
  /** A route that has gone has the class NONE, and leaves its action's list only when that is next read. */
  private readonly firstWithAction: Int32Array;
  /** For each device and length, the lowest and the highest priority that there has been. */
  private readonly lowest: Float64Array;
  private readonly highest: Float64Array;
  private readonly hasShortWinners: Uint8Array;

  constructor({ devices: { length: devices }, actions }: ReplayNetwork) {
    super();
    this.deviceOfAction = Int32Array.from(actions, ({ device }) => device);
    this.firstWithAction = new Int32Array(actions.length).fill(NONE);
    this.lowest = new Float64Array(LENGTHS * devices).fill(Infinity);
    this.highest = new Float64Array(LENGTHS * devices).fill(-Infinity);
    this.hasShortWinners = new Uint8Array(devices);
  }

  /** Whether a longer prefix has always had a higher priority on this device, as on nearly all. */
  isLongestFirst(device: number): boolean {
    return this.hasShortWinners[device] === 0;
  }

  add(route: Route, classId: number): void {
    const { id, device, priority, action, length } = route;
    if (2 * ++this.count > this.buckets.length || id >= this.nextWithAction.length) this.makeRoom(id);
    this.note(route, classId);
    this.nextWithAction[id] = this.firstWithAction[action]!;
    this.firstWithAction[action] = id;
    this.link(id, this.buckets, this.bucketOf(classId, device), NONE);
    const at = LENGTHS * device + length;
    if (priority < this.lowest[at]! || priority > this.highest[at]!) this.notePriority(device, length, priority);
  }

  remove({ id, device }: Route): void {
    this.unlink(id, this.buckets, this.bucketOf(this.classOf(id), device));
    this.count--;
  }

  /** The route with this action that follows `after`, or the first one if that is NONE. NONE at the end. */
  nextWith(action: number, after: number): number {
    const { nextWithAction } = this;
    const links = after === NONE ? this.firstWithAction : nextWithAction;
    const at = after === NONE ? action : after;
    while (links[at] !== NONE && this.classOf(links[at]!) === NONE) links[at] = nextWithAction[links[at]!]!;
    return links[at]!;
  }

  /** The device's best route for this very prefix, or NONE. */
  bestAt(classId: number, device: number): number {
    let best = NONE;
    for (let id = this.buckets[this.bucketOf(classId, device)]!; id !== NONE; id = this.next(id))
      if (this.classOf(id) === classId && this.deviceOf(id) === device)
        best = best === NONE ? id : this.better(id, best);
    return best;
  }

  private deviceOf(id: number): number {
    return this.deviceOfAction[this.actionOf(id)]!;
  }

  /** The devices are spread evenly over the buckets, and each one's classes follow in turn, so that few routes share a bucket. */
  private bucketOf(classId: number, device: number): number {
    const last = this.buckets.length - 1;
    return (classId + (Math.imul(device, 0x9e3779b1) >>> Math.clz32(last))) & last;
  }

  private makeRoom(id: number): void {
    this.nextWithAction = withRoom(this.nextWithAction, idsWithRoom(id));
    if (2 * this.count > this.buckets.length) this.doubleBuckets();
  }

  private doubleBuckets(): void {
    const { buckets } = this;
    this.buckets = new Int32Array(2 * buckets.length).fill(NONE);
    for (let bucket = 0; bucket < buckets.length; bucket++) {
      for (let id = buckets[bucket]!, next = NONE; id !== NONE; id = next) {
        next = this.next(id);
        this.link(id, this.buckets, this.bucketOf(this.classOf(id), this.deviceOf(id)), NONE);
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
