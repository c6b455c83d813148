// The groups' rows, with a cell for each device. A row is a list of pages, and rows share a page until one of them writes to
// it. So a prefix that few devices single out costs little, however many devices there are.

import type { ReplayNetwork } from '../replayer.js';
import type { RowLayout } from '../shared/replay/actions.js';
import { IntList, withRoom } from '../shared/tables/arrays.js';
import { ListPool } from '../shared/tables/list-pool.js';

/** A cell is an action and a mark. */
export const cellOf = (action: number, mark: number): number => 2 * action + mark;
export const isMarked = (cell: number): boolean => (cell & 1) === 1;

/** A default route covers every prefix, so cells do not hold its action. They hold this number, whose meaning changes. */
export const standInFor = ({ actions }: ReplayNetwork, device: number): number => actions.length + device;

/** A page is known by the place of its first cell. Before that are how many rows have it, and its latest changed copy. */
const [USERS, COPY] = [-1, -2];
const HEADER = 2;
const NO_PAGE = 0;
/** A row of up to 256 cells is one page. To share parts of it would save under 1 KiB, and scatter the cells that a walk reads. */
const ONE_PAGE_BITS = 8;

export class Rows implements RowLayout {
  /** Each group's pages, from `width` times its number on. */
  pages: Int32Array;
  readonly width: number;
  /** For each action or stand-in, the action that it means. At first no device has a default route. */
  readonly meanings: Int32Array;
  private readonly firstStandIn: number;
  private cells: Int32Array = new Int32Array(256);
  private end = 0;
  private readonly bits: number;
  private readonly mask: number;
  private readonly pageSize: number;
  private readonly free = new IntList();

  /** It starts with the row of group 0, which has only stand-ins. */
  constructor(network: ReplayNetwork) {
    const devices = network.devices.length;
    // A longer row is smallest with about as many pages as a page has cells.
    this.bits = devices <= 1 << ONE_PAGE_BITS ? ONE_PAGE_BITS : (33 - Math.clz32(devices)) >> 1;
    this.mask = (1 << this.bits) - 1;
    this.pageSize = Math.min(devices, 1 << this.bits);
    this.width = (devices + this.mask) >> this.bits;
    this.firstStandIn = standInFor(network, 0);
    this.meanings = Int32Array.from([...network.actions.keys(), ...network.devices.keys()]);
    this.pages = Int32Array.from({ length: this.width }, () => this.newPage());
    for (const page of this.pages) this.cells[page + USERS] = 1;
    for (let device = 0; device < devices; device++) this.write(0, device, cellOf(standInFor(network, device), 0));
  }

  action(pages: Int32Array, row: number, device: number): number {
    const action = this.cells[pages[row + (device >> this.bits)]! + (device & this.mask)]! >> 1;
    // Most actions mean themselves. Not to look those up takes a load out of each hop of a walk.
    return action < this.firstStandIn ? action : this.meanings[action]!;
  }

  cell(group: number, device: number): number {
    return this.cells[this.pages[group * this.width + (device >> this.bits)]! + (device & this.mask)]!;
  }

  meaningOf(cell: number): number {
    return this.meanings[cell >> 1]!;
  }

  differInMeaning(a: number, b: number): boolean {
    return this.meaningOf(a) !== this.meaningOf(b);
  }

  copy(from: number, to: number): void {
    const { width, cells } = this;
    if ((to + 1) * width > this.pages.length) this.pages = withRoom(this.pages, (to + 1) * width);
    const { pages } = this;
    for (let i = 0; i < width; i++) {
      pages[to * width + i] = pages[from * width + i]!;
      cells[pages[from * width + i]! + USERS]!++;
    }
  }

  release(group: number): void {
    for (let i = group * this.width; i < (group + 1) * this.width; i++) this.leave(this.pages[i]!);
  }

  /** A row that `staysApart` keeps a page that it alone has, since it would soon have to copy a shared one again. */
  write(group: number, device: number, cell: number, staysApart = false): void {
    const { cells } = this;
    const place = group * this.width + (device >> this.bits);
    const page = this.pages[place]!;
    if (cells[page + USERS] === 1 && (staysApart || cells[page + COPY] === NO_PAGE))
      cells[page + (device & this.mask)] = cell;
    else this.writeShared(place, device & this.mask, cell);
  }

  /** Rows that shared a page, and get the same change, share the changed page too. */
  private writeShared(place: number, at: number, cell: number): void {
    const page = this.pages[place]!;
    let copy = this.cells[page + COPY]!;
    if (copy === NO_PAGE || this.cells[copy + USERS] === 0 || !this.isLike(copy, page, at, cell)) {
      if (this.cells[page + USERS] === 1) {
        this.cells[page + COPY] = NO_PAGE;
        this.cells[page + at] = cell;
        return;
      }
      copy = this.newPage();
      const { cells, pageSize } = this;
      for (let i = 0; i < pageSize; i++) cells[copy + i] = cells[page + i]!;
      cells[copy + at] = cell;
      cells[page + COPY] = copy;
    }
    this.cells[copy + USERS]!++;
    this.pages[place] = copy;
    this.leave(page);
  }

  /** Whether `twin` has the row that `group` would have with this cell at the device. */
  isTwin(twin: number, group: number, device: number, cell: number): boolean {
    const { pages, width } = this;
    for (let i = 0; i < width; i++) {
      const page = pages[group * width + i]!;
      const other = pages[twin * width + i]!;
      if (i === device >> this.bits) {
        if (!this.isLike(other, page, device & this.mask, cell)) return false;
      } else if (other !== page && !this.isLike(other, page, 0, this.cells[page]!)) return false;
    }
    return true;
  }

  /** Whether two groups have actions of the same kind at every device. `kinds` is by action. */
  agreeUnder(kinds: Int32Array, first: number, second: number): boolean {
    const { pages, cells, meanings, width, pageSize } = this;
    for (let i = 0; i < width; i++) {
      const a = pages[first * width + i]!;
      const b = pages[second * width + i]!;
      for (let at = a === b ? pageSize : 0; at < pageSize; at++) {
        const x = cells[a + at]! >> 1;
        const y = cells[b + at]! >> 1;
        if (x !== y && kinds[meanings[x]!] !== kinds[meanings[y]!]) return false;
      }
    }
    return true;
  }

  /** How many different vectors of actions the groups have. */
  countDistinct(groups: Int32Array): number {
    const [contents, vectors] = [new ListPool(), new ListPool()];
    const contentOf = new Map<number, number>();
    const idOf = (page: number): number => {
      const meant = (): Int32Array =>
        this.cells.subarray(page, page + this.pageSize).map((cell) => this.meaningOf(cell));
      return contentOf.get(page) ?? contentOf.set(page, contents.intern(meant(), this.pageSize)).get(page)!;
    };
    for (const group of groups)
      vectors.intern(this.pages.subarray(group * this.width, (group + 1) * this.width).map(idOf), this.width);
    return vectors.count;
  }

  private isLike(other: number, page: number, at: number, cell: number): boolean {
    const { cells, pageSize } = this;
    if (cells[other + at] !== cell) return false;
    for (let i = 0; i < pageSize; i++) if (cells[other + i] !== cells[page + i] && i !== at) return false;
    return true;
  }

  private newPage(): number {
    if (this.free.length > 0) return this.free.pop();
    this.end += HEADER + this.pageSize;
    if (this.end > this.cells.length) this.cells = withRoom(this.cells, this.end);
    return this.end - this.pageSize;
  }

  private leave(page: number): void {
    if (--this.cells[page + USERS]! > 0) return;
    this.cells[page + COPY] = NO_PAGE;
    this.free.push(page);
  }
}
