// The analyses' answers as lines for a terminal.
import type { Answer, RuleRef, Sample } from '../../analysis/answer.js';
import type { DiffResult, Treatment } from '../../analysis/diff.js';
import type { Hop, NetworkResult } from '../../analysis/network.js';
import type { QueryResult } from '../../analysis/query/index.js';
import type { ShadowedResult } from '../../analysis/shadowed/index.js';
import { formatCount } from '../report/numbers.js';

const MOST_LISTED = 12;

function some(items: readonly (string | number)[]): string {
  return (
    items.slice(0, MOST_LISTED).join(', ') +
    (items.length > MOST_LISTED ? ` and ${items.length - MOST_LISTED} more` : '')
  );
}

const place = ({ file, line, id }: RuleRef): string => `${file}:${line}${id ? ` (${id})` : ''}`;
const path = (hops: readonly Hop[]): string => hops.map((hop) => `${hop.device} [${place(hop)}]`).join(' -> ');
const amount = ({ packets }: Sample): string =>
  packets === null ? 'some packets' : `${formatCount(BigInt(packets))} packet${packets === '1' ? '' : 's'}`;

function example({ example }: Sample): string[] {
  return example
    ? [
        `    e.g. ${Object.entries(example)
          .map(([name, value]) => `${name}=${value}`)
          .join(' ')}`,
      ]
    : [];
}

export function caveats({ unmodelled }: Answer): string[] {
  return unmodelled.map(
    ({ match, file, lines }) =>
      `Not modelled, so taken as able to go either way: ${match} (${file}, line ${some(lines)})`,
  );
}

export function shadowedLines({ shadowed, rules }: ShadowedResult): string[] {
  return [
    ...shadowed.flatMap((rule) =>
      rule.kind === 'unsatisfiable'
        ? [`${place(rule)}: unsatisfiable: ${rule.reason}`]
        : [`${place(rule)}: ${rule.kind}: ${rule.reason}: line ${some(rule.by)}; ${amount(rule)}`, ...example(rule)],
    ),
    `Shadowed: ${shadowed.length} of ${rules} rules.`,
  ];
}

export function queryLines(result: QueryResult, expect: string | undefined): string[] {
  if (result.outcomes.length === 0) return ['No packet that can start here matches the expression.'];
  return [
    `The expression picks ${amount(result)}.`,
    ...result.outcomes.flatMap((outcome) => [
      `${outcome.table}: ${outcome.action}: ${outcome.certain ? '' : 'up to '}${amount(outcome)}${outcome.expected === false ? ' (not expected)' : ''}`,
      `    by ${some([...(outcome.byDefault ? ['the default'] : []), ...outcome.rules.map(place)])}`,
      ...example(outcome),
    ]),
    ...(result.holds === null
      ? []
      : [result.holds ? `Holds: all of them meet ${expect}.` : `Does not hold: not all of them meet ${expect}.`]),
  ];
}

export function diffLines({ equivalent, tables, differences, truncated }: DiffResult): string[] {
  if (equivalent) return ['Equivalent: every packet gets the same verdict.'];
  const treatment = ({ action, rule }: Treatment): string => `${action} [${rule ? place(rule) : 'the default'}]`;
  return [
    ...differences.flatMap((difference) => [
      `${difference.table}: ${treatment(difference.old)} ${difference.certain ? 'becomes' : 'may become'} ${treatment(difference.new)}: ${amount(difference)}`,
      ...example(difference),
    ]),
    ...(truncated ? [`Only the first ${differences.length} differences are listed.`] : []),
    ...tables.map((table) => `Different: ${amount(table)} in ${table.table}.`),
  ];
}

export function networkLines({ loops, blackHoles, reachability, truncated }: NetworkResult): string[] {
  return [
    ...loops.flatMap((loop) => [
      `Loop: ${path(loop.cycle)} -> ${loop.cycle[0]!.device}: ${amount(loop)}`,
      ...example(loop),
    ]),
    ...(truncated ? [`Only the first ${loops.length} loops are listed.`] : []),
    ...blackHoles.flatMap((hole) => [
      `Black hole: ${path(hole.path)} -> ${hole.to}, which has no rule for ${amount(hole)}`,
      ...example(hole),
    ]),
    ...reachability.flatMap((way) => [
      `${way.from} reaches ${way.to} with ${amount(way)}`,
      ...example(way),
      `    by ${path(way.path)}`,
    ]),
    `Loops: ${loops.length}. Black holes: ${blackHoles.length}. Pairs of devices that connect: ${reachability.length}.`,
  ];
}
