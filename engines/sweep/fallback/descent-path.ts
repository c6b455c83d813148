// The way from the top down to the element that a descent has come to. Each step intersects an element with one rule that
// cuts it, and only the rules that cut the larger element need be held against the smaller.

import type { RunContext } from '../../engine.js';
import type { MatchSet } from '../../shared/elements/match-set.js';
import type { Packing } from '../../shared/elements/packing.js';
import { INSIDE, meetRows, relateRows } from '../../shared/elements/rows.js';
import { ChildIndex } from '../../shared/lattice/child-index.js';
import { ElementStore, TOP } from '../../shared/lattice/element-store.js';
import { IntList } from '../../shared/tables/arrays.js';
import type { Competitor, Fallback } from './race.js';
import { mostSelectiveWords, Sieve } from './sieve.js';

/** Beyond this many, the rules that cut an element are put in an index, unless that hands back more than this share. */
const LONG_LIST = 512;
const USEFUL_SHARE = 1 / 8;
const TRIAL_SEARCHES = 16;
const REPORT_EVERY = 16;
/** What its work costs in the sweep's steps. */
const STEPS_FOR_SIEVING = 1 / 24;
export const STEPS_FOR_A_TEST = 1 / 4;
const STEPS_FOR_A_RULE = 12;
const FEWEST_STEPS_FOR_A_PEC = 8;

/** Both descents enter the race on the same terms, so that the lesser job is never given up sooner. */
export function asCompetitor<F extends Fallback>(matches: MatchSet, start: () => F): Competitor<F> {
  return { rules: matches.count, stepsForARule: STEPS_FOR_A_RULE, stepsForAPec: FEWEST_STEPS_FOR_A_PEC, start };
}

/** An element on the path. */
export class Frame {
  /** The rules that cut it: they overlap it, and do not contain it. */
  readonly cutting = new IntList();
  readonly sieve: Sieve;
  readonly row: Int32Array;
  /** Undefined until it is first needed, and null if it would not help. */
  index: ChildIndex | null | undefined = undefined;
  /** The place in `cutting` of the next rule to take. */
  next = 0;

  constructor(rules: ElementStore, words: readonly number[]) {
    this.sieve = new Sieve(rules, words, this.cutting);
    this.row = new Int32Array(rules.width);
  }
}

export class DescentPath {
  readonly packing: Packing;
  readonly rules: ElementStore;
  /** After `sortRules`: the rules that contain the new element but not the one above it. */
  readonly containing = new IntList();
  steps: number;
  private readonly frames: Frame[] = [];
  private readonly nearby = new IntList();
  private readonly words: readonly number[];

  constructor(
    matches: MatchSet,
    private readonly context: RunContext,
  ) {
    this.packing = matches.newPacking();
    this.rules = new ElementStore(this.packing);
    this.rules.table.reserve(matches.count + 1);
    for (let i = 0; i < matches.count; i++) this.rules.intern(matches.packed.rows, i * this.packing.width);
    this.words = mostSelectiveWords(this.rules);
    const top = this.frameAt(0);
    for (let rule = TOP + 1; rule < this.rules.count; rule++) top.cutting.push(rule);
    this.steps = STEPS_FOR_A_RULE * matches.count;
  }

  frameAt(depth: number): Frame {
    if (depth === this.frames.length) this.frames.push(new Frame(this.rules, this.words));
    return this.frames[depth]!;
  }

  /** Intersects the element at this depth with the rule, and returns the frame below, whose row that is. */
  cut(depth: number, rule: number): Frame {
    const { packing } = this;
    const frame = this.frames[depth]!;
    const below = this.frameAt(depth + 1);
    if (depth === 0 && frame.next % REPORT_EVERY === 0)
      this.context.progress({ done: frame.next, total: frame.cutting.length, unit: 'matches' });
    meetRows(packing, frame.row, 0, this.rules.table.rows, rule * packing.width, below.row, 0);
    return below;
  }

  /** After `cut`, finds the rules that cut or contain the new element. Gives up, with false, if one below `least` contains it. */
  sortRules(depth: number, rule: number, least: number): boolean {
    const { packing, containing } = this;
    const { rows } = this.rules.table;
    const frame = this.frames[depth]!;
    const below = this.frames[depth + 1]!;
    const { row, cutting } = below;
    const nearby = this.mayOverlap(depth, rule);
    const { items, length } = nearby === frame.cutting ? frame.sieve.passing(row) : nearby;
    cutting.length = containing.length = 0;
    for (let i = 0; i < length; i++) {
      const other = items[i]!;
      const relation = relateRows(packing, row, 0, rows, other * packing.width);
      if (relation === 0) continue;
      if (!(relation & INSIDE)) {
        cutting.push(other);
      } else if (other >= least) {
        containing.push(other);
      } else {
        this.steps += STEPS_FOR_A_TEST * (i + 4);
        return false;
      }
    }
    this.steps += STEPS_FOR_A_TEST * length;
    below.index = undefined;
    below.sieve.forget();
    below.next = 0;
    return true;
  }

  private mayOverlap(depth: number, rule: number): IntList {
    const frame = this.frames[depth]!;
    const { cutting } = frame;
    if (frame.index === undefined && cutting.length > LONG_LIST) frame.index = this.indexOf(cutting, depth);
    this.nearby.length = 0;
    frame.index?.collect(TOP, rule, this.nearby);
    this.steps += frame.index ? STEPS_FOR_A_TEST * this.nearby.length : STEPS_FOR_SIEVING * cutting.length;
    return frame.index ? this.nearby : cutting;
  }

  /** Tried on a part of the list first: where bits are fixed anywhere, a search skips too little to beat the sieve. */
  private indexOf({ items, length }: IntList, depth: number): ChildIndex | null {
    const index = new ChildIndex(this.rules);
    const stride = Math.floor(length / (LONG_LIST / 2));
    for (let i = 0; i < length; i += stride) index.add(TOP, items[i]!);
    this.nearby.length = 0;
    for (let i = 0; i < TRIAL_SEARCHES; i++)
      index.collect(TOP, items[Math.floor((i * length) / TRIAL_SEARCHES)]!, this.nearby);
    const isUseful = this.nearby.length <= USEFUL_SHARE * TRIAL_SEARCHES * index.count || this.words.length === 0;
    for (let i = 0; isUseful && i < length; i++) if (i % stride !== 0) index.add(TOP, items[i]!);
    if (depth > 0) this.steps += STEPS_FOR_A_RULE * index.count;
    return isUseful ? index : null;
  }
}
