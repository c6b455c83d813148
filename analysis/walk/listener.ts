import type { Rule, Table } from '../../rules/model/device.js';
import type { Packets } from '../sets/packet-sets.js';
import type { PacketState } from './packet-state.js';

/** The packets that reach a rule: the intersection of the two sets, which is computed only if needed. */
export interface PacketsAtRule {
  readonly scope: Packets;
  readonly packets: Packets;
}

/** Callbacks for the events of a walk. A listener that stores a set must protect it with `sets.keep`. */
export interface Listener {
  /** `rule` is null for the table's default. `isDecisive` is whether it can be named as the reason for an outcome. */
  met?(rule: Rule | null, table: Table, meeting: PacketsAtRule, state: PacketState, isDecisive: boolean): void;
  /** Packets have come to a test that keeps count of them. */
  counted?(rule: Rule, text: string, meeting: PacketsAtRule): void;
  doubted?(line: number, reason: string, meeting: PacketsAtRule): void;
  /** Set by a listener that has no use for what becomes of packets after they are stopped. */
  readonly ignoresEndings?: boolean;
  /** Return true to stop following the packets that this rule sends to another chain or rewrites. */
  abandons?(rule: Rule, stage: object): boolean;
}
