/** Remembers recent results of a function of two ids, not both zero. A newer pair may push an older one out. */
export class PairCache {
  private readonly entries: Int32Array;
  private readonly shift: number;

  constructor(bits: number) {
    this.entries = new Int32Array(3 << bits);
    this.shift = 32 - bits;
  }

  /** -1 if it is not there. */
  get(a: number, b: number): number {
    const { entries } = this;
    const at = this.placeOf(a, b);
    return entries[at] === a && entries[at + 1] === b ? entries[at + 2]! : -1;
  }

  set(a: number, b: number, result: number): void {
    const at = this.placeOf(a, b);
    this.entries[at] = a;
    this.entries[at + 1] = b;
    this.entries[at + 2] = result;
  }

  private placeOf(a: number, b: number): number {
    return 3 * ((Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b)) >>> this.shift);
  }
}
