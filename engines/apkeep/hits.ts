// APKeep's first step: from a rule that comes or goes to the packets that change their port. Each rule keeps its hit, the
// packets that it matches and no better rule does.
import type { Ranked } from '../replayer.js';
import { beats } from '../replayer.js';
import type { Bdd } from '../shared/bdd/bdd.js';
import { FALSE, TRUE } from '../shared/bdd/bdd.js';

export interface HitRule extends Ranked {
  readonly port: number;
  readonly match: number;
  hit: number;
}

export interface Change {
  readonly packets: number;
  readonly from: number;
  readonly to: number;
}

/** The default, with a lower priority than all of an element's rules. */
export function defaultRule(port: number): HitRule {
  return { id: -1, priority: -Infinity, port, match: TRUE, hit: TRUE };
}

/** `others` are the element's rules that may overlap it. Their hits part all packets, so it takes from the worse ones. */
export function takeHits(bdd: Bdd, rule: HitRule, others: readonly HitRule[]): Change[] {
  const changes: Change[] = [];
  for (const other of others) {
    const packets = beats(rule, other) ? bdd.and(rule.match, other.hit) : FALSE;
    if (packets === FALSE) continue;
    other.hit = bdd.minus(other.hit, packets);
    rule.hit = bdd.or(rule.hit, packets);
    if (other.port !== rule.port) changes.push({ packets, from: other.port, to: rule.port });
  }
  return changes;
}

export function leaveHits(bdd: Bdd, rule: HitRule, others: readonly HitRule[]): Change[] {
  const changes: Change[] = [];
  let rest = rule.hit;
  for (const other of others.filter((own) => beats(rule, own)).sort((a, b) => (beats(a, b) ? -1 : 1))) {
    const packets = bdd.and(rest, other.match);
    if (packets === FALSE) continue;
    other.hit = bdd.or(other.hit, packets);
    rest = bdd.minus(rest, packets);
    if (other.port !== rule.port) changes.push({ packets, from: rule.port, to: other.port });
  }
  return changes;
}
