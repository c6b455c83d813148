// A tally, for step 7 of docs/sweep.md, says how many packets have each set of rivals. It is a list of pairs of rivals and
// weight, in ascending order of rivals. Equal tallies have equal ids.

import { IntList, withRoom } from '../../shared/tables/arrays.js';
import { ListPool } from '../../shared/tables/list-pool.js';
import { ONE, Weights } from './weights.js';

/** The tally in which no packet is left. */
export const NO_PACKETS = 0;

export class Tallies {
  readonly pool = new ListPool();
  readonly weights = new Weights();
  /** The tally that is being added up. */
  private readonly present = new IntList();
  private readonly sums: bigint[] = [];
  /** By set of rivals, its place in `sums` plus one. */
  private placeOf: Int32Array = new Int32Array(64);
  private readonly pairs = new IntList();

  constructor() {
    this.finish();
  }

  add(rivals: number, packets: bigint): void {
    if (rivals >= this.placeOf.length) this.placeOf = withRoom(this.placeOf, rivals + 1);
    const place = this.placeOf[rivals]!;
    if (place > 0) {
      this.sums[place - 1]! += packets;
    } else {
      this.sums[this.present.length] = packets;
      this.present.push(rivals);
      this.placeOf[rivals] = this.present.length;
    }
  }

  /** Adds a whole tally, once for each of this many packets. */
  addTimes(tally: number, weight: number): void {
    const { pool } = this;
    const { values } = this.weights;
    for (let pair = pool.start(tally), end = pool.end(tally); pair < end; pair += 2) {
      this.add(pool.items[pair]!, values[weight]! * values[pool.items[pair + 1]!]!);
    }
  }

  /** The tally of what was added. */
  finish(): number {
    const { pairs, present, placeOf } = this;
    present.sort();
    pairs.length = 0;
    for (let i = 0; i < present.length; i++) {
      const rivals = present.items[i]!;
      pairs.push(rivals);
      pairs.push(this.weights.idOf(this.sums[placeOf[rivals]! - 1]!));
      placeOf[rivals] = 0;
    }
    present.length = 0;
    return this.pool.intern(pairs.items, pairs.length);
  }

  /** The same as `addTimes` and then `finish`, but with no arithmetic where the products are known. */
  times(tally: number, weight: number): number {
    if (weight === ONE || tally === NO_PACKETS) return tally;
    const { pool, pairs } = this;
    pairs.length = 0;
    for (let pair = pool.start(tally), end = pool.end(tally); pair < end; pair += 2) {
      pairs.push(pool.items[pair]!);
      pairs.push(this.weights.times(weight, pool.items[pair + 1]!));
    }
    return pool.intern(pairs.items, pairs.length);
  }
}
