import { InputError } from '../../datasets/rules/input-error.js';
import { groupBy, type Rule, type RuleSet } from '../../datasets/rules/rule-set.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';

/**
 * Gives each unmodelled condition a Boolean variable. Two files share one for the same text on the same match; repeats
 * within a file are told apart, since each `limit` has its own bucket. Conditions that no packet meets together can
 * share a variable as well, which keeps a thousand per-host MAC tests from multiplying the BDDs.
 */
export function conditionVariables(ruleSets: readonly RuleSet[], sets: PacketSets): (rule: Rule) => Packets {
  const variableOfRule = new Map<Rule, number>();
  const variableOfKey = new Map<string, number>();
  const claimed: Packets[] = [];
  const claim = (packets: Packets): number => {
    const free = claimed.findIndex((taken) => !sets.overlaps(taken, packets));
    if (free < 0) return claimed.push(packets) - 1;
    claimed[free] = sets.or(claimed[free]!, packets);
    return free;
  };
  for (const { rules, file } of ruleSets) {
    const conditional = rules.filter(({ unmodelled, flow }) => unmodelled && flow !== 'continue');
    if (conditional.length > 0 && !sets.condition) {
      const reason = `the ${sets.engine} engine cannot compare rules with matches that are not modelled; leave out --engine`;
      throw new InputError(reason, file, conditional[0]!.line);
    }
    for (const [text, twins] of groupBy(
      conditional,
      (rule) => `${rule.unmodelled!.text} on ${sets.of(rule.matches)}`,
    )) {
      for (const [i, rule] of twins.entries()) {
        const key = `${i} ${text}`;
        variableOfKey.set(key, variableOfKey.get(key) ?? claim(sets.of(rule.matches)));
        variableOfRule.set(rule, variableOfKey.get(key)!);
      }
    }
  }
  return (rule) => (variableOfRule.has(rule) ? sets.condition!(variableOfRule.get(rule)!) : sets.all);
}
