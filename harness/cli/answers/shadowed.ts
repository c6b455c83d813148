import type { RuleRef } from '../../../analysis/answer.js';
import type { ShadowedResult, ShadowedRule } from '../../../analysis/shadowed/findings.js';
import { UNCALLED } from '../../../analysis/shadowed/findings.js';
import type { Severity } from '../../../analysis/shadowed/severity.js';
import { SEVERITIES } from '../../../analysis/shadowed/severity.js';
import { groupBy } from '../../../rules/model/group-by.js';
import { verdictWord } from '../../../rules/model/verdicts.js';
import { formatCount } from '../../report/counts.js';
import { type Line, paint, type Style } from '../paint.js';
import { exampleLines, firstFew, ruleText, traffic } from './wording.js';

/** A dead rule, or all those of a chain that nothing leads to. */
export interface Finding {
  readonly rule: ShadowedRule;
  readonly headline: string;
  /** It ends in "by" if the rule has blockers. */
  readonly explanation?: string;
}

const STYLES: Readonly<Record<Severity, Style>> = { conflict: 'red', redundant: 'yellow', unused: 'cyan' };
const DONE = new Map(Object.entries({ accept: 'accepted', drop: 'dropped', reject: 'rejected', return: 'returned' }));
const MOST_BLOCKERS = 6;
const SEVERITY_WIDTH = Math.max(...SEVERITIES.map(({ length }) => length));
const NO_SEVERITY = ' '.repeat(SEVERITY_WIDTH);

const plural = (count: number, noun: string): string => `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

const verbOf = ({ action }: RuleRef): string =>
  DONE.get(verdictWord(action.includes(' ') ? action.slice(0, action.indexOf(' ')) : action)) ?? 'taken';

function explanationOf(rule: ShadowedRule): string {
  const { blockers, reason, isStandby } = rule;
  if (blockers.length === 0) return `never applies: ${reason}`;
  if (reason.startsWith('replaced'))
    return 'never applies: it has the same match and priority as a later flow, and is replaced by';
  if (isStandby) return `a standby route: ${traffic(rule)} is routed first by`;
  const verb = verbOf(blockers[0]!);
  const isShared = verb === 'taken' || blockers.every((blocker) => verbOf(blocker) === verb);
  return `never applies: ${traffic(rule)} ${rule.traffic || rule.packets === '1' ? 'is' : 'are'} ${isShared ? verb : 'taken'} first by`;
}

/** The gravest first. */
export function* findingsOf({ shadowed }: ShadowedResult): Generator<Finding> {
  const uncalled = groupBy(
    shadowed.filter(({ reason }) => reason === UNCALLED),
    ({ table }) => table,
  );
  for (const severity of SEVERITIES) {
    for (const rule of shadowed) {
      if (rule.severity !== severity) continue;
      const chain = rule.reason === UNCALLED ? uncalled.get(rule.table) : undefined;
      if (!chain) yield { rule, headline: ruleText(rule), explanation: explanationOf(rule) };
      else if (chain[0] === rule)
        yield { rule, headline: `nothing leads to the chain ${rule.table}, which has ${plural(chain.length, 'rule')}` };
    }
  }
}

export function* shadowedLines(result: ShadowedResult, file: string): Generator<Line> {
  const { shadowed, rules } = result;
  const width = 2 + `${shadowed.reduce((last, { line, by }) => Math.max(last, line, by.at(-1) ?? 0), 0)}`.length;
  const indent = ' '.repeat(width + 2);
  const number = ({ line }: RuleRef): string => `${`${line}`.padStart(width)}  `;
  const ifIncluded = (rule: RuleRef): string => (rule.file === file ? '' : ` (in ${rule.file})`);
  const blockerLine = (blocker: RuleRef): Line => [
    paint('dim', number(blocker)),
    `${NO_SEVERITY} ${ruleText(blocker)}${ifIncluded(blocker)}`,
  ];
  const bySeverity = groupBy(shadowed, ({ severity }) => severity);
  const counts = SEVERITIES.map((severity) => {
    const count = bySeverity.get(severity)?.length ?? 0;
    return severity === 'conflict' ? plural(count, severity) : `${formatCount(count)} ${severity}`;
  });
  if (shadowed.length > 0) yield [paint('bold', file)];
  let endsInGap = true;
  for (const { rule, headline, explanation } of findingsOf(result)) {
    yield [
      paint('bold', number(rule)),
      paint(STYLES[rule.severity], rule.severity.padEnd(SEVERITY_WIDTH)),
      ` ${headline}${ifIncluded(rule)}`,
    ];
    if (explanation !== undefined) yield indent + explanation;
    yield* firstFew(rule.blockers, blockerLine, indent, MOST_BLOCKERS);
    if (rule.traffic === undefined || rule.traffic.startsWith('some ')) yield* exampleLines(rule, indent);
    endsInGap = explanation !== undefined;
    if (endsInGap) yield '';
  }
  if (!endsInGap) yield '';
  yield `${counts.join(', ')}, in ${plural(rules, 'rule')}`;
}
