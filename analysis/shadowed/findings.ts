import type { Device, Rule, Table } from '../../rules/model/device.js';
import { groupBy } from '../../rules/model/group-by.js';
import { leadsTo, tablesByName } from '../../rules/model/reach.js';
import type { Answer, RuleRef } from '../answer.js';
import { answerOf, chainName, refsIn } from '../answer.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';
import { packetsOf } from '../sets/packet-sets.js';
import type { Sample } from '../traffic/index.js';
import { sampleOf } from '../traffic/index.js';

import { type Covers, listed } from './covers.js';
import type { Severity } from './severity.js';
import { conflicts, singlesOutPackets, standsBy, wishesNothing } from './severity.js';

/** The sample is of the packets that the rule would match if nothing stood before it. */
export interface ShadowedRule extends RuleRef, Sample {
  readonly table: string;
  readonly kind: 'single' | 'union' | 'unsatisfiable';
  /** The lines of the rules that cover it. */
  readonly by: readonly number[];
  readonly reason: string;
  readonly severity: Severity;
  /** The rules that get its packets. They are those of `by`, unless earlier ones leave those none. */
  readonly blockers: readonly RuleRef[];
  /** Set on a route that takes over if the better one for its prefix goes. */
  readonly isStandby?: true;
}

/**
 * What `shadowed --json` prints.
 *
 * @example
 * const rules = parseRules('10.0.0.0/9 a\n10.128.0.0/9 a\n10.0.0.0/8 b', 'routes');
 * const result: ShadowedResult = shadowed(rules);
 * result.shadowed[0]?.by; // [1, 2]
 */
export interface ShadowedResult extends Answer {
  readonly shadowed: readonly ShadowedRule[];
  /** How many rules were examined. */
  readonly rules: number;
}

/** All that a search has found out. */
export interface Search {
  readonly device: Device;
  readonly starts: readonly Table[];
  readonly examined: ReadonlySet<Table>;
  readonly callable: ReadonlySet<string>;
  readonly unreached: ReadonlySet<Rule>;
  readonly covers: Covers;
  readonly sets: PacketSets;
  /** Gives example packets, for a search that does not compute packet sets. */
  sampleOf?(rule: Rule): Sample;
}

export const UNCALLED = 'nothing leads to its chain';

interface Finding extends Pick<ShadowedRule, 'kind' | 'reason'> {
  readonly by: readonly Rule[];
  readonly blockers: readonly Rule[];
  readonly packets: Packets;
  readonly severity: Severity;
}

/** One of the parts of each rule as written, in the order of the file. */
function asWritten(rules: readonly Rule[]): readonly Rule[] {
  if (rules.every(({ statement, line }, i) => statement === undefined && (i === 0 || line > rules[i - 1]!.line)))
    return rules;
  const writtenAs = ({ statement, line }: Rule): number => statement ?? line;
  const firsts = new Map<number, Rule>();
  for (const rule of rules) if (!firsts.has(writtenAs(rule))) firsts.set(writtenAs(rule), rule);
  return [...firsts.values()].sort((a, b) => a.line - b.line || (a.statement ?? 0) - (b.statement ?? 0));
}

/** Several rules can stand on one line. */
function linesOf(rules: readonly Rule[]): number[] {
  const lines = rules.map(({ line }) => line);
  const isFirst = (line: number, i: number): boolean => i === 0 || line !== lines[i - 1];
  return lines.every(isFirst) ? lines : lines.filter(isFirst);
}

/** `flatMap` takes several times as long, and nearly every rule has one part. */
const joined = <T, U>(parts: readonly T[], of: (part: T) => readonly U[]): readonly U[] =>
  parts.length === 1 ? of(parts[0]!) : parts.flatMap(of);

/** `parts` are those of one rule as written. */
function findingFor(
  parts: readonly Rule[],
  { device, covers, callable, sets }: Search,
  byLine: () => Map<number, Rule>,
): Finding {
  const covered = (
    kind: Finding['kind'],
    reason: string,
    by: readonly Rule[],
    packets: Packets,
    blockersOf: (part: Rule) => readonly Rule[],
  ): Finding => {
    const isFallback = (part: Rule): boolean =>
      covers.byRule.get(part)?.restsOnMarks === true && !singlesOutPackets(part, device);
    const isConflict = parts.some((part) => !isFallback(part) && conflicts(part, blockersOf(part), device));
    return {
      kind,
      reason,
      by,
      packets,
      blockers: asWritten(joined(parts, blockersOf)),
      severity: isConflict ? 'conflict' : 'redundant',
    };
  };
  const unsatisfiable = (reason: string, severity: Severity = 'unused'): Finding => ({
    kind: 'unsatisfiable',
    reason,
    by: [],
    blockers: [],
    packets: sets.none,
    severity,
  });
  const { replacedBy, matches } = parts[0]!;
  if (replacedBy !== undefined) {
    const by = [byLine().get(replacedBy)!];
    return covered(
      'single',
      'replaced by a later flow with the same match and priority',
      by,
      sets.of(matches),
      () => by,
    );
  }
  if (parts.every((part) => part.matches.length === 0)) return unsatisfiable('its conditions contradict each other');
  const own = parts.map((part) => covers.byRule.get(part)).filter((cover) => cover !== undefined);
  if (own.length === 0)
    return unsatisfiable(
      parts.some(({ table }) => callable.has(table)) ? 'no packet that enters its chain can match it' : UNCALLED,
    );
  if (own.some(({ complete }) => !complete)) {
    const chains = new Set(own.flatMap(({ policies = [] }) => Array.from(policies, chainName)));
    const past = chains.size > 0 ? `, which leads past the policy DROP of ${[...chains].join(' and ')}` : '';
    return unsatisfiable(`every packet that could match it is stopped or rewritten on the way${past}`, 'conflict');
  }
  const found = (kind: Finding['kind'], reason: string, by: readonly Rule[]): Finding =>
    covered(kind, reason, by, packetsOf(sets, own), (part) => listed(covers.byRule.get(part)?.blockers));
  const by = asWritten(
    joined(own, ({ takers, alone }) => {
      const all = listed(takers);
      return alone.length > 0 && all.length > 1 ? [alone[0]!] : all;
    }),
  );
  // A second route for a prefix is about the first, even where longer prefixes take all their packets.
  if (by.length === 1 && device.semantics.picksOneOutput)
    return covered('single', 'covered by one rule', by, packetsOf(sets, own), () => by);
  if (by.length === 1) return found('single', 'covered by one rule', by);
  const { aloneByPath } = own[0]!;
  if (device.semantics.tablesAreInPorts && !aloneByPath.includes(undefined))
    return found('single', 'covered by one rule on each in-port', asWritten(aloneByPath as Rule[]));
  return found('union', 'covered by several rules together', by);
}

/** A rule as written can have several parts, such as one for each address family. It is dead only if they all are. */
function deadRules({ device, examined, unreached }: Search): Rule[][] {
  const names = new Set(Array.from(examined, ({ name }) => name));
  const isDead = (rule: Rule): boolean => (rule.replacedBy === undefined ? unreached.has(rule) : names.has(rule.table));
  if (device.rules[0]?.statement === undefined && !device.tables.some(({ origin }) => origin?.family === 6)) {
    const replaced = device.rules.filter((rule) => rule.replacedBy !== undefined && isDead(rule));
    const dead = [...new Set([...unreached, ...replaced])].filter(({ isImplied }) => !isImplied);
    return dead.sort((a, b) => a.line - b.line).map((rule) => [rule]);
  }
  const written = groupBy(
    device.rules.filter(({ isImplied }) => !isImplied),
    ({ statement, line }) => statement ?? line,
  );
  return [...written.values()].filter((parts) => parts.every(isDead));
}

function countRules({ device, examined }: Search): number {
  const lists = Array.from(examined, (table) => table.rules);
  // Only a rule for several in-ports stands in several tables.
  if (device.semantics.tablesAreInPorts) return new Set(lists.flat()).size;
  if (device.rules[0]?.statement !== undefined) return asWritten(lists.flat()).length;
  let count = 0;
  for (const rules of lists) for (const { isImplied } of rules) if (!isImplied) count++;
  return count;
}

/** The fields that no packet in a table has, such as the out-interface in a chain that only INPUT calls. */
function absentFields({ device, starts }: Search): (table: string) => string[] {
  const tables = tablesByName(device);
  const onMainPath = (start: Table): Table[] => {
    const own = [start];
    for (let stage = start.path; stage; stage = stage.next) if (stage.table) own.push(tables.get(stage.table)!);
    return own;
  };
  const having = Array.from(new Set(starts.flatMap(({ without = [] }) => without)), (field) => ({
    field,
    roots: starts.filter(({ without }) => !without?.includes(field)).flatMap(onMainPath),
  }));
  return (name) =>
    having.flatMap(({ field, roots }) =>
      roots.some((root) => leadsTo(tables, root, tables.get(name)!)) ? [] : [field],
    );
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

export function resultOf(search: Search): ShadowedResult {
  const { device, sets } = search;
  const refOf = refsIn(device);
  const byLine = once(() => new Map(device.rules.map((rule) => [rule.line, rule])));
  const absentIn = once(() => absentFields(search));
  const shadowed = deadRules(search).map((parts): ShadowedRule => {
    sets.tidy(() => []);
    const rule = parts.findLast(({ table }) => table === parts[0]!.table)!;
    const found = findingFor(parts, search, byLine);
    const { kind, by, blockers, packets, reason } = found;
    const severity =
      found.severity === 'conflict' && parts.every((part) => wishesNothing(part, device)) ? 'unused' : found.severity;
    const isStandby = blockers.length === 1 && standsBy(rule, blockers[0]!, device);
    const finding = {
      table: rule.table,
      kind,
      severity,
      by: linesOf(by),
      blockers: blockers.map(refOf),
    };
    const sample = search.sampleOf?.(rule) ?? sampleOf(sets, device, packets, absentIn()(rule.table));
    // Spreading these into one literal is ten times slower, and a full route table has tens of thousands.
    return Object.assign(refOf(rule), finding, isStandby ? { isStandby, reason } : { reason }, sample);
  });
  return { shadowed, rules: countRules(search), ...answerOf(sets.engine, [device]) };
}
