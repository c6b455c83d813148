import type { Rule, Table } from '../../rules/model/device.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';

/** Most dead rules are come to in one way, whose list is kept as it is. A second way makes a set of it. */
type Gathered = readonly Rule[] | Set<Rule>;

export const listed = (rules: Gathered = []): readonly Rule[] => (rules instanceof Set ? [...rules] : rules);

function withMore(rules: Gathered, more: readonly Rule[]): Set<Rule> {
  const all = rules instanceof Set ? rules : new Set(rules);
  for (const rule of more) all.add(rule);
  return all;
}

/** Why no packet reaches a rule, over all the ways of coming to it. */
export interface Cover {
  /** What it would match if nothing stood before it. */
  packets: Packets;
  /** Rules that take those packets, with none to spare on any one path. */
  takers: Gathered;
  /** The same, but of the rules that get those packets first. A rule that alone covers it may be left none of them. */
  blockers: Gathered;
  /** The rules that alone would take them all. */
  alone: readonly Rule[];
  /** For each way of coming to it, the first rule that alone covers it there. */
  readonly aloneByPath: (Rule | undefined)[];
  /** False if the takers leave some packets, which are then stopped by a default or changed by a rewrite. */
  complete: boolean;
  /** The takers get its packets only because of the marks that earlier rules have given them. */
  restsOnMarks?: boolean;
  /** The chains before it whose policy is to drop. */
  policies?: Set<Table>;
}

/** A rule that has been passed, with the packets that it surely keeps from the current rule. */
export interface Blocker {
  readonly rule: Rule;
  readonly packets: Packets;
}

/** The blocking rules that were found on one path to the dead rule. */
interface OneWay {
  readonly alone?: readonly Rule[];
  readonly takers: readonly Rule[];
  readonly blockers?: readonly Rule[];
  readonly isComplete?: boolean;
}

/** Leaves out each blocker whose packets the others cover, such as an early rule for established connections. */
function withoutRedundant(blockers: readonly Blocker[], packets: Packets, sets: PacketSets): Blocker[] {
  const leftByLater = blockers.map(() => packets);
  for (let i = blockers.length - 2; i >= 0; i--)
    leftByLater[i] = sets.minus(leftByLater[i + 1]!, blockers[i + 1]!.packets);
  let leftByKept = packets;
  return blockers.filter((blocker, i) => {
    const needed = sets.overlaps(leftByKept, leftByLater[i]!);
    if (needed) leftByKept = sets.minus(leftByKept, blocker.packets);
    return needed;
  });
}

/** Collects the covers of unreached rules, one way of coming to each at a time. */
export class Covers {
  readonly byRule = new Map<Rule, Cover>();

  constructor(private readonly sets: PacketSets) {}

  /** `blockers` are in the order in which packets meet them. */
  explain(rule: Rule, packets: Packets, blockers: readonly Blocker[]): void {
    const { sets } = this;
    const alone = blockers.filter((blocker) => sets.minus(packets, blocker.packets) === sets.none);
    const first: Blocker[] = [];
    let rest = packets;
    for (const blocker of blockers) {
      if (rest === sets.none) break;
      if (sets.overlaps(rest, blocker.packets)) first.push(blocker);
      rest = sets.minus(rest, blocker.packets);
    }
    const rulesOf = (some: readonly Blocker[]): Rule[] => some.map((blocker) => blocker.rule);
    const needed = rulesOf(first.includes(alone[0]!) ? [alone[0]!] : withoutRedundant(first, packets, sets));
    this.add(rule, packets, {
      alone: rulesOf(alone),
      takers: alone.length > 0 ? [alone[0]!.rule] : needed,
      blockers: needed,
      isComplete: rest === sets.none,
    });
  }

  add(rule: Rule, packets: Packets, { alone = [], takers, blockers = takers, isComplete = true }: OneWay): void {
    const { sets } = this;
    const cover = this.byRule.get(rule);
    if (!cover) {
      const aloneByPath = [alone[0]];
      this.byRule.set(rule, {
        packets: sets.keep(packets),
        takers,
        blockers,
        alone,
        aloneByPath,
        complete: isComplete,
      });
      return;
    }
    cover.takers = withMore(cover.takers, takers);
    cover.blockers = withMore(cover.blockers, blockers);
    cover.packets = sets.keep(sets.or(cover.packets, packets));
    cover.alone = cover.alone.filter((other) => alone.includes(other));
    cover.aloneByPath.push(alone[0]);
    cover.complete &&= isComplete;
  }
}
