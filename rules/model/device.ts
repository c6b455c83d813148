import type { Layout, Match } from '../../engines/shared/elements/types.js';
import type { Condition, Feed, PathStage, Step } from './behaviour.js';
import { groupBy } from './group-by.js';
import type { Semantics } from './semantics.js';

/** What a rule does to the walk. After a `goto`, the target does not come back to this table. */
export type Flow = 'stop' | 'continue' | 'jump' | 'goto' | 'return';

/**
 * One rule: the packets that it matches, what it does to them, and where it is written.
 *
 * @example
 * const rule: Rule = parseRules('10.0.0.0/8 east', 'routes').rules[0]!;
 * [rule.line, rule.action, rule.flow]; // [1, 'east', 'stop']
 */
export interface Rule {
  /** The rule matches their union. A rule with none is unsatisfiable. */
  readonly matches: readonly Match[];
  readonly action: string;
  readonly flow: Flow;
  /** The table that a jump or goto enters. */
  readonly target?: string;
  readonly table: string;
  /** Higher wins. */
  readonly priority: number;
  readonly file: string;
  readonly line: number;
  readonly id?: string;
  /** As written, where that is not simply its line. Read it through `textsIn`. */
  readonly text?: string;
  /** Rules with the same number are parts of one rule as written, which is dead only if they all are. */
  readonly statement?: number;
  /** The device adds it by itself, so it is never reported as dead. */
  readonly isImplied?: boolean;
  /** Further conditions, which may or may not hold: their names, and their text as written. */
  readonly unmodelled?: { readonly names: readonly string[]; readonly text: string };
  /** Where packets are sent. An output lists, with spaces, its names: a next hop and an interface, say. */
  readonly outputs?: readonly string[];
  /** Those of a route's outputs that have no gateway, and so deliver to the destination itself: surely, or if the link is a shared one. */
  readonly onLink?: Readonly<Record<string, 'surely' | 'maybe'>>;
  /** A later route has the same prefix, and the file does not tell which of them the router takes. */
  readonly hasTwin?: boolean;
  /** The line of a later rule that takes this one's place in the device. */
  readonly replacedBy?: number;
  /** Tests ports, flags or ICMP types, and so never matches a later fragment. */
  readonly readsTransport?: boolean;
  /** `unmodelled`, test by test. Without it, that is one condition which has its own outcome each time. */
  readonly conditions?: readonly Condition[];
  /** Carried out when it matches, before its flow. */
  readonly steps?: readonly Step[];
  /** Where it stops a packet, whether that goes on to the next stage of its path. */
  readonly passes?: 'surely' | 'maybe';
  /** The file does not tell what becomes of the packets that it stops. */
  readonly isOpen?: boolean;
  /** It may also carry out its steps and then let the packet go on to the next rule. */
  readonly mayGoOn?: boolean;
  readonly feeds?: readonly Feed[];
  /** The states, fed by other rules, that it depends on. */
  readonly reads?: readonly string[];
  /** It matches only as clause `clause` of `clauses`, for each of these conjunctions. */
  readonly clauses?: readonly { readonly id: number; readonly clause: number; readonly clauses: number }[];
  /** It matches only if all the clauses of this conjunction do. */
  readonly conjunction?: number;
}

export interface Table {
  readonly name: string;
  /** In order of precedence. */
  readonly rules: readonly Rule[];
  /** The action for packets that reach the end. Null hands them back to the calling table. */
  readonly fallback: string | null;
  /** Packets start at an `entry`. They come to an `inner` table by jumps, and to a `resumed` one in ways not followed. */
  readonly role: 'entry' | 'inner' | 'resumed';
  /** Fields that packets starting here do not have, such as the out-interface in INPUT. */
  readonly without?: readonly string[];
  /** Where the device has several tables of chains: this chain's table, its own name there, and its address family. */
  readonly origin?: { readonly table: string; readonly chain: string; readonly family?: 4 | 6 };
  /** Further names by which a question can start here. */
  readonly aliases?: readonly string[];
  /** All that packets meet if they start here, when that is more than this table. */
  readonly path?: PathStage;
  /** Carried out on packets that start here, except on fields that the question speaks of. */
  readonly start?: readonly Step[];
  /** The line of a rule that adds rules to this table as traffic passes. */
  readonly growsBy?: number;
  /** The reader made it up out of other tables' rules, to follow packets by. It is never reported on. */
  readonly isImplied?: boolean;
  /** Why the file does not tell what becomes of packets that start here. To name a user's chain settles that. */
  readonly gap?: Gap;
}

/** Something that a file leaves out, and the line that shows it. */
export interface Gap {
  /** If it is an included one. */
  readonly file?: string;
  readonly line: number;
  readonly reason: string;
  /** Only a comparison is left open, since the same text may stand for different rules. */
  readonly isOnlyForDiff?: boolean;
  /** Any rule of any table may be missing. */
  readonly isExcerpt?: boolean;
}

export interface OwnAddress {
  readonly address: string;
  /** The interface that has it. */
  readonly port?: string;
}

/** What the analyses walk: every table of a firewall, switch or router, with all that its rules do. */
export interface Device {
  readonly format: string;
  readonly file: string;
  readonly layout: Layout;
  /** In file order. */
  readonly rules: readonly Rule[];
  readonly tables: readonly Table[];
  /** Lines that were passed over, and anything else that the reader decided. */
  readonly notes: readonly string[];
  readonly semantics: Semantics;
  /** Fields that are no part of a packet as it is asked about. Their values go either way, unless a question gives them. */
  readonly hidden?: readonly string[];
  /** Why the file may not be the whole truth, which leaves any verdict on it open. */
  readonly doubts?: readonly Gap[];
  /** What the reader has taken for granted, and every answer therefore does. */
  readonly assumptions?: readonly string[];
  /** Set if the file does not tell in which order its rules win: the same rules in the other order, and how to settle it. */
  readonly otherOrder?: { readonly line: number; readonly reason: string } & Pick<Device, 'rules' | 'tables'>;
  /** Those of a router's own addresses that the file shows. */
  readonly addresses?: readonly OwnAddress[];
  /** The text that the rules' lines count in. */
  readonly source?: { readonly text: string };
  /** Set where the engines get only a part of the device, such as the filter table of iptables. It is read on demand. */
  readonly readEnginePart?: () => Pick<Device, 'layout' | 'rules' | 'tables'>;
}

export const DROP = 'drop';
export const NO_ROUTE = 'no route';
export const NO_MATCH = 'no match';

/** `flatMap` takes several times as long, which shows with 100,000 rules. */
export function allRules(tables: Iterable<Table>): Rule[] {
  const all: Rule[] = [];
  for (const { rules } of tables) for (const rule of rules) all.push(rule);
  return all;
}

/** A large table has few priorities, so only those are sorted. */
function byFallingPriority(rules: readonly Rule[]): Rule[] {
  const sorted = Array<Rule>(rules.length);
  let next = 0;
  for (const [, tied] of [...groupBy(rules, ({ priority }) => priority)].sort(([a], [b]) => b - a))
    for (const rule of tied) sorted[next++] = rule;
  return sorted;
}

/** Independent tables, each by falling priority and then file order. */
export function tablesByPriority(rules: readonly Rule[], fallback: string): Table[] {
  return Array.from(
    groupBy(rules, (rule) => rule.table),
    ([name, own]) => ({ name, rules: byFallingPriority(own), fallback, role: 'entry' }),
  );
}
