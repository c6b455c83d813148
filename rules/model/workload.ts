import { elementType } from '../../engines/shared/elements/fields.js';
import { LimitError } from '../../engines/shared/elements/limit-error.js';
import { MatchSet } from '../../engines/shared/elements/match-set.js';
import type { Layout, Match } from '../../engines/shared/elements/types.js';
import type { Device, Rule, Table } from './device.js';
import { InputError } from './input-error.js';
import { DEFAULT_LIMITS } from './limits.js';
import { memoised } from './memoised.js';
import { unknownName } from './nearest.js';
import { routeListOf } from './route-list.js';

/** The part of a rule file from which the engines' matches are taken. For iptables it is the filter table alone. */
export interface EngineRules {
  readonly layout: Layout;
  readonly rules: readonly Rule[];
  readonly tables: readonly Table[];
  /** Whether each match is intersected with the jumps that lead to it. */
  readonly flattensJumps: boolean;
}

export function engineRulesOf(device: Device): EngineRules {
  const { layout, rules, tables } = device.readEnginePart?.() ?? device;
  return { layout, rules, tables, flattensJumps: device.semantics.flattensJumps ?? false };
}

/** What engines are run on. */
export interface Workload {
  /** Matches, duplicates included. */
  readonly rules: number;
  readonly matches: MatchSet;
}

/** Walks recurse once for each jump. The nftables back end stops at 16. */
const DEEPEST_JUMP = 500;

export function checkDepth(depth: number, { file, line }: { file: string; line: number }): void {
  if (depth >= DEEPEST_JUMP) throw new InputError(`jumps are nested more than ${DEEPEST_JUMP} deep`, file, line);
}

/** The named table, in any letter case, or else those where packets start. */
function selectTables({ tables }: EngineRules, name: string | undefined): Table[] {
  if (name === undefined) return tables.filter(({ role }) => role === 'entry');
  const table = tables.find((t) => t.name === name) ?? tables.find((t) => t.name.toLowerCase() === name.toLowerCase());
  if (!table)
    throw unknownName(
      'chain or table',
      name,
      tables.map((t) => t.name),
    );
  return [table];
}

/** Every rule's match, depth first, intersected with the matches of the jumps that lead to it. */
function followJumps(ruleSet: EngineRules, starts: readonly Table[], maxRules: number): Match[] {
  const types = ruleSet.layout.map(elementType);
  const top = types.map((type) => type.top);
  const testedIn = memoised((match: Match) => [...types.keys()].filter((f) => !types[f]!.equals(match[f]!, top[f]!)));
  // Chains that call chains can make a million matches, which then share the values that a rule leaves alone.
  const intersect = (outer: Match, match: Match): Match | null => {
    const meet = outer.slice();
    for (const f of testedIn(match)) {
      const value = types[f]!.intersect(outer[f]!, match[f]!);
      if (value === null) return null;
      meet[f] = value;
    }
    return meet;
  };
  const tables = new Map(ruleSet.tables.map((table) => [table.name, table]));
  const flat: Match[] = [];
  const visit = (table: Table, context: readonly Match[], depth: number): void => {
    for (const rule of table.rules) {
      const start = flat.length;
      for (const outer of context) {
        for (const match of rule.matches) {
          const meet = intersect(outer, match);
          if (meet !== null && flat.push(meet) > maxRules)
            throw new LimitError('flattened rules', maxRules, '--max-rules');
        }
      }
      if (rule.target === undefined || flat.length === start) continue;
      checkDepth(depth, rule);
      visit(tables.get(rule.target)!, flat.slice(start), depth + 1);
    }
  };
  for (const table of starts) visit(table, [top], 0);
  return flat;
}

/** The matches of a rule set, or of one of its chains or tables, in file order. */
export function flatMatches(ruleSet: EngineRules, chain?: string, maxRules = DEFAULT_LIMITS.maxRules): Match[] {
  if (ruleSet.flattensJumps) return followJumps(ruleSet, selectTables(ruleSet, chain), maxRules);
  const rules =
    chain === undefined ? ruleSet.rules : selectTables(ruleSet, chain)[0]!.rules.toSorted((a, b) => a.line - b.line);
  // `flatMap` takes several times as long.
  const flat: Match[] = [];
  for (const { matches } of rules) for (const match of matches) flat.push(match);
  return flat;
}

export function workloadOf(ruleSet: EngineRules, chain?: string, maxRules?: number): Workload {
  const flat = flatMatches(ruleSet, chain, maxRules);
  return { rules: flat.length, matches: MatchSet.from(ruleSet.layout, flat) };
}

/** The same for a device. The IPv4 routes of a large list are packed already, and need no rules. */
export function workloadOfDevice(device: Device, chain?: string, maxRules?: number): Workload {
  const list = routeListOf(device);
  if (!list || chain !== undefined || list.layout[0]!.bits !== 32)
    return workloadOf(engineRulesOf(device), chain, maxRules);
  return { rules: list.count, matches: MatchSet.fromRows(list.layout, list.ipv4) };
}
