// A rule set of nftables as the analyses see it: a copy of each chain for each family that it serves, and the three ways
// through the host.

import type { Layout } from '../../../engines/shared/elements/types.js';
import type { Rule, Table } from '../../model/device.js';
import { located } from '../../model/input-error.js';
import { refuseCycles } from '../../model/reach.js';
import { addressField, DUAL_BITS } from '../../model/values/addresses.js';
import { interfaceField } from '../../model/values/interfaces.js';
import { MatchBuilder } from '../../model/values/match-builder.js';
import { STANDARD_FIELDS, TRANSPORT_FIELDS } from '../../model/values/standard-fields.js';
import { absentFields } from '../iptables/tables.js';
import { DNAT } from '../netfilter/conntrack.js';
import { MARK } from '../netfilter/marks.js';
import type { BaseChain } from '../netfilter/paths.js';
import { PATH_HOOKS, Paths } from '../netfilter/paths.js';
import type { Reading, Source } from '../shared/format.js';
import type { Family } from './fields.js';
import type { Part } from './parts.js';
import { PartReader } from './parts.js';
import type { NftChain, NftTable, Ruleset, WrittenRule } from './ruleset.js';
import type { RulesetFacts } from './ruleset-facts.js';
import { factsOf } from './ruleset-facts.js';
import { devicePattern } from './values.js';

const SERVES: Readonly<Record<string, readonly Family[]>> = {
  ip: [4],
  ip6: [6],
  inet: [4, 6],
  netdev: [4, 6, null],
  bridge: [4, 6, null],
  arp: [null],
};

const hiddenFields = ({ testsMark, testsDnat }: RulesetFacts): Layout => [
  ...(testsMark ? [MARK] : []),
  ...(testsDnat ? [DNAT] : []),
];

function layoutOf(facts: RulesetFacts, bits: number): Layout {
  const { interfaces } = facts;
  const { proto, sport, dport, state } = STANDARD_FIELDS;
  return [
    ...[addressField('src', bits, 'tbv'), addressField('dst', bits, 'tbv'), proto, sport, dport],
    // nftables compares the two ECN flags too.
    ...TRANSPORT_FIELDS.map((field) => (field.name === 'flags' ? { ...field, bits: 8 } : field)),
    ...[state, interfaceField('in', interfaces.in), interfaceField('out', interfaces.out)],
    ...hiddenFields(facts),
  ];
}

class FamilyReader {
  private readonly tables = new Map<string, Table>();
  private readonly hooked: BaseChain[] = [];
  private readonly bits: 32 | 128;

  constructor(
    private readonly facts: RulesetFacts,
    private readonly builder: MatchBuilder,
    private readonly family: Family,
    private readonly suffix: string,
  ) {
    this.bits = family === 6 ? 128 : 32;
  }

  read(tables: readonly NftTable[]): Table[] {
    for (const table of tables) for (const chain of table.chains.values()) this.addChain(table, chain);
    refuseCycles(this.tables);
    return [...(this.family === null ? [] : this.ways()), ...this.tables.values()];
  }

  private nameOf({ family, name }: NftTable, chain: string): string {
    return `${family} ${name} ${chain}${this.suffix}`;
  }

  private addChain(table: NftTable, chain: NftChain): void {
    const { builder, family, facts, bits } = this;
    const { base, policy = 'ACCEPT' } = chain;
    const setting = {
      table: facts.hasNat(table) ? 'nat' : 'filter',
      bits,
      testsDnat: facts.testsDnat,
      ends: () => ['src', 'dst'] as const,
    };
    const reader = new PartReader({ ...facts, builder, table, family, setting });
    const name = this.nameOf(table, chain.name);
    const origin = { table: table.name, chain: chain.name, family: family ?? undefined };
    const rulesOf = (parts: readonly Part[], written: WrittenRule, within: string): Rule[] =>
      parts.map((part, i) => {
        const rule = this.toRule(part, written, within, part.target && this.nameOf(table, part.target));
        if (!part.choices) return rule;
        const target = `${name} (${part.action === 'vmap' ? 'verdict ' : ''}map ${rule.statement}${i > 0 ? `.${i}` : ''})`;
        this.tables.set(target, {
          name: target,
          rules: rulesOf(part.choices, written, target),
          fallback: null,
          role: 'inner',
          origin: { ...origin, chain: target },
        });
        return { ...rule, target };
      });
    const rules = chain.rules.flatMap((written) =>
      located(written.file, written.line, () => rulesOf(reader.partsOf(written.statements), written, name)),
    );
    const hook = base?.hook.toUpperCase() ?? '';
    const isCalled = base !== undefined && !table.isDormant;
    // Bridged packets, and frames that are not IP, take ways that we do not follow.
    const isOnPath = isCalled && family !== null && table.family !== 'bridge';
    const role = (isCalled && !isOnPath) || (!base && facts.hasUnlistedJumps(table)) ? 'resumed' : 'inner';
    const own: Table = {
      name,
      rules,
      fallback: base ? policy : null,
      role,
      without: isOnPath ? absentFields(hook) : undefined,
      origin,
    };
    this.tables.set(name, own);
    if (isOnPath)
      this.hooked.push({
        table: own,
        hook,
        priority: base.priority,
        kind: base.type === 'nat' ? 'nat' : base.type === 'filter' && PATH_HOOKS.has(hook) ? 'filter' : 'other',
        devices: base.devices?.map(devicePattern),
      });
  }

  private toRule(
    { selection, choices, ...action }: Part,
    written: WrittenRule,
    table: string,
    target: string | undefined,
  ): Rule {
    const { matches, conditions, fields } = selection;
    const reads = [...selection.reads, ...(action.reads ?? [])];
    const statement = this.facts.numbers.get(written)!;
    const hasConditions = conditions.length > 0;
    return {
      ...action,
      target,
      matches: this.builder.finish(matches),
      table,
      priority: -statement,
      file: written.file,
      line: written.line,
      id: written.id,
      text: written.text,
      statement,
      unmodelled: hasConditions
        ? {
            names: [...new Set(conditions.map(({ name }) => name))],
            text: conditions.map(({ text }) => text).join(' '),
          }
        : undefined,
      conditions: hasConditions ? conditions : undefined,
      readsTransport: fields.some((name) => /^(tcp|udp\w*|sctp|dccp|th|icmp\w*) /.test(name)),
      reads: reads.length > 0 ? reads : undefined,
    };
  }

  /** A way through the host has no rules of its own, and belongs to no table. One without chains is taken only by name. */
  private ways(): Table[] {
    const { bits, tables, builder, hooked: chains, family } = this;
    const paths = new Paths({
      bits,
      tables,
      builder,
      chains,
      tieBreak: 'the order of chains with one hook and priority',
      showsNat: true,
    });
    return [...PATH_HOOKS].flatMap(([way, hooks]): Table[] => {
      const isUsed = chains.length === 0 || chains.some(({ hook }) => hooks.includes(hook));
      const aliases = chains.flatMap(({ hook, table }) => (hook === way ? [table.origin!.chain] : []));
      const origin = { table: '', chain: way, family: family! };
      return [
        {
          name: way + this.suffix,
          rules: [],
          fallback: 'ACCEPT',
          role: isUsed ? 'entry' : 'inner',
          without: absentFields(way),
          origin,
          aliases,
          path: paths.of(way),
        },
      ];
    });
  }
}

export function compileDevice(ruleset: Ruleset, source: Source): Reading {
  const { file, notes, options } = source;
  const all = [...ruleset.tables.values()];
  const served = (family: Family): NftTable[] => all.filter((table) => SERVES[table.family]!.includes(family));
  const used = ([4, 6] as const).filter((family) => served(family).length > 0);
  const families = options.family ? [options.family] : used.length > 0 ? used : [4 as const];
  const facts = factsOf(ruleset, source);
  const layout = layoutOf(facts, families.length > 1 ? DUAL_BITS : families[0] === 6 ? 128 : 32);
  const builder = new MatchBuilder(layout, source.maxRules);
  const tables = [...families, null].flatMap((family) => {
    const suffix = family === null ? ' (not IP)' : family === 6 && families.length > 1 ? ' (IPv6)' : '';
    return new FamilyReader(facts, builder, family, suffix).read(served(family));
  });
  // With one family left out, its rules would seem to contradict themselves.
  const isKept = (rule: Rule): boolean => !options.family || rule.matches.length > 0;
  const kept = options.family ? tables.map((table) => ({ ...table, rules: table.rules.filter(isKept) })) : tables;
  const rules = kept
    .flatMap((table) => table.rules)
    .sort(
      (a, b) =>
        Number(a.file !== file) - Number(b.file !== file) ||
        (a.file < b.file ? -1 : Number(a.file > b.file)) ||
        a.line - b.line,
    );
  const doubts = [...ruleset.gaps, ...facts.doubts];
  for (const gap of doubts) if (!gap.isOnlyForDiff) notes.push(`${gap.file}:${gap.line}: ${gap.reason}`);
  const hidden = hiddenFields(facts).map(({ name }) => name);
  return {
    layout,
    rules,
    tables: kept,
    hidden: hidden.length > 0 ? hidden : undefined,
    doubts,
    readEnginePart: () => ({
      layout,
      rules,
      tables: kept.flatMap((table) =>
        table.aliases ? [] : [{ ...table, role: table.fallback === null ? 'inner' : 'entry' }],
      ),
    }),
  };
}
