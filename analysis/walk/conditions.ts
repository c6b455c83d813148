// An unmodelled test gets a Boolean variable, so that two uses of it have the same outcome. That applies within one file
// if the outcome is fixed for a packet, and between two files that are being compared. Other such tests go both ways.

import { exactly } from '../../engines/shared/elements/ternary.js';
import type { Field } from '../../engines/shared/elements/types.js';
import type { Condition } from '../../rules/model/behaviour.js';
import type { PacketSets, Packets } from '../sets/packet-sets.js';
import { unionOf } from '../sets/packet-sets.js';
import type { Rewrites } from './rewrites.js';

const BIT: Field = { name: 'condition', type: 'optional', bits: 1 };
const TRUE = exactly(1n, 1);
/** Only this many variables are searched for one to share. */
const MOST_SHARED = 48;

/** Where a condition is tested, and its variable there. */
interface VariableUse {
  region: Packets;
  readonly variable: number;
}

/**
 * Conditions that no packet meets together share a variable, which keeps a thousand tests of a host's MAC address from
 * multiplying the sets.
 */
export class Conditions {
  private readonly uses = new Map<string, VariableUse[]>();
  private readonly usedOn: Packets[] = [];
  /** For each text that is not steady, the packets that have met it once in this walk, twice, and so on. */
  private met = new Map<string, Packets[]>();

  /** Whether the walks of two files are to be held against each other. */
  readonly compares: boolean;
  /** Given for a walk that takes an ordinary host for granted. It collects what has been assumed. */
  readonly assumptions: Set<string> | undefined;

  constructor(
    private readonly sets: PacketSets,
    { compares = false, assumptions }: { readonly compares?: boolean; readonly assumptions?: Set<string> } = {},
  ) {
    this.compares = compares;
    this.assumptions = assumptions;
  }

  /** To be called before each walk. */
  startAgain(): void {
    this.met = new Map();
  }

  held(): Packets[] {
    return [
      ...this.usedOn,
      ...[...this.uses.values()].flat().map(({ region }) => region),
      ...[...this.met.values()].flat(),
    ];
  }

  /**
   * The packets for which it holds, or undefined if it is to go both ways. `region` gives every header that can be tested
   * here, and `place` is what two tests in different files must have in common besides their text.
   */
  holding(
    { text: written, key: text = written, anyOf = [text], negated, steadyWhile }: Condition,
    rewrites: Rewrites,
    region: () => Packets,
    place: () => string,
  ): Packets | undefined {
    const { sets } = this;
    if (!(steadyWhile || this.compares)) return undefined;
    const headers = region();
    const keys = steadyWhile
      ? anyOf.map((own) => [own, ...steadyWhile.map((field) => rewrites.fields.get(field)?.key)].join('\n'))
      : [this.occurrence(`${text}\n${place()}`, headers)];
    const holds = unionOf(
      sets,
      keys.map((key) => this.variableOn(key, headers)),
    );
    return negated ? sets.minus(sets.all, holds) : holds;
  }

  /** A packet that meets the same text again gets a new outcome, since each `limit` has its own. */
  private occurrence(text: string, headers: Packets): string {
    const levels = this.met.get(text) ?? [];
    this.met.set(text, levels);
    const free = levels.findIndex((level) => !this.sets.overlaps(level, headers));
    const level = free < 0 ? levels.length : free;
    levels[level] = this.sets.or(levels[level] ?? this.sets.none, headers);
    return `${text}\n${level}`;
  }

  private variableOn(key: string, headers: Packets): Packets {
    const { sets, usedOn } = this;
    const uses = this.uses.get(key) ?? [];
    this.uses.set(key, uses);
    const fresh = uses.reduce((rest, { region }) => sets.minus(rest, region), headers);
    if (fresh !== sets.none) {
      const isFree = (variable: number): boolean => !sets.overlaps(usedOn[variable]!, fresh);
      const own = uses.find(({ variable }) => isFree(variable));
      const shared = own?.variable ?? usedOn.findIndex((_, variable) => variable < MOST_SHARED && isFree(variable));
      const variable = shared < 0 ? usedOn.length : shared;
      usedOn[variable] = sets.or(usedOn[variable] ?? sets.none, fresh);
      if (own) own.region = sets.or(own.region, fresh);
      else uses.push({ region: fresh, variable });
    }
    const truth = (variable: number): Packets => sets.unknown(`condition ${variable}`, BIT, TRUE);
    if (uses.length === 1) return truth(uses[0]!.variable);
    return unionOf(
      sets,
      uses.map(({ region, variable }) => sets.and(region, truth(variable))),
    );
  }
}
