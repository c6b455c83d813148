import type { DeferredAction } from '../../datasets/rules/behaviour.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';
import { unionOf } from '../sets/packet-sets.js';
import { Rewrites } from './rewrites.js';

/** A copy of the packet that has left the device, with its header as it was then. */
export interface Sent {
  readonly text: string;
  readonly port: string | undefined;
  readonly isOpen: boolean;
  readonly rewrites: Rewrites;
  readonly edits: readonly string[];
}

/** What packets do next: the next rule, their caller's next rule, their next stage, their last steps, or nothing more. */
export type Course = 'on' | 'back' | 'passed' | 'exited' | 'ended';

/** All that has happened to some packets in the device. Packets in the same situation are followed together. */
export interface Situation {
  readonly course: Course;
  readonly rewrites: Rewrites;
  readonly edits: readonly string[];
  readonly sent: readonly Sent[];
  /** The words for what was done, as the rules have them. */
  readonly said: readonly string[];
  readonly deferred: readonly DeferredAction[];
  /** Set where a verdict of the file's is not the last word. */
  readonly isOpen: boolean;
}

export const ARRIVAL: Situation = {
  course: 'on',
  rewrites: Rewrites.NONE,
  edits: [],
  sent: [],
  said: [],
  deferred: [],
  isOpen: false,
};

export function sentKey({ text, rewrites, edits }: Sent): string {
  return `${text} ${rewrites.key} ${edits}`;
}

const plainKeys = new WeakMap<Rewrites, Partial<Record<Course, string>>>();

export function situationKey({ course, rewrites, edits, sent, said, deferred, isOpen }: Situation): string {
  if (said.length + edits.length + sent.length + deferred.length === 0 && !isOpen) {
    // By far the commonest case, whose key is long and would be made for every rule.
    const keys = plainKeys.get(rewrites) ?? plainKeys.set(rewrites, {}).get(rewrites)!;
    keys[course] ??= `${course}\n${rewrites.key}\n`;
    return keys[course];
  }
  const key = `${course}\n${rewrites.key}\n${said}`;
  if (edits.length + sent.length + deferred.length === 0 && !isOpen) return key;
  const pending = deferred.map(({ steps }) =>
    JSON.stringify(steps, (_, value) => (typeof value === 'bigint' ? `${value}` : value)),
  );
  return [key, edits, sent.map(sentKey), pending, isOpen].join('\n');
}

/** Packets in one situation. The set need only be right inside the scope that it is being followed in. */
export interface Cohort {
  readonly situation: Situation;
  readonly packets: Packets;
}

/** Joins the cohorts that are in the same situation. */
export class Gathering {
  /** Made when first needed, since most stay empty. */
  private groups: Map<string, { situation: Situation; parts: Packets[] }> | undefined;

  constructor(private readonly sets: PacketSets) {}

  get isEmpty(): boolean {
    return this.groups === undefined;
  }

  add(situation: Situation, packets: Packets): void {
    if (packets === this.sets.none) return;
    const key = situationKey(situation);
    this.groups ??= new Map();
    const group = this.groups.get(key);
    if (group) group.parts.push(packets);
    else this.groups.set(key, { situation, parts: [packets] });
  }

  held(): Packets[] {
    return [...(this.groups?.values() ?? [])].flatMap(({ parts }) => parts);
  }

  take(): Cohort[] {
    if (!this.groups) return [];
    const cohorts = Array.from(this.groups.values(), ({ situation, parts }) => ({
      situation,
      packets: unionOf(this.sets, parts),
    }));
    this.groups = undefined;
    return cohorts;
  }
}
