// A packet's whole way through a device: the steps at its start, each stage of its path, and what is left to do at the end.

import type { Stage, Step } from '../../datasets/rules/behaviour.js';
import { groupBy } from '../../datasets/rules/group-by.js';
import { rulesUnder } from '../../datasets/rules/reach.js';
import type { Table } from '../../datasets/rules/rule-set.js';
import type { Packets } from '../sets/packet-sets.js';
import { packetsOf } from '../sets/packet-sets.js';
import { Footprint } from './footprint.js';
import { Rewrites } from './rewrites.js';
import type { Cohort, Situation } from './situation.js';
import { ARRIVAL, Gathering } from './situation.js';
import { stagesFrom } from './starts.js';
import { PASSING, type Walk } from './walk.js';

export interface JourneyOptions {
  /** Fields that the question speaks of, and which therefore keep the values that it gives them. */
  readonly given?: ReadonlySet<string>;
  /** Whether every path is being walked, so that a packet which may take another path need not be followed onto it. */
  readonly takesEveryPath?: boolean;
  readonly rewrites?: Rewrites;
}

export class Journey {
  private readonly footprints = new Map<Stage, Footprint>();

  constructor(
    private readonly walk: Walk,
    private readonly options: JourneyOptions = {},
  ) {}

  /** What becomes of these packets. The sets that come out are exact, and are held by the walk. */
  from(table: Table, packets: Packets): Cohort[] {
    const { walk } = this;
    const { sets, steps, ruleSet } = walk;
    const { given, rewrites = Rewrites.NONE } = this.options;
    const unknown = (ruleSet.hidden ?? []).map(
      (field): Step => ({ do: 'forget', field, bits: walk.matcher.field(field)!.bits, cause: 'its value on arrival' }),
    );
    const start = [...unknown, ...(table.start ?? [])].filter(
      (step) => !('field' in step && (given?.has(step.field) || rewrites.fields.has(step.field))),
    );
    const [{ situation }] = steps.run(start, { ...ARRIVAL, rewrites }, walk.hold(packets)) as [Cohort];
    if (table.path) return this.follow(table.path, [{ situation, packets }]);
    walk.stage = { passesOn: false, decides: true, line: 0 };
    const ended = walk
      .visit(table, situation, packets)
      .flatMap((cohort) =>
        cohort.situation.deferred.length > 0
          ? steps.within(cohort.packets, packets, (inner) => steps.finish(cohort.situation, inner))
          : [cohort],
      );
    return this.gathered(ended.map((cohort) => ({ ...cohort, packets: sets.and(packets, cohort.packets) })));
  }

  private gathered(cohorts: readonly Cohort[]): Cohort[] {
    const gathering = new Gathering(this.walk.sets);
    for (const { situation, packets } of cohorts) gathering.add(situation, packets);
    return gathering.take().map((cohort) => ({ ...cohort, packets: this.walk.hold(cohort.packets) }));
  }

  /** Cohorts that the rest of the path treats alike go through it as one, and then each gets its own rewrites back. */
  private follow(stage: Stage | undefined, cohorts: readonly Cohort[]): Cohort[] {
    const { walk } = this;
    const { sets } = walk;
    if (!stage)
      return cohorts.map(({ situation, packets }) => ({
        situation: { ...situation, course: 'ended', said: [PASSING] },
        packets,
      }));
    const groups =
      cohorts.length > 1
        ? [...groupBy(cohorts, ({ situation }) => this.footprint(stage).signature(situation.rewrites)).values()]
        : [cohorts];
    return groups.flatMap((group) => {
      if (group.length === 0) return [];
      const { situation } = group[0]!;
      const ended = this.cross(stage, { ...situation, course: 'on' }, walk.hold(packetsOf(sets, group)));
      if (walk.listener.ignoresEndings) return [];
      if (group.length === 1) return ended;
      return ended.flatMap((end) => {
        if (end.situation.rewrites === Rewrites.NONE && end.situation.said.at(-1) !== PASSING) return [end];
        return group.flatMap((member) => {
          const packets = sets.and(member.packets, end.packets);
          const rewrites =
            packets !== sets.none && member.situation.rewrites.withChanges(situation.rewrites, end.situation.rewrites);
          return rewrites ? [{ situation: { ...end.situation, rewrites }, packets: walk.hold(packets) }] : [];
        });
      });
    });
  }

  private cross(stage: Stage, situation: Situation, scope: Packets): Cohort[] {
    const { walk } = this;
    const { sets, steps } = walk;
    const table = walk.tables.get(stage.table ?? '');
    const enter = (): void => {
      walk.stage = { passesOn: true, decides: stage.decides ?? false, line: stage.line ?? 0 };
    };
    enter();
    const crossed = steps
      .run(stage.steps, situation, scope)
      .flatMap((cohort) =>
        table && cohort.situation.course === 'on'
          ? steps.within(cohort.packets, scope, (inner) => walk.visit(table, cohort.situation, inner))
          : [cohort],
      );
    const cohorts = this.gathered(
      crossed.map(({ situation: after, packets }) => ({
        situation: after.course === 'on' ? { ...after, course: 'passed' } : after,
        packets: sets.and(scope, packets),
      })),
    );
    const passed = cohorts.filter((cohort) => cohort.situation.course === 'passed');
    const [onward, diverted] = this.part(stage, passed);
    return [
      ...cohorts.filter((cohort) => cohort.situation.course !== 'passed'),
      ...this.follow(stage.next, onward),
      ...(diverted.length > 0 ? this.follow(stage.detour!.to, diverted) : []),
    ];
  }

  /** The cohorts that keep to their path, and those that take the detour. */
  private part({ detour }: Stage, cohorts: readonly Cohort[]): [Cohort[], Cohort[]] {
    const { walk } = this;
    const [onward, diverted]: [Cohort[], Cohort[]] = [[], []];
    for (const cohort of cohorts) {
      const isFlagged = detour !== undefined && cohort.situation.rewrites.number(detour.flag) === 1;
      const isEitherWay = isFlagged && detour.condition !== undefined;
      if (!isFlagged || isEitherWay) onward.push(cohort);
      if (!isFlagged || (isEitherWay && this.options.takesEveryPath)) continue;
      diverted.push(cohort);
      if (isEitherWay) walk.doubt(detour.condition!.text, cohort.packets, walk.sets.all);
    }
    return [onward, diverted];
  }

  private footprint(first: Stage): Footprint {
    if (!this.footprints.has(first)) {
      const { tables, matcher } = this.walk;
      const stages = [...stagesFrom(first)];
      const rules = stages.flatMap(({ table }) => (table === undefined ? [] : rulesUnder(tables, tables.get(table)!)));
      const flags = stages.flatMap(({ detour }): Step[] => (detour ? [{ do: 'restore', field: detour.flag }] : []));
      this.footprints.set(first, new Footprint(matcher, rules, [...stages.flatMap(({ steps }) => steps), ...flags]));
    }
    return this.footprints.get(first)!;
  }
}
