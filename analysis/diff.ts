import { selectTables } from '../datasets/rules/flatten.js';
import { groupBy, type RuleSet, type Table } from '../datasets/rules/rule-set.js';
import { semanticsOf } from '../datasets/rules/semantics.js';
import { type Answer, answerOf, type RuleRef, refOf, type Sample, sampleOf } from './answer.js';
import { type AnalysisOptions, createSets, onAnyEngine } from './sets/choose-sets.js';
import { type PacketSets, type Packets, packetsOf } from './sets/packet-sets.js';
import { align } from './walk/align.js';
import { conditionVariables } from './walk/conditions.js';
import { type Outcome, outcomesOf, startingPackets } from './walk/walk.js';

export interface DiffOptions extends AnalysisOptions {
  readonly chain?: string;
}

export interface Treatment {
  readonly action: string;
  /** Null for the table's default. */
  readonly rule: RuleRef | null;
}

export interface Difference extends Sample {
  readonly table: string;
  readonly old: Treatment;
  readonly new: Treatment;
  /** False if these packets differ only for some outcome of matches that are not modelled. */
  readonly certain: boolean;
}

export interface DiffResult extends Answer {
  readonly equivalent: boolean;
  /** For each table that differs, all its packets that do. */
  readonly tables: readonly (Sample & { readonly table: string })[];
  readonly differences: readonly Difference[];
  /** Whether `differences` was cut short. `tables` never is. */
  readonly truncated: boolean;
}

const MOST_DIFFERENCES = 1000;

/** Tables are paired by name. One that a file lacks is as the device has it by default: empty. */
function pairTables(older: RuleSet, newer: RuleSet, chain: string | undefined): [Table, Table][] {
  const starts = ({ tables }: RuleSet): Table[] => tables.filter(({ role }) => role !== 'inner');
  const [a, b] = [starts(older), starts(newer)];
  if (chain === undefined && older.format !== newer.format && a.length === 1 && b.length === 1) return [[a[0]!, b[0]!]];
  const named =
    chain === undefined ? [...a, ...b] : selectTables({ ...older, tables: [...older.tables, ...newer.tables] }, chain);
  const inFile = (ruleSet: RuleSet, like: Table): Table =>
    ruleSet.tables.find(({ name }) => name === like.name) ?? {
      ...like,
      rules: [],
      fallback: like.fallback && (semanticsOf(ruleSet).unlistedFallback ?? like.fallback),
    };
  return Array.from(groupBy(named, ({ name }) => name).values(), ([like]) => [
    inFile(older, like!),
    inFile(newer, like!),
  ]);
}

const actionKey = ({ action }: Outcome): string => action.toLowerCase();

function changedPackets(sets: PacketSets, before: readonly Outcome[], after: readonly Outcome[]): Packets {
  const [a, b] = [groupBy(before, actionKey), groupBy(after, actionKey)];
  const union = (group: Outcome[] = []): Packets => packetsOf(sets, group);
  let changed = sets.none;
  for (const action of new Set([...a.keys(), ...b.keys()])) {
    const [was, is] = [union(a.get(action)), union(b.get(action))];
    changed = sets.or(changed, sets.or(sets.minus(was, is), sets.minus(is, was)));
    sets.tidy(() => [changed]);
  }
  return changed;
}

/** Whether two rule sets give every packet the same verdict, and if not, where they part. */
export function diff(oldRules: RuleSet, newRules: RuleSet, options: DiffOptions = {}): DiffResult {
  return onAnyEngine([oldRules, newRules], options, (chosen) => findDifferences(oldRules, newRules, chosen));
}

function findDifferences(oldRules: RuleSet, newRules: RuleSet, options: DiffOptions): DiffResult {
  const [older, newer] = align([oldRules, newRules]) as [RuleSet, RuleSet];
  const { layout } = older;
  const sets = createSets([older, newer], [], options);
  const walkOptions = { ...options, conditionOf: conditionVariables([older, newer], sets) };
  const treatment = ({ action, rule }: Outcome): Treatment => ({ action, rule: rule && refOf(rule) });
  const tables: DiffResult['tables'][number][] = [];
  const differences: Difference[] = [];
  for (const pair of pairTables(older, newer, options.chain)) {
    const table = pair[0].name;
    const [before, after] = [older, newer].map((ruleSet, i) =>
      outcomesOf(ruleSet, pair[i]!, sets.of(startingPackets(layout, pair[0])), sets, walkOptions),
    ) as [Outcome[], Outcome[]];
    const changed = changedPackets(sets, before, after);
    if (changed === sets.none) continue;
    tables.push({ table, ...sampleOf(sets, layout, sets.forgetConditions(changed)) });
    const mayAgree = sets.forgetConditions(sets.minus(sets.all, changed));
    const candidates = after.filter(({ packets }) => sets.overlaps(packets, changed));
    for (const was of before) {
      const lost = sets.and(was.packets, changed);
      for (const is of lost === sets.none || differences.length > MOST_DIFFERENCES ? [] : candidates) {
        if (!sets.overlaps(lost, is.packets) || actionKey(was) === actionKey(is)) continue;
        const packets = sets.forgetConditions(sets.and(lost, is.packets));
        const certain = !sets.overlaps(packets, mayAgree);
        differences.push({
          table,
          old: treatment(was),
          new: treatment(is),
          certain,
          ...sampleOf(sets, layout, packets),
        });
      }
    }
  }
  return {
    equivalent: tables.length === 0,
    tables,
    differences: differences.slice(0, MOST_DIFFERENCES),
    truncated: differences.length > MOST_DIFFERENCES,
    ...answerOf(sets, [older, newer]),
  };
}
