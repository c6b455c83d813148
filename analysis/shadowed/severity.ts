import { tupleType } from '../../engines/shared/elements/fields.js';
import type { Device, Rule } from '../../rules/model/device.js';
import { memoised } from '../../rules/model/memoised.js';
import { rulesUnder, tablesByName } from '../../rules/model/reach.js';
import { verdictWord } from '../../rules/model/verdicts.js';
import { constrains } from '../walk/matcher.js';

/** The most severe first. */
export const SEVERITIES = ['conflict', 'redundant', 'unused'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** All forms of REJECT count as the same verdict. */
const verdictOf = ({ action }: Rule): string => verdictWord(action.replace(/^REJECT .*/, 'REJECT'));

const verdictsIn = memoised(
  (rules: readonly Rule[]) => new Set(rules.filter(({ flow }) => flow === 'stop').map(verdictOf)),
);
const doesNothing = ({ action, flow, steps, feeds }: Rule): boolean =>
  !steps && !feeds && (action === 'count' || flow === 'return' || flow === 'jump' || flow === 'goto');
const allDoNothing = memoised((rules: readonly Rule[]) => rules.every(doesNothing));

const NO_RULES: readonly Rule[] = [];

function rulesEnteredBy({ target }: Rule, device: Device): readonly Rule[] {
  if (target === undefined) return NO_RULES;
  const tables = tablesByName(device);
  return rulesUnder(tables, tables.get(target)!);
}

/** A jump's verdict is that of the chain that it leads to. */
function verdictsOf(rule: Rule, device: Device): ReadonlySet<string> {
  const under = verdictsIn(rulesEnteredBy(rule, device));
  return under.size > 0 ? under : new Set([verdictOf(rule)]);
}

/** It only counts, enters a chain that only counts, or returns where its chain ends anyway. Generators write such rules. */
export function wishesNothing(rule: Rule, device: Device): boolean {
  if (!doesNothing(rule) || rule.flow === 'goto') return false;
  if (rule.flow !== 'return') return allDoNothing(rulesEnteredBy(rule, device));
  return tablesByName(device).get(rule.table)?.rules.at(-1) === rule;
}

const typeOf = memoised(tupleType);

const matchAlike = ({ matches }: Rule, other: Rule, { layout }: Device): boolean =>
  matches.length === other.matches.length &&
  matches.every((match, i) => typeOf(layout).equals(match, other.matches[i]!));

/** A route for the same prefix with a worse metric takes over when the better one goes. One that refuses packets never goes. */
export function standsBy(rule: Rule, better: Rule, device: Device): boolean {
  const isBetter = better.priority > rule.priority && device.semantics.picksOneOutput === true;
  const mayGo = better.outputs !== undefined || better.action === 'receive';
  return (isBetter || better.hasTwin === true) && mayGo && matchAlike(better, rule, device);
}

/** Whether a rule gives a verdict to some packets in particular, and is not just what a chain does if no mark has been set. */
export function singlesOutPackets(rule: Rule, device: Device): boolean {
  const { layout, hidden = [] } = device;
  const { top } = typeOf(layout);
  const testsHeader = rule.matches.some((match) =>
    layout.some(({ name }, f) => !hidden.includes(name) && constrains(match[f]!, top[f]!)),
  );
  return testsHeader && (rule.flow === 'stop' || verdictsIn(rulesEnteredBy(rule, device)).size > 0);
}

/** Whether a dead rule would do anything other than the rules in its way do. */
export function conflicts(rule: Rule, blockers: readonly Rule[], device: Device): boolean {
  const others = blockers.filter(({ action }) => action !== rule.action);
  const own = others.length === 0 ? [] : [...verdictsOf(rule, device)];
  const agrees = (blocker: Rule): boolean =>
    [...verdictsOf(blocker, device)].every((verdict) => own.every((wanted) => wanted === verdict));
  return others.some((blocker) => !agrees(blocker) && !standsBy(rule, blocker, device));
}
