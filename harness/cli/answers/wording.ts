// The phrases that all the analyses' answers share.
import type { Answer, RuleRef } from '../../../analysis/answer.js';
import type { Sample } from '../../../analysis/traffic/index.js';
import type { Doubt } from '../../../analysis/walk/trace.js';
import { formatCount } from '../../report/counts.js';
import { type Line, paint } from '../paint.js';

const MOST_LISTED = 12;
const LONGEST_RULE = 200;

export function some(items: readonly (string | number)[]): string {
  return (
    items.slice(0, MOST_LISTED).join(', ') +
    (items.length > MOST_LISTED ? ` and ${items.length - MOST_LISTED} more` : '')
  );
}

/** A line for each of the first few items, and one for the number of the others. */
export function firstFew<T>(
  items: readonly T[],
  toLine: (item: T) => Line,
  indent: string,
  most = MOST_LISTED,
): Line[] {
  const shown = items.length === most + 1 ? items : items.slice(0, most);
  const lines = shown.map(toLine);
  if (items.length > shown.length) lines.push(`${indent}and ${items.length - shown.length} more`);
  return lines;
}

export function ruleText({ text, action, id }: RuleRef): string {
  const plain = (text ?? action).replace(/\s+/g, ' ');
  return (plain.length > LONGEST_RULE ? `${plain.slice(0, LONGEST_RULE - 3)}...` : plain) + (id ? ` (${id})` : '');
}

export const ruleLine = (lead: string, rule: RuleRef): Line => [
  lead,
  paint('dim', `${rule.file}:${rule.line}`),
  `  ${ruleText(rule)}`,
];

/** Plain vectors have no words, so they are counted. */
export function traffic({ traffic: words, packets }: Sample): string {
  return (
    words ?? (packets === null ? 'some packets' : `${formatCount(BigInt(packets))} packet${packets === '1' ? '' : 's'}`)
  );
}

export function exampleText({ example, exampleTraffic }: Sample): string | undefined {
  return (
    exampleTraffic ??
    (example
      ? Object.entries(example)
          .map(([name, value]) => `${name}=${value}`)
          .join(' ')
      : undefined)
  );
}

export function exampleLines(sample: Sample, indent = '    '): Line[] {
  const text = exampleText(sample);
  return text === undefined || text.replace(/^a packet/, 'traffic') === sample.traffic
    ? []
    : [`${indent}for example ${text}`];
}

export function becomes({ becomes: fields }: { readonly becomes?: Readonly<Record<string, string>> }): string {
  const changes = Object.entries(fields ?? {}).map(([name, value]) => `${name}=${value}`);
  return changes.length > 0 ? ` (rewritten to ${changes.join(' ')})` : '';
}

export function defaultText(chains: readonly string[] = []): string {
  return chains.length > 0 ? `the default of ${chains.join(' and ')}` : 'the default';
}

export function doubts(undecided: readonly Doubt[] = [], advice = (_: Doubt): string => ''): Line[] {
  return firstFew(undecided, (doubt) => `    ${doubt.file}:${doubt.line}: ${doubt.reason}${advice(doubt)}`, '    ');
}

export function caveats({ unmodelled, assumptions = [] }: Answer): Line[] {
  return [
    ...assumptions.map((assumption) => `Assumed: ${assumption}.`),
    ...unmodelled.map(
      ({ match, file, lines }): Line => [
        paint('dim', `Not modelled, so taken as able to go either way: ${match} (${file}, line ${some(lines)})`),
      ],
    ),
  ];
}
