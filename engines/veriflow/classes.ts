import type { RunContext } from '../engine.js';
import type { Bound } from '../shared/elements/bounds.js';
import { LimitError } from '../shared/elements/limit-error.js';
import type { MatchSet } from '../shared/elements/match-set.js';
import { IntList } from '../shared/tables/arrays.js';
import { TrieLevel } from './trie.js';

/** Veriflow's own order, for the fields that it knows. Any others follow, as the layout has them. */
const DEFAULT_ORDER = ['in_port', 'eth_src', 'eth_dst', 'eth_type', 'vlan', 'src', 'dst', 'proto', 'sport', 'dport'];

interface Level {
  readonly trie: TrieLevel;
  /** The leaves of the previous field that hold the current interval, which are the tries in play here. */
  readonly tries: IntList;
  /** Leaves by lower bound, as linked pairs: the next entry, and a leaf. */
  readonly waiting: IntList;
  readonly cuts: IntList;
  /** For each bound, the visit that last cut there, and the first entry of `waiting` that starts there. */
  readonly cutIn: Int32Array;
  readonly startingAt: Int32Array;
  /** The enumerated intervals, as triples: the interval in the previous field, and the ranks of two bounds. */
  readonly intervals: IntList;
  visit: number;
}

/** Cuts a field at the ends of the rules in play, then does the same with the next field inside each interval. */
export class VeriflowClasses {
  readonly fieldOrder: number[];
  private readonly levels: Level[];
  private readonly beyondLast = new IntList();

  constructor(
    matches: MatchSet,
    private readonly context: RunContext,
  ) {
    const names = matches.layout.map(({ name }) => name);
    const first = (context.fieldOrder ?? DEFAULT_ORDER).map((name) => names.indexOf(name)).filter((f) => f >= 0);
    this.fieldOrder = [...new Set([...first, ...names.keys()])];
    const trieOf = new Int32Array(matches.count);
    let tries = 1;
    this.levels = this.fieldOrder.map((field) => {
      const trie = new TrieLevel(matches, field, trieOf, tries);
      tries = trie.leaves;
      return {
        trie,
        tries: new IntList(),
        waiting: new IntList(),
        cuts: new IntList(),
        cutIn: new Int32Array(trie.bounds.length),
        startingAt: new Int32Array(trie.bounds.length),
        intervals: new IntList(),
        visit: 0,
      };
    });
    this.levels[0]!.tries.push(0);
    this.enumerate(0, -1);
  }

  get count(): number {
    return this.levels.at(-1)!.intervals.length / 3;
  }

  /** A class's half-open interval in each field, in `fieldOrder`. */
  box(index: number): [Bound, Bound][] {
    const box: [Bound, Bound][] = [];
    let interval = index;
    for (const { intervals, trie } of this.levels.toReversed()) {
      const [parent, low, high] = intervals.items.subarray(3 * interval, 3 * interval + 3);
      box.unshift([trie.bounds[low!]!, trie.bounds[high!]!]);
      interval = parent!;
    }
    return box;
  }

  private enumerate(depth: number, parent: number): void {
    const level = this.levels[depth]!;
    const { trie, cuts, waiting, intervals, startingAt } = level;
    const isLast = depth === this.levels.length - 1;
    const inPlay = isLast ? this.beyondLast : this.levels[depth + 1]!.tries;
    this.findCuts(level);
    inPlay.length = 0;
    for (let i = 0; i + 1 < cuts.length; i++) {
      const low = cuts.items[i]!;
      intervals.push(parent);
      intervals.push(low);
      intervals.push(cuts.items[i + 1]!);
      if (isLast) continue;
      if (depth === 0) this.context.progress({ done: i, total: cuts.length - 1, unit: 'first-field intervals' });
      let kept = 0;
      for (let j = 0; j < inPlay.length; j++) {
        if (trie.leafHigh[inPlay.items[j]!]! > low) inPlay.items[kept++] = inPlay.items[j]!;
      }
      inPlay.length = kept;
      for (let entry = startingAt[low]!; entry >= 0; entry = waiting.items[entry]!) {
        inPlay.push(waiting.items[entry + 1]!);
      }
      this.enumerate(depth + 1, intervals.length / 3 - 1);
    }
    if (isLast && this.count > this.context.maxPecs)
      throw new LimitError('classes', this.context.maxPecs, '--max-pecs');
  }

  private findCuts(level: Level): void {
    const { trie, tries, cuts, waiting, startingAt } = level;
    level.visit++;
    cuts.length = waiting.length = 0;
    cutAt(level, 0);
    for (let i = 0; i < tries.length; i++) {
      for (let leaf = trie.firstLeaf[tries.items[i]!]!; leaf >= 0; leaf = trie.nextLeaf.items[leaf]!) {
        const low = trie.leafLow[leaf]!;
        cutAt(level, low);
        cutAt(level, trie.leafHigh[leaf]!);
        waiting.push(startingAt[low]!);
        waiting.push(leaf);
        startingAt[low] = waiting.length - 2;
      }
    }
    cutAt(level, trie.bounds.length - 1);
    cuts.sort();
  }
}

function cutAt(level: Level, rank: number): void {
  if (level.cutIn[rank] === level.visit) return;
  level.cutIn[rank] = level.visit;
  level.startingAt[rank] = -1;
  level.cuts.push(rank);
}
