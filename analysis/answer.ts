import { groupBy, type Rule, type RuleSet } from '../datasets/rules/rule-set.js';
import { formatPoint } from '../datasets/rules/values/format-value.js';
import type { Layout } from '../engines/shared/elements/types.js';
import type { PacketSets, Packets } from './sets/packet-sets.js';

export interface RuleRef {
  readonly file: string;
  readonly line: number;
  readonly id?: string;
  readonly action: string;
}

/** Both are null where the engine cannot tell. */
export interface Sample {
  /** How many headers, exactly, in decimal. */
  readonly packets: string | null;
  /** One of them, by field name. */
  readonly example: Readonly<Record<string, string>> | null;
}

/** What every analysis reports besides its findings. */
export interface Answer {
  readonly engine: string;
  /** The matches that are not modelled, and the rules that have them. */
  readonly unmodelled: readonly { readonly match: string; readonly file: string; readonly lines: readonly number[] }[];
  readonly notes: readonly string[];
}

export function refOf({ file, line, id, action }: Rule): RuleRef {
  return { file, line, ...(id === undefined ? {} : { id }), action };
}

export function sampleOf(sets: PacketSets, layout: Layout, set: Packets): Sample {
  const example = sets.example(set);
  return {
    packets: sets.count(set)?.toString() ?? null,
    example: example && Object.fromEntries(layout.map((field, f) => [field.name, formatPoint(field, example[f]!)])),
  };
}

export function answerOf(sets: PacketSets, ruleSets: readonly RuleSet[]): Answer {
  const unmodelled = ruleSets.flatMap(({ file, rules }) => {
    const uses = rules.flatMap(({ unmodelled, line }) => unmodelled?.names.map((match) => ({ match, line })) ?? []);
    return Array.from(
      groupBy(uses, ({ match }) => match),
      ([match, own]) => ({ match, file, lines: own.map(({ line }) => line) }),
    );
  });
  const caveat = sets.engine === 'ddnf' ? ['ddnf does not know which PECs are empty, so this answer may be wrong'] : [];
  return { engine: sets.engine, unmodelled, notes: [...new Set(ruleSets.flatMap(({ notes }) => notes)), ...caveat] };
}
