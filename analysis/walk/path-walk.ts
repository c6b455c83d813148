// A packet's whole way through a device: the steps at its start, each stage of its path, and what is left to do at the end.

import { fieldsReadBy, type PathStage, type Step } from '../../rules/model/behaviour.js';
import type { Table } from '../../rules/model/device.js';
import { groupBy } from '../../rules/model/group-by.js';
import { ruleListsUnder } from '../../rules/model/reach.js';
import type { Packets } from '../sets/packet-sets.js';
import { packetsOf } from '../sets/packet-sets.js';
import { Footprint } from './footprint.js';
import type { PacketGroup, PacketState } from './packet-state.js';
import { ARRIVAL, GroupMerger } from './packet-state.js';
import { Rewrites } from './rewrites.js';
import { stagesFrom } from './starts.js';
import { PASSING, type Walk } from './walk.js';

export interface PathWalkOptions {
  /** Fields that the question speaks of, and which therefore keep the values that it gives them. */
  readonly given?: ReadonlySet<string>;
  /** Whether every path is being walked, so that a packet which may take another path need not be followed onto it. */
  readonly takesEveryPath?: boolean;
  readonly rewrites?: Rewrites;
}

export class PathWalk {
  private readonly footprints = new Map<PathStage, Footprint>();

  constructor(
    private readonly walk: Walk,
    private readonly options: PathWalkOptions = {},
  ) {}

  /** What becomes of these packets. The returned sets are exact, and protected from garbage collection. */
  from(table: Table, arriving: Packets): PacketGroup[] {
    const { walk } = this;
    const { sets, steps, device } = walk;
    const { given, rewrites = Rewrites.NONE } = this.options;
    const unknown = (device.hidden ?? []).map((field): Step => {
      const { bits } = walk.matcher.field(field)!;
      return { do: 'forget', field, bits, cause: 'its value on arrival', settledBy: `${field}=0` };
    });
    const isGiven = (field: string): boolean => given?.has(field) || rewrites.fields.has(field);
    const start = [...unknown, ...(table.start ?? [])].filter((step) =>
      step.do === 'assume'
        ? !step.never.flat().flatMap(fieldsReadBy).some(isGiven)
        : !('field' in step && isGiven(step.field)),
    );
    const [{ state, packets: ordinary }] = steps.run(start, { ...ARRIVAL, rewrites }, walk.hold(arriving)) as [
      PacketGroup,
    ];
    const packets = walk.hold(sets.and(arriving, ordinary));
    if (table.path) return this.follow(table.path, [{ state, packets }]);
    walk.stage = { passesOn: false, decides: true, line: 0 };
    const ended = walk
      .visit(table, state, packets)
      .flatMap((group) =>
        group.state.deferred.length > 0
          ? steps.within(group.packets, packets, (inner) => steps.finish(group.state, inner))
          : [group],
      );
    return this.merged(ended.map((group) => ({ ...group, packets: sets.and(packets, group.packets) })));
  }

  private merged(groups: readonly PacketGroup[]): PacketGroup[] {
    const merger = new GroupMerger(this.walk.sets);
    for (const { state, packets } of groups) merger.add(state, packets);
    return merger.take().map((group) => ({ ...group, packets: this.walk.hold(group.packets) }));
  }

  /** Groups that the rest of the path treats alike go through it as one, and then each gets its own rewrites back. */
  private follow(stage: PathStage | undefined, groups: readonly PacketGroup[]): PacketGroup[] {
    const { walk } = this;
    const { sets } = walk;
    if (!stage)
      return groups.map(({ state, packets }) => ({
        state: { ...state, next: 'ended', said: [PASSING] },
        packets,
      }));
    const batches =
      groups.length > 1
        ? [...groupBy(groups, ({ state }) => this.footprint(stage).signature(state.rewrites)).values()]
        : [groups];
    return batches.flatMap((batch) => {
      if (batch.length === 0) return [];
      const { state } = batch[0]!;
      const ended = this.cross(stage, { ...state, next: 'on' }, walk.hold(packetsOf(sets, batch)));
      if (walk.listener.ignoresEndings) return [];
      if (batch.length === 1) return ended;
      return ended.flatMap((end) => {
        if (end.state.rewrites === Rewrites.NONE && end.state.said.at(-1) !== PASSING) return [end];
        return batch.flatMap((member) => {
          const packets = sets.and(member.packets, end.packets);
          const rewrites =
            packets !== sets.none && member.state.rewrites.withChanges(state.rewrites, end.state.rewrites);
          return rewrites ? [{ state: { ...end.state, rewrites }, packets: walk.hold(packets) }] : [];
        });
      });
    });
  }

  private cross(stage: PathStage, state: PacketState, scope: Packets): PacketGroup[] {
    const { walk } = this;
    const { sets, steps } = walk;
    const table = walk.tables.get(stage.table ?? '');
    const enter = (): void => {
      walk.stage = { passesOn: true, decides: stage.decides ?? false, file: stage.file, line: stage.line ?? 0 };
    };
    enter();
    const crossed = steps
      .run(stage.steps, state, scope)
      .flatMap((group) =>
        table && group.state.next === 'on'
          ? steps.within(group.packets, scope, (inner) => walk.visit(table, group.state, inner))
          : [group],
      );
    const groups = this.merged(
      crossed.map(({ state: after, packets }) => ({
        state: after.next === 'on' ? { ...after, next: 'passed' } : after,
        packets: sets.and(scope, packets),
      })),
    );
    const passed = groups.filter((group) => group.state.next === 'passed');
    const [onward, diverted] = this.part(stage, passed);
    return [
      ...groups.filter((group) => group.state.next !== 'passed'),
      ...this.follow(stage.next, onward),
      ...(diverted.length > 0 ? this.follow(stage.detour!.to, diverted) : []),
    ];
  }

  /** The groups that keep to their path, and those that take the detour. */
  private part({ detour }: PathStage, groups: readonly PacketGroup[]): [PacketGroup[], PacketGroup[]] {
    const { walk } = this;
    const [onward, diverted]: [PacketGroup[], PacketGroup[]] = [[], []];
    for (const group of groups) {
      const isFlagged = detour !== undefined && group.state.rewrites.number(detour.flag) === 1;
      const isEitherWay = isFlagged && detour.condition !== undefined;
      if (!isFlagged || isEitherWay) onward.push(group);
      if (!isFlagged || (isEitherWay && this.options.takesEveryPath)) continue;
      diverted.push(group);
      if (isEitherWay) walk.doubt(detour.condition!.text, group.packets, walk.sets.all);
    }
    return [onward, diverted];
  }

  private footprint(first: PathStage): Footprint {
    if (!this.footprints.has(first)) {
      const { tables, matcher, assumptions } = this.walk;
      const stages = [...stagesFrom(first)];
      const rules = stages.flatMap(({ table }) =>
        table === undefined ? [] : ruleListsUnder(tables, tables.get(table)!),
      );
      const flags = stages.flatMap(({ detour }): Step[] => (detour ? [{ do: 'restore', field: detour.flag }] : []));
      const steps = stages.flatMap((stage) => stage.steps.filter((step) => step.do !== 'assume' || assumptions));
      this.footprints.set(first, new Footprint(matcher, rules, [...steps, ...flags]));
    }
    return this.footprints.get(first)!;
  }
}
