import type { Rule, Table } from '../../rules/model/device.js';
import { groupBy } from '../../rules/model/group-by.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';
import { packetsOf, unionOf } from '../sets/packet-sets.js';
import type { Matcher } from '../walk/matcher.js';
import type { Doubt, Ending, Trace } from '../walk/trace.js';
import { agreement } from './agreement.js';

/** Some packets that end one way in the old file and another way in the new. */
export interface Change {
  readonly was: Ending;
  readonly is: Ending;
  readonly packets: Packets;
}

/** A rule, or the table whose default it is. Null if neither can be named. */
export type Decider = Rule | Table | null;

/** A part of a change that has one reason in each file. */
export interface Piece extends Change {
  readonly rules: readonly [old: Decider, new: Decider];
}

/** The traces of the same packets through two files. */
export class TracePair {
  /** The headers that differ whatever the file does not tell, and those that differ for some value of it. */
  readonly certain: Packets;
  readonly possible: Packets;
  private readonly changes: Change[] = [];

  constructor(
    readonly before: Trace,
    readonly after: Trace,
    matcher: Matcher,
    private readonly sets: PacketSets,
  ) {
    const unequal = this.unequal();
    const [was, is] = [before, after].map(({ endings }) =>
      endings.filter(({ packets }) => sets.overlaps(packets, unequal)),
    ) as [Ending[], Ending[]];
    const mayAgree = [sets.minus(packetsOf(sets, before.endings), unequal)];
    const partners = new EndingTree(is, sets);
    for (const old of was) {
      const lost = sets.and(old.packets, unequal);
      for (const ending of partners.overlapping(lost)) {
        const both = sets.and(lost, ending.packets);
        const { surely, may } = agreement(old, ending, matcher, sets);
        mayAgree.push(sets.and(both, may));
        const packets = sets.minus(both, surely);
        if (packets !== sets.none) this.changes.push({ was: old, is: ending, packets });
      }
    }
    this.possible = sets.forgetUnknowns(packetsOf(sets, this.changes));
    this.certain = sets.minus(this.possible, sets.forgetUnknowns(unionOf(sets, mayAgree)));
  }

  /** The changes among these headers, divided by the rules that decide them. */
  *piecesIn(headers: Packets): Generator<Piece> {
    const { sets, before, after } = this;
    for (const change of this.changes) {
      const packets = sets.and(change.packets, headers);
      if (packets === sets.none) continue;
      const later = this.partsOf(after, change.is, packets);
      for (const [old, lost] of this.partsOf(before, change.was, packets)) {
        for (const [rule, gained] of later) {
          if (sets.overlaps(lost, gained)) yield { ...change, rules: [old, rule], packets: sets.and(lost, gained) };
        }
      }
    }
  }

  /** The lines that change some state for other packets in one file than in the other. */
  unequalFeeds(isRead: (state: string) => boolean): Doubt[] {
    const { sets } = this;
    const traces = [this.before, this.after];
    return [...new Set(traces.flatMap(({ feeds }) => [...feeds.keys()]))].flatMap((key) => {
      const feeds = traces.map((trace) => trace.feeds.get(key));
      const { state } = (feeds[0] ?? feeds[1])!;
      if (state !== undefined && !isRead(state)) return [];
      const [old, fed] = feeds.map((feed) =>
        unionOf(
          sets,
          (feed?.meetings ?? []).map(({ scope, packets }) => sets.and(scope, packets)),
        ),
      );
      const reason =
        state === undefined
          ? `other packets come to ${key.split('\n')[0]}, which keeps count of them`
          : `other packets change the state "${state}", which a rule reads`;
      return old === fed
        ? []
        : feeds.flatMap((feed) => (feed ? [{ file: feed.rule.file, line: feed.rule.line, reason }] : []));
    });
  }

  /** The packets for which some ending is possible in only one of the files. */
  private unequal(): Packets {
    const { sets } = this;
    const [a, b] = [this.before, this.after].map(({ endings }) => groupBy(endings, ({ key }) => key));
    const parts = Array.from(new Set([...a!.keys(), ...b!.keys()]), (key) => {
      const [was, is] = [packetsOf(sets, a!.get(key) ?? []), packetsOf(sets, b!.get(key) ?? [])];
      return was === is ? sets.none : sets.or(sets.minus(was, is), sets.minus(is, was));
    });
    return unionOf(
      sets,
      parts.filter((part) => part !== sets.none),
    );
  }

  private partsOf(trace: Trace, ending: Ending, packets: Packets): Map<Decider, Packets> {
    const { sets } = this;
    const parts = new Map<Decider, Packets>();
    const inScope = new Map<Packets, Packets>();
    for (const { table, scope, packets: met, ...reason } of trace.candidatesFor(ending)) {
      const rule = reason.rule ?? table;
      if (!inScope.has(scope)) inScope.set(scope, sets.and(scope, packets));
      if (sets.overlaps(inScope.get(scope)!, met))
        parts.set(rule, sets.or(parts.get(rule) ?? sets.none, sets.and(inScope.get(scope)!, met)));
    }
    return parts.size > 0 ? parts : parts.set(null, packets);
  }
}

/** Endings with the union of each half, so that the few which some packets have are found without trying them all. */
class EndingTree {
  private readonly union: Packets;
  private readonly halves: EndingTree[];

  constructor(
    private readonly endings: readonly Ending[],
    private readonly sets: PacketSets,
  ) {
    const half = endings.length >>> 1;
    this.halves =
      half === 0 ? [] : [endings.slice(0, half), endings.slice(half)].map((part) => new EndingTree(part, sets));
    this.union = half === 0 ? packetsOf(sets, endings) : sets.or(this.halves[0]!.union, this.halves[1]!.union);
  }

  overlapping(packets: Packets): readonly Ending[] {
    if (!this.sets.overlaps(this.union, packets)) return [];
    return this.halves.length === 0 ? this.endings : this.halves.flatMap((half) => half.overlapping(packets));
  }
}
