// Names the rules that keep packets from a dead rule. It follows every path to that rule without taking anything away, and
// notes on the way what each rule that it passes would surely stop.

import { ones, WILDCARD } from '../../engines/shared/elements/ternary.js';
import type { Match } from '../../engines/shared/elements/types.js';
import type { PathStage } from '../../rules/model/behaviour.js';
import { fieldsWrittenBy } from '../../rules/model/behaviour.js';
import type { Device, Rule, Table } from '../../rules/model/device.js';
import { memoised } from '../../rules/model/memoised.js';
import { fieldsWrittenIn, ruleListsUnder, tablesByName } from '../../rules/model/reach.js';
import { checkDepth } from '../../rules/model/workload.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';
import { Conditions } from '../walk/conditions.js';
import { constrains, Matcher } from '../walk/matcher.js';
import { Rewrites } from '../walk/rewrites.js';
import { visitCounter } from '../walk/visit-counter.js';
import type { WalkOptions } from '../walk/walk.js';
import type { Blocker, Covers } from './covers.js';
import { MatchIndex } from './match-index.js';

interface Passed extends Blocker {
  packets: Packets;
}

export class CoverSearch {
  private readonly tables: ReadonlyMap<string, Table>;
  private readonly conditions: Conditions;
  private readonly matcher: Matcher;
  private readonly arrival: Rewrites;
  private index!: MatchIndex;
  private countVisit!: () => void;
  /** The rules passed so far that stop packets or send them back, in order. */
  private passed: Passed[] = [];
  /** For each field, the passed rules that depend on it. They explain nothing once it has been rewritten. */
  private readonly dependents = new Map<string, Passed[]>();
  /** Passed rules that can no longer be named, although the packets that they let go on still count. */
  private readonly outdated = new Set<Passed>();
  /** The chains passed so far that drop what none of their rules accepts. */
  private dropping: Table[] = [];
  private readonly scopes: Packets[] = [];
  /** For each chain, the packets with which it has been entered from the current start. */
  private entered = new Map<string, Set<Packets>>();
  private readonly holdsUnreached = memoised((rules: readonly Rule[]) =>
    rules.some((rule) => this.unreached.has(rule)),
  );

  constructor(
    private readonly device: Device,
    private readonly unreached: ReadonlySet<Rule>,
    private readonly sets: PacketSets,
    private readonly covers: Covers,
    private readonly options: WalkOptions,
    /** The headers that surely match a rule, where that is known better than its tests tell. */
    private readonly known?: (rule: Rule) => Packets | undefined,
  ) {
    this.tables = tablesByName(device);
    this.conditions = new Conditions(sets);
    this.matcher = new Matcher(device, sets, this.conditions);
    this.arrival = (device.hidden ?? []).reduce((rewrites, source) => {
      const { bits } = this.matcher.field(source)!;
      const mask = ones(bits);
      return rewrites.write(source, bits, mask, WILDCARD, [{ mask, source, isUnknown: true, bits, shift: 0 }]);
    }, Rewrites.NONE);
  }

  explainFrom(start: Table, packets: Packets): void {
    const stages: (PathStage & { readonly start?: Table })[] = start.path ? [] : [{ steps: [], start }];
    for (let stage = start.path; stage; stage = stage.next)
      stages.push({ ...stage, start: this.tables.get(stage.table ?? '') });
    const rulesAt = stages.map((stage) => (stage.start ? ruleListsUnder(this.tables, stage.start) : []));
    const hasWork = rulesAt.map((lists) => lists.some(this.holdsUnreached));
    this.index = new MatchIndex(this.device.layout);
    this.countVisit = visitCounter(this.device, this.options);
    this.passed = [];
    this.dropping = [];
    this.entered = new Map();
    for (const [i, stage] of stages.slice(0, hasWork.lastIndexOf(true) + 1).entries()) {
      const before = this.passed.length;
      this.rewrite(fieldsWrittenBy(stage.steps));
      if (hasWork[i] || rulesAt[i]!.some((rules) => rules.some(({ flow, passes }) => flow === 'stop' && !passes)))
        this.visit(stage.start!, packets, []);
      for (const rules of rulesAt[i]!) this.rewrite(fieldsWrittenIn(rules).byAny);
      if (stage.start?.fallback === 'DROP') this.dropping.push(stage.start);
      const maySkip = stage.steps.some((step) => step.do === 'if');
      this.leave(before, maySkip, ({ flow, passes }) => flow !== 'stop' || passes !== undefined);
    }
  }

  /** `fields` are those that the jumps to this table have tested. */
  private visit(table: Table, scope: Packets, fields: readonly string[]): void {
    const { sets, scopes } = this;
    scopes.push(scope);
    for (const rule of table.rules) {
      this.countVisit();
      sets.tidy(() => [...scopes, ...this.passed.map(({ packets }) => packets), ...this.conditions.held()]);
      const known = this.known?.(rule);
      const { may, surely } =
        known === undefined ? this.matcher.rule(rule, this.arrival, scope) : { may: known, surely: known };
      const packets = sets.and(scope, may);
      if (packets === sets.none) continue;
      const isRepeat = this.unreached.has(rule) && this.explain(rule, packets);
      const tested = [...new Set([...fields, ...this.testedBy(rule)])].filter(
        (field) => !this.known || !this.device.hidden!.includes(field),
      );
      const isSure = surely === may;
      if (rule.target !== undefined && !this.isFutile(rule, packets)) {
        checkDepth(scopes.length, rule);
        const before = this.passed.length;
        this.visit(this.tables.get(rule.target)!, packets, tested);
        this.leave(before, !isSure, ({ flow }) => flow !== 'stop');
      }
      // What a rule does to the packets that it stops is seen only by later stages.
      if (rule.steps && (rule.flow !== 'stop' || rule.mayGoOn)) this.rewrite(fieldsWrittenBy(rule.steps));
      if (rule.flow !== 'continue' && rule.flow !== 'jump') this.pass({ rule, packets }, isSure && !isRepeat, tested);
    }
    scopes.pop();
  }

  /** A dead jump adds nothing if it brings the same packets as an earlier one. Chains that call the next twice would double the work at each step. */
  private isFutile(jump: Rule, packets: Packets): boolean {
    const earlier = this.entered.get(jump.target!) ?? this.entered.set(jump.target!, new Set()).get(jump.target!)!;
    if (earlier.has(packets)) return this.unreached.has(jump);
    earlier.add(this.sets.keep(packets));
    return false;
  }

  private testedBy({ matches, conditions = [] }: Rule): string[] {
    const { matcher } = this;
    return [
      ...matcher.layout.flatMap(({ name }, f) =>
        matches.some((match) => constrains(match[f]!, matcher.tops[f]!)) ? [name] : [],
      ),
      ...conditions.flatMap(({ steadyWhile = [] }) => steadyWhile),
    ];
  }

  private pass(blocker: Passed, mayBeNamed: boolean, fields: readonly string[]): void {
    const { index, dependents } = this;
    const order = this.passed.push(blocker) - 1;
    if (!mayBeNamed) return;
    for (const match of this.placesOf(blocker.rule)) index.add(index.store.internMatch(match), order);
    for (const field of fields) (dependents.get(field) ?? dependents.set(field, []).get(field)!).push(blocker);
  }

  /** Where marks are known, a test of one says nothing about which rules lie near each other. */
  private placesOf({ matches }: Rule): readonly Match[] {
    const { layout, hidden } = this.device;
    return this.known
      ? matches.map((match) =>
          match.map((value, f) => (hidden!.includes(layout[f]!.name) ? this.matcher.tops[f]! : value)),
        )
      : matches;
  }

  private rewrite(fields: Iterable<string>): void {
    for (const field of fields) {
      for (const blocker of this.dependents.get(field) ?? []) this.outdated.add(blocker);
      this.dependents.delete(field);
    }
  }

  /** Outside a chain its returns block nothing, and its other rules do not block what may have returned before them. */
  private leave(start: number, wasConditional: boolean, goesOn: (rule: Rule) => boolean): void {
    const { sets } = this;
    let returned = wasConditional ? sets.all : sets.none;
    for (const blocker of this.passed.slice(start)) {
      const returns = goesOn(blocker.rule);
      if (returns) returned = sets.or(returned, blocker.packets);
      // An ACCEPT in a chain that may or may not have been entered blocks nothing, but may still let packets go on.
      if (wasConditional && blocker.rule.passes) this.outdated.add(blocker);
      else blocker.packets = returns ? sets.none : sets.minus(blocker.packets, returned);
    }
  }

  /** Returns whether one earlier rule of its own chain covers it. That one then covers whatever this one would. */
  private explain(rule: Rule, packets: Packets): boolean {
    const { tiesAreUndefined } = this.device.semantics;
    const blockers = this.index
      .near(this.placesOf(rule))
      .map((order) => this.passed[order]!)
      .filter(
        (blocker) => !this.outdated.has(blocker) && !(tiesAreUndefined && blocker.rule.priority === rule.priority),
      )
      .filter((blocker) => this.sets.overlaps(blocker.packets, packets));
    this.covers.explain(rule, packets, blockers);
    const cover = this.covers.byRule.get(rule)!;
    for (const table of this.dropping) cover.policies = (cover.policies ?? new Set()).add(table);
    const holder = cover.aloneByPath.at(-1);
    return holder?.table === rule.table && !this.device.semantics.tablesAreInPorts;
  }
}
