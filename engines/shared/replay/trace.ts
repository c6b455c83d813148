import type { AclEntry, Replayer, ReplayNetwork, Route } from '../../replayer.js';

/** A rule's row. An access-list entry has ENTRY for its device, and its place among the entries for its address. */
export const RULE_WIDTH = 5;
export const ENTRY = -1;

/** A network and its updates, as plain data that another process can be sent. */
export interface UpdateTrace {
  readonly network: ReplayNetwork;
  /** Each distinct rule: device, address, length, priority and action. */
  readonly rules: Int32Array;
  readonly entries: readonly Omit<AclEntry, 'id'>[];
  /** Pairs: a rule's row, and its id for an insertion or `~id` for a removal. */
  readonly updates: Int32Array;
  /** How many updates load the tables. The rest are the changes. */
  readonly loading: number;
  /** How many routes met another of the same device, prefix and priority that does something else. */
  readonly tiedRoutes: number;
  /** Where it is worth taking a census, besides at the end. */
  readonly checkpoints: readonly number[];
}

export interface Update {
  readonly rule: Route | AclEntry;
  readonly isInsertion: boolean;
}

export const lengthOf = ({ updates }: UpdateTrace): number => updates.length / 2;

export function updateAt({ rules, entries, updates }: UpdateTrace, index: number): Update {
  const row = RULE_WIDTH * updates[2 * index]!;
  const isInsertion = updates[2 * index + 1]! >= 0;
  const id = isInsertion ? updates[2 * index + 1]! : ~updates[2 * index + 1]!;
  if (rules[row] === ENTRY) return { rule: { id, ...entries[rules[row + 1]!]! }, isInsertion };
  return {
    rule: {
      id,
      device: rules[row]!,
      address: rules[row + 1]! >>> 0,
      length: rules[row + 2]!,
      priority: rules[row + 3]!,
      action: rules[row + 4]!,
    },
    isInsertion,
  };
}

export function apply(replayer: Replayer, { rule, isInsertion }: Update): boolean {
  return 'device' in rule ? replayer.route(rule, isInsertion) : replayer.entry!(rule, isInsertion);
}
