// Carries out a rule's steps on a set of packets. The sets that come out need only be right inside the scope.

import { isTernaryField } from '../../engines/shared/elements/fields.js';
import { masked, ones, WILDCARD } from '../../engines/shared/elements/ternary.js';
import type { Place, Step } from '../../rules/model/behaviour.js';
import type { Semantics } from '../../rules/model/semantics.js';
import { type PacketSets, type Packets, unionOf } from '../sets/packet-sets.js';
import { ANYTHING, describeUntold, type Matcher } from './matcher.js';
import type { NextStep, PacketGroup, PacketState } from './packet-state.js';
import { GroupMerger } from './packet-state.js';
import type { Rewrites } from './rewrites.js';

/** What the steps need of the walk that they are part of. */
export interface StepHost {
  readonly sets: PacketSets;
  readonly matcher: Matcher;
  readonly semantics: Semantics;
  /** Tells this device's unknowns from those of another. */
  readonly deviceName: string;
  /** Keeps a set for as long as the current rule is being applied. */
  hold(packets: Packets): Packets;
  lookUp(table: string, state: PacketState, scope: Packets, inPort?: string): PacketGroup[];
  doubt(reason: string, scope: Packets, packets: Packets, settledBy?: string): void;
  /** Set if the walk takes an ordinary host for granted. */
  readonly assumptions: Set<string> | undefined;
}

/** One cause gets a new unknown this many times for a packet. Without an end to it, a loop would never repeat itself. */
const MOST_UNKNOWNS = 3;
const LONGEST_ADDRESS = 128;
/** Counters stand among the rewrites under names that start with this, which no field's does. */
export const COUNTER = '#';

export class StepRunner {
  constructor(private readonly host: StepHost) {}

  /** Packets that meet `break` come out as `back`. */
  run(steps: readonly Step[], state: PacketState, scope: Packets): PacketGroup[] {
    const { sets } = this.host;
    let groups: PacketGroup[] = [{ state, packets: sets.all }];
    for (const step of steps) {
      if (groups.length === 1 && groups[0]!.packets === sets.all) {
        if (groups[0]!.state.next === 'on') groups = this.apply(step, groups[0]!.state, scope);
        continue;
      }
      const next = new GroupMerger(sets);
      for (const group of groups) {
        const after =
          group.state.next === 'on'
            ? this.within(group.packets, scope, (inner) => this.apply(step, group.state, inner))
            : [group];
        for (const { state: reached, packets } of after) next.add(reached, packets);
      }
      groups = next.take();
      for (const { packets } of groups) this.host.hold(packets);
    }
    return groups;
  }

  /** Follows only these packets. What comes out is held, and limited to them. */
  within(packets: Packets, scope: Packets, follow: (scope: Packets) => PacketGroup[]): PacketGroup[] {
    const { sets } = this.host;
    const inner = this.host.hold(sets.and(scope, this.host.hold(packets)));
    return inner === sets.none
      ? []
      : follow(inner).map((group) => ({ ...group, packets: this.host.hold(sets.and(packets, group.packets)) }));
  }

  /** What remains to be done when there are no more tables: the set of deferred actions. */
  finish(state: PacketState, scope: Packets): PacketGroup[] {
    // Open vSwitch's manual has them carried out after `exit` too, but the switch does not.
    const actions = (state.next === 'exited' ? [] : state.deferred).toSorted((a, b) => a.rank - b.rank);
    const last = actions.findIndex(({ isFinal }) => isFinal);
    return this.run(
      actions.slice(0, last + 1).flatMap(({ steps }) => steps),
      { ...state, next: 'on', deferred: [] },
      scope,
    );
  }

  private apply(step: Step, state: PacketState, scope: Packets): PacketGroup[] {
    switch (step.do) {
      case 'call':
        return this.call(step, state, scope);
      case 'fork':
        return this.fork(step.steps, state, scope);
      case 'if':
        return this.branch(step, state, scope);
      case 'forget':
        return [this.forget(step, state, scope)];
      case 'assume':
        return [{ state, packets: this.assume(step, state, scope) }];
      default:
        return [{ state: { ...state, ...this.change(step, state) }, packets: this.host.sets.all }];
    }
  }

  private change(
    step: Exclude<Step, { do: 'call' | 'fork' | 'if' | 'forget' | 'assume' }>,
    { rewrites, edits, said, sent, deferred }: PacketState,
  ): Partial<PacketState> {
    switch (step.do) {
      case 'set': {
        const { bits, mask, value } = this.inLayout(step, step.value);
        return { rewrites: rewrites.write(step.field, bits, mask, masked(value, mask)) };
      }
      case 'name':
        return { rewrites: rewrites.name(step.field, step.label) };
      case 'restore':
        return step.keepsConstant && rewrites.fields.get(step.field)?.pieces.length === 0
          ? {}
          : { rewrites: rewrites.with(step.field, undefined) };
      case 'copy':
        return { rewrites: rewrites.copy(step.from, step.to, step.shift) };
      case 'edit':
        return { edits: [...edits, step.text] };
      case 'say':
        return { said: [...said, step.text] };
      case 'send':
        return {
          sent: [
            ...sent,
            {
              text: step.text,
              port: step.port,
              isOpen: step.isOpen ?? false,
              rewrites: outward(rewrites, this.host.semantics),
              edits,
            },
          ],
        };
      case 'defer':
        return {
          deferred: step.actions.reduce(
            (set, action) => [...set.filter(({ slot }) => slot !== action.slot), action],
            deferred,
          ),
        };
      case 'clear':
        return { deferred: [] };
      default:
        return { next: ({ break: 'back', exit: 'exited', skip: 'passed' } as const)[step.do] };
    }
  }

  /** An address stands at the front of a field for both families. */
  private inLayout(
    { field, bits, mask = ones(bits) }: Place,
    value = 0n,
  ): { bits: number; mask: bigint; value: bigint } {
    const own = this.host.matcher.field(field);
    const shift = own?.notation === 'dual' ? BigInt(LONGEST_ADDRESS - bits) : 0n;
    return own?.labels
      ? { bits: own.bits, mask: ones(own.bits), value }
      : { bits: own?.bits ?? bits, mask: mask << shift, value: value << shift };
  }

  private forget(step: Extract<Step, { do: 'forget' }>, state: PacketState, scope: Packets): PacketGroup {
    const { sets, matcher, deviceName } = this.host;
    const { bits, mask } = this.inLayout(step);
    const counter = counterOf(step);
    const times = state.rewrites.number(counter);
    const source = times < MOST_UNKNOWNS ? `${deviceName} ${counter} ${times}` : ANYTHING;
    const counted = state.rewrites.withNumber(counter, Math.min(times + 1, MOST_UNKNOWNS));
    const rewrites = counted.write(step.field, bits, mask, WILDCARD, [
      { mask, source, isUnknown: true, why: step, bits, shift: 0 },
    ]);
    const field = matcher.field(step.field);
    if (source === ANYTHING) this.host.doubt(`${step.cause}, more than ${MOST_UNKNOWNS} times`, scope, sets.all);
    const isBounded = step.within && source !== ANYTHING && field && !isTernaryField(field);
    return {
      state: { ...state, rewrites },
      packets: isBounded ? this.host.hold(sets.unknown(source, field, step.within!)) : sets.all,
    };
  }

  private assume({ reason, never }: Extract<Step, { do: 'assume' }>, state: PacketState, scope: Packets): Packets {
    const { sets, matcher, assumptions } = this.host;
    if (!assumptions) return sets.all;
    const ruledOut = unionOf(
      sets,
      never.map((tests) =>
        tests.reduce(
          (soFar, test) =>
            soFar === sets.none ? soFar : sets.and(soFar, matcher.test(test, state.rewrites, soFar).surely),
          scope,
        ),
      ),
    );
    if (reason && ruledOut !== sets.none) assumptions.add(reason);
    return this.host.hold(sets.minus(sets.all, ruledOut));
  }

  private call({ table, inPort }: Extract<Step, { do: 'call' }>, state: PacketState, scope: Packets): PacketGroup[] {
    return this.host
      .lookUp(table, state, scope, inPort)
      .map((group) => (group.state.next === 'back' ? { ...group, state: { ...group.state, next: 'on' } } : group));
  }

  /** The copy also carries out the actions that were deferred before it was made. */
  private fork(steps: readonly Step[], state: PacketState, scope: Packets): PacketGroup[] {
    return this.run(steps, state, scope).flatMap((copy) => {
      const hasExited = copy.state.next === 'exited' && !copy.state.isOpen;
      if (hasExited) this.host.doubt('whether exit in a copy of the packet ends the original too', scope, copy.packets);
      const courses: NextStep[] = hasExited ? ['on', 'exited'] : ['on'];
      return this.within(copy.packets, scope, (inner) => this.finish(copy.state, inner)).flatMap(
        ({ state: { sent, said, isOpen }, packets }) =>
          courses.map((next) => ({ state: { ...state, next, sent, said, isOpen }, packets })),
      );
    });
  }

  private branch(
    { test, yes, no = [] }: Extract<Step, { do: 'if' }>,
    state: PacketState,
    scope: Packets,
  ): PacketGroup[] {
    const { sets, matcher } = this.host;
    const { may, surely, isInDoubt, untold } = matcher.test(test, state.rewrites, scope);
    if (isInDoubt && 'text' in test) this.host.doubt(test.text, scope, may, test.settledBy);
    else if (isInDoubt) this.host.doubt(describeUntold(untold), scope, may, untold?.settledBy);
    if (!sets.overlaps(scope, may)) return this.run(no, state, scope);
    const others = this.host.hold(sets.minus(sets.all, surely));
    if (!sets.overlaps(scope, others)) return this.run(yes, state, scope);
    return [
      ...this.within(may, scope, (inner) => this.run(yes, state, inner)),
      ...this.within(others, scope, (inner) => this.run(no, state, inner)),
    ];
  }
}

export const IN_PORT = 'in_port';

export function counterOf({ field, cause }: { field: string; cause: string }): string {
  return `${COUNTER}${field} by ${cause}`;
}

/** The changes that stay with a packet when it leaves the device. */
export function outward(rewrites: Rewrites, { internalFields }: Semantics): Rewrites {
  return rewrites.only((field) => !field.startsWith(COUNTER) && !internalFields?.test(field));
}
