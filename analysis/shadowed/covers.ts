import { checkDepth } from '../../datasets/rules/flatten.js';
import type { Rule, RuleSet, Table } from '../../datasets/rules/rule-set.js';
import { semanticsOf } from '../../datasets/rules/semantics.js';
import { Packing } from '../../engines/shared/elements/packing.js';
import { ChildIndex } from '../../engines/shared/lattice/child-index.js';
import { ElementStore, TOP } from '../../engines/shared/lattice/element-store.js';
import { IntList } from '../../engines/shared/tables/arrays.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';
import { visitCounter } from '../walk/walk.js';

/** Why no packet reaches a rule, over all the ways of coming to it. */
export interface Cover {
  /** What it would match if nothing stood before it. */
  packets: Packets;
  /** Rules that take those packets, with none to spare on any one path. */
  readonly takers: Set<Rule>;
  /** The rules that alone would take them all. */
  alone: Rule[];
  /** For each way of coming to it, the first rule that alone covers it there. */
  readonly aloneByPath: (Rule | undefined)[];
  /** False if the takers leave some packets, which only an unmodelled goto can cause. */
  complete: boolean;
}

/** A rule that has been passed, with the packets that it surely keeps from the current rule. */
interface Blocker {
  readonly rule: Rule;
  readonly order: number;
  packets: Packets;
}

/** Leaves out each blocker whose packets the others cover, such as an early rule for established connections. */
function withoutRedundant(blockers: readonly Blocker[], packets: Packets, sets: PacketSets): Blocker[] {
  const leftByLater = blockers.map(() => packets);
  for (let i = blockers.length - 2; i >= 0; i--)
    leftByLater[i] = sets.minus(leftByLater[i + 1]!, blockers[i + 1]!.packets);
  let leftByKept = packets;
  return blockers.filter((blocker, i) => {
    const needed = sets.overlaps(leftByKept, leftByLater[i]!);
    if (needed) leftByKept = sets.minus(leftByKept, blocker.packets);
    return needed;
  });
}

/** Blockers by where their matches lie, so that a rule meets only those near it. */
class BlockerIndex {
  private readonly store: ElementStore;
  private readonly index: ChildIndex;
  private readonly byElement: Blocker[][] = [];

  constructor(packing: Packing) {
    this.store = new ElementStore(packing);
    this.index = new ChildIndex(this.store);
  }

  add(blocker: Blocker): void {
    for (const match of blocker.rule.matches) {
      const element = this.store.internMatch(match);
      if (!this.byElement[element]) this.index.add(TOP, element);
      this.byElement[element] ??= [];
      this.byElement[element].push(blocker);
    }
  }

  near({ matches }: Rule): Blocker[] {
    const elements = matches.flatMap((match) => {
      const element = this.store.internMatch(match);
      const found = new IntList();
      this.index.collect(TOP, element, found);
      return Array.from(found.view()).filter((other) => this.store.relate(element, other) !== 0);
    });
    return [...new Set([...new Set(elements)].flatMap((element) => this.byElement[element]!))].sort(
      (a, b) => a.order - b.order,
    );
  }
}

/** Explains the given unreached rules, by following every path to them. */
export class CoverFinder {
  readonly covers = new Map<Rule, Cover>();
  private readonly tables: Map<string, Table>;
  private readonly packing: Packing;
  private blockers!: BlockerIndex;
  private countVisit!: () => void;
  /** The rules passed so far that stop packets or send them back, in order. */
  private passed: Blocker[] = [];
  private readonly scopes: Packets[] = [];

  constructor(
    private readonly ruleSet: RuleSet,
    private readonly unreached: ReadonlySet<Rule>,
    private readonly sets: PacketSets,
    private readonly maxRules: number | undefined,
  ) {
    this.tables = new Map(ruleSet.tables.map((table) => [table.name, table]));
    this.packing = new Packing(ruleSet.layout);
  }

  explainFrom(table: Table, packets: Packets): void {
    if (!table.rules.some((rule) => rule.target !== undefined || this.unreached.has(rule))) return;
    this.blockers = new BlockerIndex(this.packing);
    this.countVisit = visitCounter(this.ruleSet, { maxRules: this.maxRules });
    this.passed = [];
    this.visit(table, packets);
  }

  private visit(table: Table, scope: Packets): void {
    const { sets, scopes } = this;
    scopes.push(scope);
    for (const rule of table.rules) {
      this.countVisit();
      sets.tidy(() => [...scopes, ...this.passed.map(({ packets }) => packets)]);
      const packets = sets.and(scope, sets.of(rule.matches));
      if (packets === sets.none) continue;
      if (this.unreached.has(rule)) this.explain(rule, packets);
      if (rule.target !== undefined) {
        checkDepth(scopes.length, rule);
        const start = this.passed.length;
        this.visit(this.tables.get(rule.target)!, packets);
        this.leaveChain(start, rule.unmodelled !== undefined);
      }
      if (rule.flow === 'continue' || rule.flow === 'jump') continue;
      const blocker = { rule, packets, order: this.passed.length };
      this.passed.push(blocker);
      if (!rule.unmodelled) this.blockers.add(blocker);
    }
    scopes.pop();
  }

  /** Outside a chain its returns block nothing, and its other rules do not block what may have returned before them. */
  private leaveChain(start: number, wasConditional: boolean): void {
    const { sets } = this;
    let returned = wasConditional ? sets.all : sets.none;
    for (const blocker of this.passed.slice(start)) {
      const returns = blocker.rule.flow !== 'stop';
      if (returns) returned = sets.or(returned, blocker.packets);
      blocker.packets = returns ? sets.none : sets.minus(blocker.packets, returned);
    }
  }

  private explain(rule: Rule, packets: Packets): void {
    const { sets } = this;
    const blockers = this.blockers
      .near(rule)
      .filter((blocker) => !(semanticsOf(this.ruleSet).tiesAreUndefined && blocker.rule.priority === rule.priority))
      .filter((blocker) => sets.overlaps(blocker.packets, packets));
    const alone = blockers
      .filter((blocker) => sets.minus(packets, blocker.packets) === sets.none)
      .map((blocker) => blocker.rule);
    const cover = this.covers.get(rule) ?? {
      packets: sets.none,
      takers: new Set(),
      alone,
      aloneByPath: [],
      complete: true,
    };
    const takers: Blocker[] = [];
    let rest = packets;
    for (const blocker of blockers) {
      if (sets.overlaps(rest, blocker.packets)) takers.push(blocker);
      rest = sets.minus(rest, blocker.packets);
    }
    for (const taker of withoutRedundant(takers, packets, sets)) cover.takers.add(taker.rule);
    cover.packets = sets.keep(sets.or(cover.packets, packets));
    cover.alone = cover.alone.filter((other) => alone.includes(other));
    cover.aloneByPath.push(alone[0]);
    cover.complete &&= rest === sets.none;
    this.covers.set(rule, cover);
  }
}
