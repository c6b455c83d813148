// What has to be known of a whole rule set before any of its rules can be given a meaning.
import { groupBy } from '../../model/group-by.js';
import { splitLines } from '../../model/lines.js';
import type { Source } from '../shared/format.js';
import { FIELDS, stateOf } from './fields.js';
import type { NftTable, Ruleset, WrittenRule } from './ruleset.js';
import { fieldsIn } from './selection.js';
import type { Expression, Statement } from './syntax.js';
import { showStatement } from './syntax.js';
import { interfacePattern } from './values.js';

export interface RulesetFacts {
  readonly numbers: ReadonlyMap<WrittenRule, number>;
  readonly interfaces: { readonly in: ReadonlySet<string>; readonly out: ReadonlySet<string> };
  readonly testsMark: boolean;
  readonly fed: ReadonlySet<string>;
  readonly isPartial: boolean;
  readonly hasSeveralNatChains: boolean;
  readonly doubts: Ruleset['gaps'];
  hasNat(table: NftTable): boolean;
  /** Whether something that the file does not show may jump to its chains. */
  hasUnlistedJumps(table: NftTable): boolean;
}

/** Each thing that a statement looks up, and where. */
function lookupsIn(statement: Statement): [key: Expression, among: Expression][] {
  if (statement.is === 'test') return [[statement.left, statement.right]];
  if (statement.is === 'vmap') return [[statement.key, statement.data]];
  const values =
    statement.is === 'nat' ? [statement.address, statement.port] : statement.is === 'change' ? [statement.value] : [];
  return values.flatMap((value) => (value?.is === 'map' ? [[value.key, value.data]] : []));
}

function noteInterfaces(key: Expression, among: Expression, table: NftTable, names: Record<string, Set<string>>): void {
  const items =
    among.is === 'named' ? (table.sets.get(among.name)?.elements ?? []) : among.is === 'set' ? among.items : [among];
  for (const [i, field] of (key.is === 'concatenation' ? key.items : [key]).entries()) {
    const own = field.is === 'field' && names[FIELDS.get(field.name)?.field ?? ''];
    if (!own) continue;
    for (const item of items) {
      const tuple = item.is === 'pair' ? item.key : item;
      const pattern = interfacePattern((tuple.is === 'concatenation' && tuple.items[i]) || tuple, field);
      if (pattern !== undefined) own.add(pattern);
    }
  }
}

/** Things that nft accepts, and that are hardly ever meant. */
function warningsOf(rules: Iterable<WrittenRule>, { file, text }: Source): string[] {
  const isSlip = (statement: Statement): boolean =>
    statement.is === 'test' &&
    fieldsIn(statement.left).join() === 'ct state' &&
    statement.left.is === 'field' &&
    /^[!=]=$/.test(statement.operator) &&
    /^(list|operation)$/.test(statement.right.is);
  const slips = [...rules].flatMap(({ statements, line }) =>
    statements
      .filter(isSlip)
      .map(
        (slip) =>
          `${file}:${line}: no packet is in several states, so "${showStatement(slip)}" tests nothing; put the states in braces`,
      ),
  );
  const untranslated = /^# -t \w+ /m.test(text)
    ? splitLines(text).flatMap((line, i) =>
        /^# -t \w+ /.test(line)
          ? [`${file}:${i + 1}: this rule was not translated from iptables, and is only a comment`]
          : [],
      )
    : [];
  return [...slips, ...untranslated];
}

export function factsOf({ tables, gaps }: Ruleset, source: Source): RulesetFacts {
  const numbers = new Map<WrittenRule, number>();
  const interfaces = { in: new Set<string>(), out: new Set<string>() };
  const fed = new Set<string>();
  const verdictMaps: [NftTable, string][] = [];
  const doubts: Ruleset['gaps'] = [];
  let testsMark = false;
  for (const table of tables.values()) {
    for (const { rules, base, line, policy } of table.chains.values()) {
      for (const device of base?.devices ?? []) interfaces[base!.hook === 'ingress' ? 'in' : 'out'].add(device);
      if (base && table.family === 'bridge' && (rules.length > 0 || policy === 'DROP'))
        doubts.push({
          line,
          reason: 'the file does not tell which packets cross a bridge, and so meet this chain too',
        });
      for (const rule of rules) numbers.set(rule, numbers.size + 1);
      for (const statement of rules.flatMap(({ statements }) => statements)) {
        for (const [key, among] of lookupsIn(statement)) {
          noteInterfaces(key, among, table, interfaces);
          testsMark ||= fieldsIn(key).includes('meta mark');
        }
        if (statement.is === 'gate' && statement.fills !== undefined) fed.add(`set ${statement.fills}`);
        if (statement.is === 'change') fed.add(stateOf(statement.field) ?? statement.field);
        if (statement.is === 'vmap' && statement.data.is === 'named') verdictMaps.push([table, statement.data.name]);
      }
    }
  }
  const isPartial = gaps.length > 0;
  const unlisted = verdictMaps.filter(
    ([{ sets }, name]) => !sets.get(name)?.elements.length || sets.get(name)!.isDynamic || fed.has(`set ${name}`),
  );
  const natHooks = ({ chains }: NftTable): string[] =>
    [...chains.values()].flatMap(({ base }) => (base?.type === 'nat' ? [base.hook] : []));
  const withNat = new Set([...tables.values()].filter((table) => natHooks(table).length > 0));
  for (const warning of warningsOf(numbers.keys(), source)) source.notes.push(warning);
  return {
    numbers,
    interfaces,
    testsMark,
    fed,
    isPartial,
    hasSeveralNatChains: [...groupBy([...withNat].flatMap(natHooks), (hook) => hook).values()].some(
      ({ length }) => length > 1,
    ),
    doubts,
    hasNat: (table) => withNat.has(table),
    hasUnlistedJumps: (table) => isPartial || unlisted.some(([own]) => own === table),
  };
}
