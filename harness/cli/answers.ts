// The analyses' answers as lines for a terminal.

import type { Answer, RuleRef, Sample } from '../../analysis/answer.js';
import type { DiffResult, Treatment } from '../../analysis/diff/index.js';
import type { Hop, NetworkResult } from '../../analysis/network/index.js';
import type { QueryResult } from '../../analysis/query/index.js';
import type { ShadowedResult } from '../../analysis/shadowed/findings.js';
import type { Doubt } from '../../analysis/walk/trace.js';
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

function becomes({ becomes }: Pick<Treatment, 'becomes'>): string {
  const changes = Object.entries(becomes ?? {}).map(([name, value]) => `${name}=${value}`);
  return changes.length > 0 ? ` (rewritten to ${changes.join(' ')})` : '';
}

function doubts(undecided: readonly Doubt[] = []): string[] {
  const more = undecided.length - MOST_LISTED;
  return [
    ...undecided.slice(0, MOST_LISTED).map(({ file, line, reason }) => `    ${file}:${line}: ${reason}`),
    ...(more > 0 ? [`    and ${more} more`] : []),
  ];
}

function verdictLines({ verdict, witness, undecided }: QueryResult, expect: string | undefined): string[] {
  if (verdict === 'holds') return [`Holds: all of them meet ${expect}.`];
  if (verdict === 'fails') return [`Does not hold: not all of them meet ${expect}.`, ...example(witness!)];
  return verdict
    ? [`Undecided: whether all of them meet ${expect} depends on what the file does not tell.`, ...doubts(undecided)]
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
      `${outcome.table}: ${outcome.action}${becomes(outcome)}: ${outcome.certain ? '' : 'up to '}${amount(outcome)}${outcome.expected === false ? ' (not expected)' : ''}`,
      `    by ${some([...(outcome.byDefault ? ['the default'] : []), ...outcome.rules.map(place)])}`,
      ...example(outcome),
    ]),
    ...verdictLines(result, expect),
  ];
}

export function diffLines({
  equivalent,
  verdict,
  tables,
  differences,
  truncated,
  undecided = [],
}: DiffResult): string[] {
  if (equivalent) return ['Equivalent: every packet gets the same verdict.'];
  const treatment = (side: Treatment): string =>
    `${side.action}${becomes(side)} [${side.rule ? place(side.rule) : 'the default'}]`;
  return [
    ...differences.flatMap((difference) => [
      `${difference.table}: ${treatment(difference.old)} ${difference.certain ? 'becomes' : 'may become'} ${treatment(difference.new)}: ${amount(difference)}`,
      ...example(difference),
    ]),
    ...(truncated ? [`Only the first ${differences.length} differences are listed.`] : []),
    ...tables.map((table) => {
      const isSure = differences.every(({ table: name, certain }) => certain || name !== table.table);
      return `${verdict === 'different' ? 'Different' : 'May differ'}: ${isSure ? '' : 'up to '}${amount(table)} in ${table.table}.`;
    }),
    ...(verdict === 'undecided' ? ['Undecided: whether they differ depends on what the files do not tell.'] : []),
    ...(verdict === 'different' && undecided.length > 0 ? ['These lines may make for more differences:'] : []),
    ...doubts(undecided),
  ];
}

export function networkLines(result: NetworkResult): string[] {
  const { loops, blackHoles, reachability, truncated, loopingAddresses, loopingPrefixes = [], undecided = [] } = result;
  return [
    ...loops.flatMap((loop) => [
      `${loop.certain ? 'Loop' : 'Possible loop'}: ${path(loop.cycle)} -> ${loop.cycle[0]!.device}: ${amount(loop)}`,
      ...example(loop),
    ]),
    ...(truncated ? [`Only the first ${loops.length} loops are listed.`] : []),
    ...blackHoles.flatMap((hole) => [
      `${hole.certain ? 'Black hole' : 'Possible black hole'}: ${path(hole.path)} -> ${hole.to}, which has no rule for ${amount(hole)}`,
      ...example(hole),
    ]),
    ...reachability.flatMap((way) => [
      `${way.from} ${way.certain ? 'reaches' : 'may reach'} ${way.to} with ${amount(way)}`,
      ...example(way),
      `    by ${path(way.path)}${becomes(way)}`,
    ]),
    ...(loopingAddresses
      ? [`Destinations that loop: ${formatCount(loopingAddresses)} (${some(loopingPrefixes)}).`]
      : []),
    ...(undecided.length > 0
      ? ['Undecided: some packets cannot be followed, so there may be more to find.', ...doubts(undecided)]
      : []),
    `Loops: ${loops.length}. Black holes: ${blackHoles.length}. Pairs of devices that connect: ${reachability.length}.`,
  ];
}
