import type { DeferredAction } from '../../rules/model/behaviour.js';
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
export type NextStep = 'on' | 'back' | 'passed' | 'exited' | 'ended';

/** All that has happened to some packets in the device. Packets in the same state are followed together. */
export interface PacketState {
  readonly next: NextStep;
  readonly rewrites: Rewrites;
  readonly edits: readonly string[];
  readonly sent: readonly Sent[];
  /** The actions so far, as the rules write them. */
  readonly said: readonly string[];
  readonly deferred: readonly DeferredAction[];
  /** The file does not tell what finally happens to them. */
  readonly isOpen: boolean;
}

export const ARRIVAL: PacketState = {
  next: 'on',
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

const plainKeys = new WeakMap<Rewrites, Partial<Record<NextStep, string>>>();

export function stateKey({ next, rewrites, edits, sent, said, deferred, isOpen }: PacketState): string {
  if (said.length + edits.length + sent.length + deferred.length === 0 && !isOpen) {
    // By far the commonest case, whose key is long and would be made for every rule.
    const keys = plainKeys.get(rewrites) ?? plainKeys.set(rewrites, {}).get(rewrites)!;
    keys[next] ??= `${next}\n${rewrites.key}\n`;
    return keys[next];
  }
  const key = `${next}\n${rewrites.key}\n${said}`;
  if (edits.length + sent.length + deferred.length === 0 && !isOpen) return key;
  const pending = deferred.map(({ steps }) =>
    JSON.stringify(steps, (_, value) => (typeof value === 'bigint' ? `${value}` : value)),
  );
  return [key, edits, sent.map(sentKey), pending, isOpen].join('\n');
}

/** Packets in one state. The set need only be right inside the scope that it is being followed in. */
export interface PacketGroup {
  readonly state: PacketState;
  readonly packets: Packets;
}

/** Joins the groups that are in the same state. */
export class GroupMerger {
  /** Made when first needed, since most stay empty. */
  private groups: Map<string, { state: PacketState; parts: Packets[] }> | undefined;

  constructor(private readonly sets: PacketSets) {}

  get isEmpty(): boolean {
    return this.groups === undefined;
  }

  add(state: PacketState, packets: Packets): void {
    if (packets === this.sets.none) return;
    const key = stateKey(state);
    this.groups ??= new Map();
    const group = this.groups.get(key);
    if (group) group.parts.push(packets);
    else this.groups.set(key, { state, parts: [packets] });
  }

  held(): Packets[] {
    return [...(this.groups?.values() ?? [])].flatMap(({ parts }) => parts);
  }

  take(): PacketGroup[] {
    if (!this.groups) return [];
    const groups = Array.from(this.groups.values(), ({ state, parts }) => ({
      state,
      packets: unionOf(this.sets, parts),
    }));
    this.groups = undefined;
    return groups;
  }
}
