import type { RuleSet } from './rule-set.js';

/** What a format means beyond its rules and tables. A reader declares it, and the analyses ask nothing else. */
export interface Semantics {
  /** An engine is given each rule's match intersected with the jumps that lead to it. */
  readonly flattensJumps?: boolean;
  /** Which of two overlapping rules of one priority applies is undefined. */
  readonly tiesAreUndefined?: boolean;
  /** Tables can be entered in ways that are not followed, so `shadowed` judges each on its own. */
  readonly tablesStandAlone?: boolean;
  /** Each table holds the rules of the in-port that it is named after. */
  readonly tablesAreInPorts?: boolean;
  /** The default of a table that the device has although the file does not list it. */
  readonly unlistedFallback?: string;
  /** The rules let packets pass or not, and do not say where they go. */
  readonly onlyFilters?: boolean;
  /** It can flood, and sends a packet back where it came from only when told to by name. */
  readonly isSwitch?: boolean;
  /** The actions after which the file does not say where packets go. */
  readonly opaqueActions?: RegExp;
}

export const CHAINED_FILTER: Semantics = { flattensJumps: true, unlistedFallback: 'ACCEPT', onlyFilters: true };

export const SWITCH_PIPELINE: Semantics = {
  tiesAreUndefined: true,
  tablesStandAlone: true,
  isSwitch: true,
  opaqueActions:
    /(^|,)(normal|table|group:|resubmit|goto_table|ct\(|conjunction|write_actions|learn|enqueue|output\(|output:\w+\[|bundle|clone)/,
};

export const TRANSFER_FUNCTION: Semantics = { tablesAreInPorts: true };

/** A program may build a rule set by hand, and give only one of these names. No new format belongs here. */
const IMPLIED_BY_NAME = new Map([
  ['iptables', CHAINED_FILTER],
  ['openflow', SWITCH_PIPELINE],
  ['hassel', TRANSFER_FUNCTION],
]);

export function semanticsOf({ semantics, format }: RuleSet): Semantics {
  return semantics ?? IMPLIED_BY_NAME.get(format) ?? {};
}
