// Carries out a rule's steps on a set of packets. The sets that come out need only be right inside the scope.

import type { Place, Step } from '../../datasets/rules/behaviour.js';
import type { Semantics } from '../../datasets/rules/semantics.js';
import { isTernaryField } from '../../engines/shared/elements/fields.js';
import { masked, ones, WILDCARD } from '../../engines/shared/elements/ternary.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';
import { ANYTHING, type Matcher } from './matcher.js';
import type { Rewrites } from './rewrites.js';
import type { Cohort, Course, Situation } from './situation.js';
import { Gathering } from './situation.js';

/** What the steps need of the walk that they are part of. */
export interface StepHost {
  readonly sets: PacketSets;
  readonly matcher: Matcher;
  readonly semantics: Semantics;
  /** Tells this device's unknowns from those of another. */
  readonly device: string;
  /** Keeps a set for as long as the current rule is being applied. */
  hold(packets: Packets): Packets;
  lookUp(table: string, situation: Situation, scope: Packets, inPort?: string): Cohort[];
  doubt(reason: string, scope: Packets, packets: Packets): void;
}

/** One cause gets a new unknown this many times for a packet. Without an end to it, a loop would never repeat itself. */
const MOST_UNKNOWNS = 3;
const LONGEST_ADDRESS = 128;
/** Counters stand among the rewrites under names that start with this, which no field's does. */
export const COUNTER = '#';

export class StepRunner {
  constructor(private readonly host: StepHost) {}

  /** Packets that meet `break` come out as `back`. */
  run(steps: readonly Step[], situation: Situation, scope: Packets): Cohort[] {
    const { sets } = this.host;
    let cohorts: Cohort[] = [{ situation, packets: sets.all }];
    for (const step of steps) {
      if (cohorts.length === 1 && cohorts[0]!.packets === sets.all) {
        if (cohorts[0]!.situation.course === 'on') cohorts = this.apply(step, cohorts[0]!.situation, scope);
        continue;
      }
      const next = new Gathering(sets);
      for (const cohort of cohorts) {
        const after =
          cohort.situation.course === 'on'
            ? this.within(cohort.packets, scope, (inner) => this.apply(step, cohort.situation, inner))
            : [cohort];
        for (const { situation: reached, packets } of after) next.add(reached, packets);
      }
      cohorts = next.take();
      for (const { packets } of cohorts) this.host.hold(packets);
    }
    return cohorts;
  }

  /** Follows only these packets. What comes out is held, and limited to them. */
  within(packets: Packets, scope: Packets, follow: (scope: Packets) => Cohort[]): Cohort[] {
    const { sets } = this.host;
    const inner = this.host.hold(sets.and(scope, this.host.hold(packets)));
    return inner === sets.none
      ? []
      : follow(inner).map((cohort) => ({ ...cohort, packets: this.host.hold(sets.and(packets, cohort.packets)) }));
  }

  /** What remains to be done when there are no more tables: the set of deferred actions. */
  finish(situation: Situation, scope: Packets): Cohort[] {
    // Open vSwitch's manual has them carried out after `exit` too, but the switch does not.
    const actions = (situation.course === 'exited' ? [] : situation.deferred).toSorted((a, b) => a.rank - b.rank);
    const last = actions.findIndex(({ isFinal }) => isFinal);
    return this.run(
      actions.slice(0, last + 1).flatMap(({ steps }) => steps),
      { ...situation, course: 'on', deferred: [] },
      scope,
    );
  }

  private apply(step: Step, situation: Situation, scope: Packets): Cohort[] {
    switch (step.do) {
      case 'call':
        return this.call(step, situation, scope);
      case 'fork':
        return this.fork(step.steps, situation, scope);
      case 'if':
        return this.branch(step, situation, scope);
      case 'forget':
        return [this.forget(step, situation, scope)];
      default:
        return [{ situation: { ...situation, ...this.change(step, situation) }, packets: this.host.sets.all }];
    }
  }

  private change(
    step: Exclude<Step, { do: 'call' | 'fork' | 'if' | 'forget' }>,
    { rewrites, edits, said, sent, deferred }: Situation,
  ): Partial<Situation> {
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
        return { course: ({ break: 'back', exit: 'exited', skip: 'passed' } as const)[step.do] };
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

  private forget(step: Extract<Step, { do: 'forget' }>, situation: Situation, scope: Packets): Cohort {
    const { sets, matcher, device } = this.host;
    const { bits, mask } = this.inLayout(step);
    const counter = counterOf(step);
    const times = situation.rewrites.number(counter);
    const source = times < MOST_UNKNOWNS ? `${device} ${counter} ${times}` : ANYTHING;
    const counted = situation.rewrites.withNumber(counter, Math.min(times + 1, MOST_UNKNOWNS));
    const rewrites = counted.write(step.field, bits, mask, WILDCARD, [
      { mask, source, isUnknown: true, bits, shift: 0 },
    ]);
    const field = matcher.field(step.field);
    if (source === ANYTHING) this.host.doubt(`${step.cause}, more than ${MOST_UNKNOWNS} times`, scope, sets.all);
    const isBounded = step.within && source !== ANYTHING && field && !isTernaryField(field) && sets.unknown;
    return {
      situation: { ...situation, rewrites },
      packets: isBounded ? this.host.hold(sets.unknown!(source, field, step.within)) : sets.all,
    };
  }

  private call({ table, inPort }: Extract<Step, { do: 'call' }>, situation: Situation, scope: Packets): Cohort[] {
    return this.host
      .lookUp(table, situation, scope, inPort)
      .map((cohort) =>
        cohort.situation.course === 'back' ? { ...cohort, situation: { ...cohort.situation, course: 'on' } } : cohort,
      );
  }

  /** The copy also carries out the actions that were deferred before it was made. */
  private fork(steps: readonly Step[], situation: Situation, scope: Packets): Cohort[] {
    return this.run(steps, situation, scope).flatMap((copy) => {
      const hasExited = copy.situation.course === 'exited' && !copy.situation.isOpen;
      if (hasExited) this.host.doubt('whether exit in a copy of the packet ends the original too', scope, copy.packets);
      const courses: Course[] = hasExited ? ['on', 'exited'] : ['on'];
      return this.within(copy.packets, scope, (inner) => this.finish(copy.situation, inner)).flatMap(
        ({ situation: { sent, said, isOpen }, packets }) =>
          courses.map((course) => ({ situation: { ...situation, course, sent, said, isOpen }, packets })),
      );
    });
  }

  private branch({ test, yes, no = [] }: Extract<Step, { do: 'if' }>, situation: Situation, scope: Packets): Cohort[] {
    const { sets, matcher } = this.host;
    const { may, surely, isInDoubt } = matcher.test(test, situation.rewrites, scope);
    if (isInDoubt) this.host.doubt('text' in test ? test.text : `the value of ${test.field}`, scope, may);
    if (!sets.overlaps(scope, may)) return this.run(no, situation, scope);
    const others = this.host.hold(sets.minus(sets.all, surely));
    if (!sets.overlaps(scope, others)) return this.run(yes, situation, scope);
    return [
      ...this.within(may, scope, (inner) => this.run(yes, situation, inner)),
      ...this.within(others, scope, (inner) => this.run(no, situation, inner)),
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
