import type { Rule, Table } from '../../datasets/rules/rule-set.js';
import type { Packets } from '../sets/packet-sets.js';
import type { Situation } from './situation.js';

/** Some packets at one place in the walk: those in both sets. */
export interface Meeting {
  readonly scope: Packets;
  readonly packets: Packets;
}

/** Hears of the walk as it goes. A listener that stores a set must keep it. */
export interface Listener {
  /** `rule` is null for the table's default. `isDecisive` is whether it can be named as the reason for an outcome. */
  met?(rule: Rule | null, table: Table, meeting: Meeting, situation: Situation, isDecisive: boolean): void;
  /** Packets have come to a test that keeps count of them. */
  counted?(rule: Rule, text: string, meeting: Meeting): void;
  doubted?(line: number, reason: string, meeting: Meeting): void;
  /** Set by a listener that has no use for what becomes of packets after they are stopped. */
  readonly ignoresEndings?: boolean;
  /** For one that is content with some of the packets: whether to lose sight of those that this rule jumps or rewrites. */
  abandons?(rule: Rule, stage: object): boolean;
}
