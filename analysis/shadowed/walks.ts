// A rule is live as soon as one packet meets it. So the first walks are hasty, and lose sight of packets once they have
// followed enough jumps or rewrites. Only the packets that could meet a rule which is still unreached are followed in full.

import type { Rule, RuleSet, Table } from '../../datasets/rules/rule-set.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';
import { Conditions } from '../walk/conditions.js';
import { Journey } from '../walk/journey.js';
import type { Listener } from '../walk/listener.js';
import { packetsMeeting } from '../walk/relevance.js';
import { startingPackets } from '../walk/starts.js';
import type { WalkOptions } from '../walk/walk.js';
import { Walk } from '../walk/walk.js';
import { CoverSearch } from './cover-search.js';
import { Covers } from './covers.js';

/** How many of each a walk follows in each stage of its path. */
const PATIENCE = [
  { jumps: 500, rewrites: 200 },
  { jumps: Infinity, rewrites: 200 },
  { jumps: Infinity, rewrites: Infinity },
];

class HastyListener implements Listener {
  readonly ignoresEndings = true;
  wasHasty = false;
  private readonly left = new Map<object, (typeof PATIENCE)[number]>();

  constructor(
    private readonly unreached: Set<Rule>,
    private readonly patience: (typeof PATIENCE)[number],
  ) {}

  met(rule: Rule | null): void {
    this.unreached.delete(rule!);
  }

  abandons({ steps }: Rule, stage: object): boolean {
    if (!this.left.has(stage)) this.left.set(stage, { ...this.patience });
    const isSpent = this.left.get(stage)![steps ? 'rewrites' : 'jumps']-- <= 0;
    this.wasHasty ||= isSpent;
    return isSpent;
  }
}

/** Takes every live rule out of `unreached`, and explains the others. */
export function walkToEveryRule(
  ruleSet: RuleSet,
  starts: readonly Table[],
  unreached: Set<Rule>,
  sets: PacketSets,
  options: WalkOptions,
): Covers {
  const known = new Map<Table, { readonly rules: number; readonly packets: Packets }>();
  const inQuestion = (table: Table): Packets => {
    if (known.get(table)?.rules !== unreached.size) {
      const packets = sets.and(
        sets.of(startingPackets(ruleSet, table)),
        packetsMeeting(ruleSet, table, unreached, sets),
      );
      known.set(table, { rules: unreached.size, packets: sets.keep(packets) });
    }
    return known.get(table)!.packets;
  };
  // The widest path goes first, since it leaves the fewest rules for the others to look for.
  let unfinished = starts.toSorted((a, b) => (a.without?.length ?? 0) - (b.without?.length ?? 0));
  for (const patience of PATIENCE) {
    unfinished = unfinished.filter((table) => {
      const search = new HastyListener(unreached, patience);
      const walk = new Walk(ruleSet, sets, { ...options, conditions: new Conditions(sets) }, search);
      if (unreached.size > 0) new Journey(walk, { takesEveryPath: true }).from(table, inQuestion(table));
      return search.wasHasty;
    });
  }
  const covers = new Covers(sets);
  const search = new CoverSearch(ruleSet, unreached, sets, covers, options);
  if (unreached.size > 0) for (const table of starts) search.explainFrom(table, inQuestion(table));
  return covers;
}
