// What a rule does besides matching, in terms that no format owns. Readers write it down, and analysis/walk follows it.
// Fields go by name, and need not be in the layout: a field that no rule tests can still be set.
import type { Intervals, Ternary } from '../../engines/shared/elements/types.js';

/** Some bits of a field that is `bits` wide. */
export interface Place {
  readonly field: string;
  readonly bits: number;
  /** The whole field if left out. */
  readonly mask?: bigint;
}

/** A field holds one of these values, or one of these members of a set. If the layout lacks the field, it does not. */
export type FieldTest = { readonly field: string } & (
  | { readonly values: readonly Ternary[] }
  | { readonly labels: readonly string[] }
  /** Numbers that are `bits` wide, such as addresses of one family, however the layout holds them. */
  | { readonly bits: number; readonly within: Intervals }
);

/** Something that is true or false for a packet, and that the file does not tell. */
export interface Condition {
  readonly text: string;
  /** What makes two conditions the same, if that is not their text. */
  readonly key?: string;
  /** In the place of `key`: it holds if any of the steady conditions with these keys does. */
  readonly anyOf?: readonly string[];
  readonly negated?: boolean;
  /** If given, the same text has one outcome for a packet, for as long as these fields stay as they are. */
  readonly steadyWhile?: readonly string[];
  /** Testing it changes it, as with a rate limit. Its outcome then depends on which other packets come to it. */
  readonly keepsCount?: boolean;
  /** Its outcome on an ordinary host. A query takes that for granted and says so. The other analyses do not. */
  readonly assumed?: { readonly holds: boolean; readonly reason: string };
  /** What a query could add so that it no longer matters, such as `state=NEW`. */
  readonly settledBy?: string;
}

export type Test = FieldTest | Condition;

/** One action of a set that is carried out at the end: by ascending rank, and only the last for each slot. */
export interface DeferredAction {
  readonly slot: string;
  readonly rank: number;
  readonly steps: readonly Step[];
  /** Of the actions that send the packet on, only the first by rank is carried out. */
  readonly isFinal: boolean;
}

export type Step =
  | ({ readonly do: 'set'; readonly value: bigint } & Place)
  | { readonly do: 'name'; readonly field: string; readonly label: string }
  /** The bits get a value that the file does not tell. The same `cause` gives the same value in two files. */
  | ({
      readonly do: 'forget';
      readonly cause: string;
      readonly within?: Intervals;
      readonly settledBy?: string;
    } & Place)
  /** On an ordinary host, no packet here passes all the tests of one of these lists. Only a query relies on that. */
  | { readonly do: 'assume'; readonly reason?: string; readonly never: readonly (readonly Test[])[] }
  /** Gives the field its value on arrival again. With `keepsConstant`, a constant that a rule wrote stays. */
  | { readonly do: 'restore'; readonly field: string; readonly keepsConstant?: boolean }
  /** Bit `i` of `from` goes to bit `i + shift` of `to`. */
  | { readonly do: 'copy'; readonly from: Place; readonly to: Place; readonly shift: number }
  /** A change to the packet that no field shows. */
  | { readonly do: 'edit'; readonly text: string }
  /** Only for the wording of the outcome. */
  | { readonly do: 'say'; readonly text: string }
  /** Sends a copy. If `isOpen`, the file does not tell where it ends up. */
  | { readonly do: 'send'; readonly text: string; readonly port?: string; readonly isOpen?: boolean }
  /** Looks the packet up in another table, as if it had come by `inPort` if that is given, and then goes on. */
  | { readonly do: 'call'; readonly table: string; readonly inPort?: string }
  /** Works on a copy, of which only what it sends remains. */
  | { readonly do: 'fork'; readonly steps: readonly Step[] }
  | {
      readonly do: 'if';
      readonly test: Test;
      readonly yes: readonly Step[];
      readonly no?: readonly Step[];
    }
  | { readonly do: 'defer'; readonly actions: readonly DeferredAction[] }
  | { readonly do: 'clear' }
  /** Leaves this rule's steps, every table that is being looked up, or the current stage. */
  | { readonly do: 'break' | 'exit' | 'skip' };

/** One of the tables that a packet meets in turn. It goes on to the next if this one lets it pass. */
export interface PathStage {
  /** Before the table. */
  readonly steps: readonly Step[];
  readonly table?: string;
  /** The tables, right after this stage, that a packet skips if these steps have changed it. */
  readonly bypasses?: readonly string[];
  /** Its rules are named as the reason why a packet passed. */
  readonly decides?: boolean;
  /** The line to name if one of its steps leaves an answer open. */
  readonly line?: number;
  readonly file?: string;
  readonly next?: PathStage;
  /** Taken in the place of `next` by packets on which `flag` has been set: surely, or else on the condition. */
  readonly detour?: { readonly flag: string; readonly to: PathStage; readonly condition?: Condition };
}

/** Something outside the packet that a rule changes, and by which it can affect later packets. */
export interface Feed {
  readonly state: string;
  readonly text: string;
  /** The fields whose values go into the state. */
  readonly fields?: readonly string[];
}

/** Each step, and all that are nested in it. */
export function everyStep(steps: readonly Step[]): readonly Step[] {
  if (steps.every((step) => step.do !== 'fork' && step.do !== 'if' && step.do !== 'defer')) return steps;
  return steps.flatMap((step) => {
    if (step.do === 'fork') return [step, ...everyStep(step.steps)];
    if (step.do === 'if') return [step, ...everyStep([...step.yes, ...(step.no ?? [])])];
    return step.do === 'defer' ? [step, ...step.actions.flatMap((action) => everyStep(action.steps))] : [step];
  });
}

export function fieldsWrittenBy(steps: readonly Step[]): string[] {
  const fields: string[] = [];
  for (const step of everyStep(steps)) {
    if (step.do === 'copy') fields.push(step.to.field);
    else if ('field' in step) fields.push(step.field);
  }
  return fields;
}

export function fieldsReadBy(test: Test): readonly string[] {
  return 'text' in test ? (test.steadyWhile ?? []) : [test.field];
}
