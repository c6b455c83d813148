import { isDeepStrictEqual } from 'node:util';
import { rulesUnder, tablesByName } from '../../datasets/rules/reach.js';
import type { Rule, RuleSet } from '../../datasets/rules/rule-set.js';
import { semanticsOf } from '../../datasets/rules/semantics.js';
import { verdictWord } from '../../datasets/rules/verdicts.js';

/** From the gravest. */
export const SEVERITIES = ['conflict', 'redundant', 'unused'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** How a packet is rejected makes no other verdict of it. */
const verdictOf = ({ action }: Rule): string => verdictWord(action.replace(/^REJECT .*/, 'REJECT'));

/** A jump means what its chain does. */
function verdictsOf(rule: Rule, ruleSet: RuleSet): Set<string> {
  const tables = tablesByName(ruleSet);
  const under =
    rule.target === undefined ? [] : rulesUnder(tables, tables.get(rule.target)!).filter(({ flow }) => flow === 'stop');
  return new Set((under.length > 0 ? under : [rule]).map(verdictOf));
}

/** A route for the same prefix with a worse metric takes over when the better one goes. */
export function standsBy(rule: Rule, better: Rule, ruleSet: RuleSet): boolean {
  return (
    semanticsOf(ruleSet).picksOneOutput === true &&
    better.priority > rule.priority &&
    isDeepStrictEqual(better.matches, rule.matches)
  );
}

/** Whether a dead rule would do anything other than the rules in its way do. */
export function conflicts(rule: Rule, blockers: Iterable<Rule>, ruleSet: RuleSet): boolean {
  const own = [...verdictsOf(rule, ruleSet)];
  const agrees = (blocker: Rule): boolean =>
    blocker.action === rule.action ||
    [...verdictsOf(blocker, ruleSet)].every((verdict) => own.every((wanted) => wanted === verdict));
  return [...blockers].some((blocker) => !agrees(blocker) && !standsBy(rule, blocker, ruleSet));
}
