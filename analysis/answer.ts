import { groupBy, type Rule, type RuleSet } from '../datasets/rules/rule-set.js';
import { semanticsOf } from '../datasets/rules/semantics.js';
import { toDual } from '../datasets/rules/values/addresses.js';
import { formatPoint, formatValue } from '../datasets/rules/values/format-value.js';
import { fieldSize, isTernaryField } from '../engines/shared/elements/fields.js';
import { masked } from '../engines/shared/elements/ternary.js';
import type { Field } from '../engines/shared/elements/types.js';
import type { PacketSets, Packets } from './sets/packet-sets.js';
import type { Rewrites } from './walk/rewrites.js';
import type { StartOptions } from './walk/starts.js';
import type { Doubt } from './walk/trace.js';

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

/** The fields of the layout that are left out of counts and examples, since no set says anything about them. */
export type Shown = Pick<RuleSet, 'layout' | 'hidden'>;

export function sampleOf(sets: PacketSets, shown: Shown, set: Packets): Sample {
  const headers = sets.forgetUnknowns(set);
  return sampleFrom(shown, sets.count(headers), sets.example(headers));
}

export function sampleFrom(
  { layout, hidden = [] }: Shown,
  count: bigint | null,
  example: readonly bigint[] | null,
): Sample {
  const isShown = ({ name }: Field): boolean => !hidden.includes(name);
  const copies = layout.reduce((product, field) => (isShown(field) ? product : product * fieldSize(field)), 1n);
  return {
    packets: count === null ? null : `${count / copies}`,
    example:
      example &&
      Object.fromEntries(
        layout.flatMap((field, f) => (isShown(field) ? [[field.name, formatPoint(field, example[f]!)]] : [])),
      ),
  };
}

/** What has been written over a header, field by field. Undefined if nothing has. */
export function describeRewrites(ruleSet: RuleSet, { fields }: Rewrites): Record<string, string> | undefined {
  const known = [...ruleSet.layout, ...(semanticsOf(ruleSet).otherFields ?? [])];
  const described = Array.from(fields, ([name, { bits, fixed, pieces, label }]) => {
    const field = known.find((own) => own.name === name) ?? { name, type: 'tbv', bits };
    // In a field for both families, the family and the padding are not written, but are known.
    const whole =
      field.notation === 'dual'
        ? toDual(fixed.mask & 1n ? fixed : masked(fixed.value >> 96n, fixed.mask >> 96n), fixed.mask & 1n ? 128 : 32)
        : fixed;
    const constant =
      fixed.mask === 0n ? [] : [isTernaryField(field) ? formatValue(field, whole) : formatPoint(field, fixed.value)];
    const others = pieces.map(({ source, isUnknown }) => (isUnknown ? 'unknown' : `from ${source}`));
    return [name, label ?? [...constant, ...new Set(others)].join(', rest ')];
  });
  return described.length > 0 ? Object.fromEntries(described) : undefined;
}

export function answerOf(engine: string, ruleSets: readonly RuleSet[]): Answer {
  const unmodelled = ruleSets.flatMap(({ file, rules }) => {
    const uses = rules
      .filter((rule) => rule.unmodelled)
      .flatMap(({ unmodelled, line }) => unmodelled?.names.map((match) => ({ match, line })) ?? []);
    return Array.from(
      groupBy(uses, ({ match }) => match),
      ([match, own]) => ({ match, file, lines: [...new Set(own.map(({ line }) => line))] }),
    );
  });
  const caveat = engine === 'ddnf' ? ['ddnf does not know which PECs are empty, so this answer may be wrong'] : [];
  return { engine, unmodelled, notes: [...new Set(ruleSets.flatMap(({ notes }) => notes)), ...caveat] };
}

/** Why the file may not be the whole truth. Where a switch's first table is in doubt, to name a table settles it. */
export function doubtsOfFile({ doubts = [], file, semantics }: RuleSet, { chain }: StartOptions): Doubt[] {
  const isAboutOneTable = chain !== undefined && semantics?.runsActionLists;
  return isAboutOneTable ? [] : doubts.map((doubt) => ({ file, ...doubt }));
}

export function distinctDoubts(doubts: readonly Doubt[]): Doubt[] {
  return Array.from(
    groupBy(doubts, ({ file, line, reason }) => `${file} ${line} ${reason}`).values(),
    ([first]) => first!,
  ).sort((a, b) => a.line - b.line);
}
