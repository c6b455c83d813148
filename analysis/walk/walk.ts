import { checkDepth } from '../../datasets/rules/flatten.js';
import { withDefaultLimits } from '../../datasets/rules/limits.js';
import type { Rule, RuleSet, Table } from '../../datasets/rules/rule-set.js';
import { semanticsOf } from '../../datasets/rules/semantics.js';
import { toDual } from '../../datasets/rules/values/addresses.js';
import { tupleType } from '../../engines/shared/elements/fields.js';
import { members } from '../../engines/shared/elements/intervals.js';
import { LimitError } from '../../engines/shared/elements/limit-error.js';
import { ones, WILDCARD } from '../../engines/shared/elements/ternary.js';
import type { Layout, Match } from '../../engines/shared/elements/types.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';

/** Where some packets end: at a rule, or (null) at the table's default. */
export interface Outcome {
  readonly rule: Rule | null;
  readonly action: string;
  readonly packets: Packets;
}

export interface WalkOptions {
  readonly maxRules?: number;
  /** Names each unmodelled condition, so that it is decided alike in two walks. Otherwise it goes both ways. */
  readonly conditionOf?: (rule: Rule) => Packets;
}

/** Stands for whatever a packet's caller does next, when a walk starts in a user's chain. */
const RETURNS = 'RETURN';
const ANY_IPV4 = { value: 0n, mask: (1n << 128n) | ones(96) };

/** The headers that can start at a table. An IPv4 address in a field for both families is padded with zeros. */
export function startingPackets(layout: Layout, table?: Table): Match[] {
  const { top } = tupleType(layout);
  const match = layout.map((field, f) => (table?.without?.includes(field.name) ? members([0]) : top[f]!));
  if (!layout.some(({ notation }) => notation === 'dual')) return [match];
  return [ANY_IPV4, toDual(WILDCARD, 128)].map((family) =>
    match.map((value, f) => (layout[f]!.notation === 'dual' ? family : value)),
  );
}

/** Counts the rules that a walk visits, since chains that call chains can multiply them. */
export function visitCounter({ rules }: RuleSet, options: Pick<WalkOptions, 'maxRules'>): () => void {
  const { maxRules } = withDefaultLimits(options);
  let visits = -rules.length;
  return () => {
    if (++visits > maxRules) throw new LimitError('flattened rules', maxRules, '--max-rules');
  };
}

/** Runs a set of packets through the rules at once. `onHit` hears of every rule that some may reach. */
export function walk(
  ruleSet: RuleSet,
  start: Table,
  packets: Packets,
  sets: PacketSets,
  options: WalkOptions,
  onHit: (outcome: Outcome) => void,
): void {
  const tables = new Map(ruleSet.tables.map((table) => [table.name, table]));
  const countVisit = visitCounter(ruleSet, options);
  const { tiesAreUndefined } = semanticsOf(ruleSet);
  const frames: { remaining: Packets; contenders: Packets; returned: Packets }[] = [];
  const visit = (table: Table, arriving: Packets): Packets => {
    const frame = { remaining: arriving, contenders: arriving, returned: sets.none };
    frames.push(frame);
    for (const [i, rule] of table.rules.entries()) {
      if (!tiesAreUndefined || rule.priority !== table.rules[i - 1]?.priority) frame.contenders = frame.remaining;
      if (frame.contenders === sets.none) break;
      countVisit();
      sets.tidy(() => frames.flatMap(Object.values));
      const condition = rule.unmodelled && options.conditionOf?.(rule);
      const matching = condition === undefined ? sets.of(rule.matches) : sets.and(sets.of(rule.matches), condition);
      const hit = sets.and(frame.contenders, matching);
      if (hit === sets.none) continue;
      onHit({ rule, action: rule.action, packets: hit });
      if (rule.flow === 'continue') continue;
      if (!rule.unmodelled || condition !== undefined) frame.remaining = sets.minus(frame.remaining, matching);
      if (rule.flow === 'stop') continue;
      checkDepth(frames.length, rule);
      const back = rule.flow === 'return' ? hit : visit(tables.get(rule.target!)!, hit);
      if (rule.flow === 'jump') frame.remaining = sets.or(frame.remaining, back);
      else frame.returned = sets.or(frame.returned, back);
    }
    frames.pop();
    const rest = sets.or(frame.remaining, frame.returned);
    if (table.fallback === null && frames.length > 0) return rest;
    if (rest !== sets.none) onHit({ rule: null, action: table.fallback ?? RETURNS, packets: rest });
    return sets.none;
  };
  visit(start, packets);
}

/** Where the packets end, one outcome for each rule or default. Outcomes overlap where the rules leave it open. */
export function outcomesOf(
  ruleSet: RuleSet,
  start: Table,
  packets: Packets,
  sets: PacketSets,
  options: WalkOptions,
): Outcome[] {
  const outcomes = new Map<Rule | null, Outcome>();
  walk(ruleSet, start, packets, sets, options, (outcome) => {
    if (outcome.rule !== null && outcome.rule.flow !== 'stop') return;
    const before = outcomes.get(outcome.rule)?.packets ?? sets.none;
    outcomes.set(outcome.rule, { ...outcome, packets: sets.keep(sets.or(before, outcome.packets)) });
  });
  return [...outcomes.values()];
}
