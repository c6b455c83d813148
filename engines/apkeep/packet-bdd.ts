import type { AclEntry, Masked, Range } from '../replayer.js';
import { PREFIX_SIZES } from '../replayer.js';
import { Bdd, FALSE, TRUE } from '../shared/bdd/bdd.js';

/** Each field's first variable. The destination comes first, so that a route's prefix is a path from the root. */
const [DST, SRC, PROTO, SPORT, DPORT] = [0, 32, 64, 72, 88];

/** Sets of five-tuples. */
export class PacketBdd extends Bdd {
  prefix(address: number, length: number): number {
    return this.masked(DST, [address, length === 0 ? 0 : -1 << (32 - length)], TRUE);
  }

  matchOf({ dst, src, proto, sport, dport }: AclEntry): number {
    const ports = this.range(SPORT, 16, sport, this.range(DPORT, 16, dport, TRUE));
    return this.masked(DST, dst, this.masked(SRC, src, this.range(PROTO, 8, proto, ports)));
  }

  /** Whether some packet of the set goes to this prefix. It takes one walk down, and makes no nodes. */
  reaches(set: number, address: number, length: number): boolean {
    let node = set;
    for (let bit = this.variable(node); bit < length; bit = this.variable(node))
      node = address << bit < 0 ? this.high(node) : this.low(node);
    return node !== FALSE;
  }

  /** How many addresses from `low` up to `end` some packet of the set goes to. */
  destinationsIn(set: number, low: number, end: number): number {
    const whole = new Map<number, number>();
    const count = (node: number, depth: number, base: number): number => {
      const size = PREFIX_SIZES[depth]!;
      const inside = Math.min(end, base + size) - Math.max(low, base);
      if (node === FALSE || inside <= 0) return 0;
      if (this.variable(node) >= SRC) return inside;
      const key = 32 * node + depth;
      if (inside === size && whole.has(key)) return whole.get(key)!;
      const isTested = this.variable(node) === depth;
      const sum =
        count(isTested ? this.low(node) : node, depth + 1, base) +
        count(isTested ? this.high(node) : node, depth + 1, base + size / 2);
      if (inside === size) whole.set(key, sum);
      return sum;
    };
    return count(set, 0, 0);
  }

  private masked(first: number, [value, mask]: Masked, rest: number): number {
    let node = rest;
    for (let bit = 31; bit >= 0; bit--) {
      if (mask << bit < 0)
        node = value << bit < 0 ? this.node(first + bit, FALSE, node) : this.node(first + bit, node, FALSE);
    }
    return node;
  }

  private range(variable: number, bits: number, [low, high]: Range, rest: number): number {
    const size = 1 << bits;
    if (high < 0 || low >= size) return FALSE;
    if (low <= 0 && high >= size - 1) return rest;
    const half = (offset: number): number => this.range(variable + 1, bits - 1, [low - offset, high - offset], rest);
    return this.node(variable, half(0), half(size / 2));
  }
}
