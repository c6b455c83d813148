// What has to be known of a whole rule set before any of its rules can be given a meaning.
import { groupBy } from '../../model/group-by.js';
import { splitLines } from '../../model/lines.js';
import type { End } from '../netfilter/actions.js';
import type { Source } from '../shared/format.js';
import { FIELDS } from './fields.js';
import type { NftTable, Ruleset, WrittenRule } from './ruleset.js';
import type { Expression, Statement } from './syntax.js';
import { fieldsIn, showStatement } from './syntax.js';
import { ANY_STATE, powerOf, stateOf } from './traits.js';
import { devicePattern, interfacePattern } from './values.js';

export interface RulesetFacts {
  readonly numbers: ReadonlyMap<WrittenRule, number>;
  readonly interfaces: { readonly in: ReadonlySet<string>; readonly out: ReadonlySet<string> };
  readonly testsMark: boolean;
  readonly testsDnat: boolean;
  readonly fed: ReadonlySet<string>;
  readonly isPartial: boolean;
  readonly hasSeveralNatChains: boolean;
  /** For each end of a packet, the statements that write its address or port without telling conntrack. */
  readonly overwrites: Readonly<Record<End, readonly string[]>>;
  readonly doubts: Ruleset['gaps'];
  hasNat(table: NftTable): boolean;
  /** Whether something that the file does not show may jump to its chains. */
  hasUnlistedJumps(table: NftTable): boolean;
}

export type NatFacts = Pick<RulesetFacts, 'hasSeveralNatChains' | 'overwrites'>;

const END_OF = new Map<string, End>(Object.entries({ src: 'src', sport: 'src', dst: 'dst', dport: 'dst' } as const));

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
  const slips = [...rules].flatMap(({ statements, file: own, line }) =>
    statements
      .filter(isSlip)
      .map(
        (slip) =>
          `${own}:${line}: no packet is in several states, so "${showStatement(slip)}" tests nothing; put the states in braces`,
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

/** The states outside the layout that a statement may change. */
function fedBy(statement: Statement): string[] {
  if (statement.is === 'fill') return [`set ${statement.set}`];
  if (statement.is === 'xt')
    return statement.kind === 'target' && !/^(REJECT|\w*LOG)$/.test(statement.name) ? [ANY_STATE] : [];
  if (statement.is !== 'change' && statement.is !== 'other') return [];
  if (powerOf(statement) !== 'anything')
    return statement.is === 'change' ? [stateOf(statement.field) ?? statement.field] : [];
  const sets = Array.from(showStatement(statement).matchAll(/@([\w./-]+)/g), ([, name]) => `set ${name}`);
  return [ANY_STATE, ...sets];
}

function gapsOf({ family, chains }: NftTable): Ruleset['gaps'] {
  return [...chains.values()].flatMap(({ rules, base, file, line, policy }) => {
    const reason = 'the file does not tell which packets cross a bridge, and so meet this chain too';
    const isBridged = base && family === 'bridge' && (rules.length > 0 || policy === 'DROP');
    const unlisted = rules.find(({ statements }) =>
      statements.some((statement) => statement.is === 'xt' && !/^(comment|\w*LOG)$/.test(statement.name)),
    );
    const hidden = 'nft does not show the options of an xt extension; give the output of iptables-save';
    return [
      ...(isBridged ? [{ file, line, reason }] : []),
      ...(unlisted ? [{ file: unlisted.file, line: unlisted.line, reason: hidden, isOnlyForDiff: true }] : []),
    ];
  });
}

export function factsOf({ tables, gaps }: Ruleset, source: Source): RulesetFacts {
  const numbers = new Map<WrittenRule, number>();
  const interfaces = { in: new Set<string>(), out: new Set<string>() };
  const fed = new Set<string>();
  const tested = new Set<string>();
  const overwrites: Record<End, string[]> = { src: [], dst: [] };
  const verdictMaps: [NftTable, string][] = [];
  const withUnreadJumps = new Set<NftTable>();
  for (const table of tables.values()) {
    for (const { rules, base } of table.chains.values()) {
      for (const device of base?.devices ?? [])
        interfaces[base!.hook === 'ingress' ? 'in' : 'out'].add(devicePattern(device));
      for (const rule of rules) numbers.set(rule, numbers.size + 1);
      for (const statement of rules.flatMap(({ statements }) => statements)) {
        for (const [key, among] of lookupsIn(statement)) {
          noteInterfaces(key, among, table, interfaces);
          for (const field of fieldsIn(key)) tested.add(field);
        }
        for (const state of fedBy(statement)) fed.add(state);
        const end = statement.is === 'change' && END_OF.get(FIELDS.get(statement.field)?.field ?? '');
        if (end) overwrites[end].push(showStatement(statement));
        if (statement.is === 'vmap' && statement.data.is === 'named') verdictMaps.push([table, statement.data.name]);
        const isUnread = (statement.is === 'other' || statement.is === 'xt') && powerOf(statement) === 'anything';
        if (isUnread && /\b(vmap|jump|goto|unlisted)\b/.test(showStatement(statement))) withUnreadJumps.add(table);
      }
    }
  }
  const isPartial = gaps.length > 0;
  for (const [table, name] of verdictMaps) {
    const map = table.sets.get(name);
    if (!map?.elements.length || map.isDynamic || fed.has(`set ${name}`)) withUnreadJumps.add(table);
  }
  const natHooks = ({ chains }: NftTable): string[] =>
    [...chains.values()].flatMap(({ base }) => (base?.type === 'nat' ? [base.hook] : []));
  const withNat = new Set([...tables.values()].filter((table) => natHooks(table).length > 0));
  for (const warning of warningsOf(numbers.keys(), source)) source.notes.push(warning);
  return {
    numbers,
    interfaces,
    testsMark: tested.has('meta mark'),
    testsDnat: tested.has('ct status'),
    fed,
    isPartial,
    overwrites,
    hasSeveralNatChains: [...groupBy([...withNat].flatMap(natHooks), (hook) => hook).values()].some(
      ({ length }) => length > 1,
    ),
    doubts: [...tables.values()].flatMap(gapsOf),
    hasNat: (table) => withNat.has(table),
    hasUnlistedJumps: (table) => isPartial || withUnreadJumps.has(table),
  };
}
