// The released `RuleSet` shows the engines' rules and stands for the whole device. Inside, those are two types.

import type { RuleFile } from '../rules/formats/read.js';
import type { Device, Table } from '../rules/model/device.js';

/**
 * A rule file as it was read. For a firewall, `layout`, `rules` and `tables` are what the engines get, such as the
 * filter table of iptables, while the analyses follow every table. To analyse other rules, put your own `tables` into a
 * copy.
 *
 * @example
 * const rules: RuleSet = await readRules('examples/firewall.rules');
 * rules.tables[0]?.name; // 'INPUT'
 */
export interface RuleSet extends Device {
  /** The whole device, and the tables that are shown in its place. */
  readonly device?: { readonly whole: RuleSet; readonly shownAs: readonly Table[] };
}

export function toRuleSet({ device: whole, readEnginePart }: RuleFile): RuleSet {
  if (!readEnginePart) return whole;
  // Read on first use: a file with no filter table has no such part, and can still be analysed.
  let cached: ReturnType<typeof readEnginePart> | undefined;
  const part = (): NonNullable<typeof cached> => {
    cached ??= readEnginePart();
    return cached;
  };
  const { format, file, notes, semantics } = whole;
  return {
    format,
    file,
    notes,
    semantics,
    get layout() {
      return part().layout;
    },
    get rules() {
      return part().rules;
    },
    get tables() {
      return part().tables;
    },
    device: {
      whole,
      get shownAs() {
        return part().tables;
      },
    },
  };
}

/** A copy with tables of the caller's own is analysed as it stands. */
export function toDevice(ruleSet: RuleSet): Device {
  const { device } = ruleSet;
  const isOriginal = Object.getOwnPropertyDescriptor(ruleSet, 'tables')?.get !== undefined;
  return device && (isOriginal || device.shownAs === ruleSet.tables) ? device.whole : ruleSet;
}
