import type { QueryOutcome, QueryResult } from '../../../analysis/query/index.js';
import { type Line, paint } from '../paint.js';
import { becomes, defaultText, doubts, exampleLines, firstFew, ruleLine, traffic } from './wording.js';

const MOST_RULES = 6;

function outcomeLines(outcome: QueryOutcome): Line[] {
  const { table, action, certain, expected, byDefault, defaultOf, isUndeliverable, rules } = outcome;
  return [
    [
      paint('bold', `${table}: ${action}`),
      `${becomes(outcome)}${certain ? '' : ', possibly'}: ${traffic(outcome)}`,
      ...(expected === false
        ? [isUndeliverable ? ' (no such packet is delivered)' : paint('red', ' (not expected)')]
        : []),
    ],
    ...firstFew(rules, (rule) => ruleLine('    by ', rule), '    ', MOST_RULES),
    ...(byDefault ? [`    by ${defaultText(defaultOf)}`] : []),
    ...(isUndeliverable ? [] : exampleLines(outcome)),
  ];
}

function verdictLines({ verdict, witness, undecided }: QueryResult, expect: string | undefined): Line[] {
  if (verdict === 'holds') return [[paint('green', 'Holds'), `: all of them meet ${expect}.`]];
  if (verdict === 'fails')
    return [
      [paint('red', 'Does not hold'), `: not all of them meet ${expect}.`],
      ...exampleLines({ ...witness!, traffic: undefined }),
    ];
  if (!verdict) return [];
  return [
    [paint('yellow', 'Undecided'), `: whether all of them meet ${expect} depends on what the file does not tell.`],
    ...doubts(undecided, ({ settledBy }) => (settledBy ? `; to settle it, add ${settledBy} to the expression` : '')),
  ];
}

export function queryLines(result: QueryResult, expect: string | undefined): Line[] {
  if (result.outcomes.length === 0) return ['No packet that can start here matches the expression.'];
  return [
    `The expression picks ${traffic(result)}.`,
    ...result.outcomes.flatMap(outcomeLines),
    ...verdictLines(result, expect),
  ];
}
