/** A slot holds the first id plus one, the second id, and the value. */
const SLOT = 3;

/** A map from pairs of ids to integers. Unlike a PairCache, it forgets nothing. */
export class PairMap {
  private slots = new Int32Array(SLOT << 6);
  private shift = 32 - 6;
  private count = 0;

  /** 0 if it is not there. */
  get(a: number, b: number): number {
    return this.slots[this.slotOf(a + 1, b) + 2]!;
  }

  /** The pair must be new. */
  add(a: number, b: number, value: number): void {
    if (2 * SLOT * ++this.count > this.slots.length) this.grow();
    this.put(a + 1, b, value);
  }

  private put(a: number, b: number, value: number): void {
    const { slots } = this;
    const at = this.slotOf(a, b);
    slots[at] = a;
    slots[at + 1] = b;
    slots[at + 2] = value;
  }

  private slotOf(a: number, b: number): number {
    const { slots } = this;
    let at = SLOT * ((Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b)) >>> this.shift);
    while (slots[at] !== 0 && (slots[at] !== a || slots[at + 1] !== b)) at = at + SLOT === slots.length ? 0 : at + SLOT;
    return at;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(4 * old.length);
    this.shift -= 2;
    for (let at = 0; at < old.length; at += SLOT) if (old[at] !== 0) this.put(old[at]!, old[at + 1]!, old[at + 2]!);
  }
}
