import { isTernaryField } from '../engines/shared/elements/fields.js';
import { masked } from '../engines/shared/elements/ternary.js';
import type { Device, Rule, Table } from '../rules/model/device.js';
import { groupBy } from '../rules/model/group-by.js';
import { textsIn } from '../rules/model/rule-text.js';
import { toDual } from '../rules/model/values/addresses.js';
import { formatPoint, formatValue } from '../rules/model/values/format-value.js';
import type { Rewrites } from './walk/rewrites.js';
import type { StartOptions } from './walk/starts.js';
import type { Doubt } from './walk/trace.js';

export interface RuleRef {
  readonly file: string;
  readonly line: number;
  readonly id?: string;
  readonly action: string;
  /** As written. */
  readonly text?: string;
}

/** What every analysis reports besides its findings. */
export interface Answer {
  readonly engine: string;
  /** The matches that are not modelled, and the rules that have them. */
  readonly unmodelled: readonly { readonly match: string; readonly file: string; readonly lines: readonly number[] }[];
  readonly notes: readonly string[];
  /** What the answer takes for granted, such as ordinary routing. Left out if there is nothing. */
  readonly assumptions?: readonly string[];
}

export function refsIn(device: Device): (rule: Rule) => RuleRef {
  const textOf = textsIn(device);
  return (rule) => {
    const { file, line, id, action } = rule;
    const text = textOf(rule);
    return id === undefined ? { file, line, action, text } : { file, line, id, action, text };
  };
}

export const refOf = (rule: Rule, device: Device): RuleRef => refsIn(device)(rule);

/** What has been written over a header, field by field. Undefined if nothing has. */
export function describeRewrites(device: Device, { fields }: Rewrites): Record<string, string> | undefined {
  const known = [...device.layout, ...(device.semantics.otherFields ?? [])];
  const described = [...fields].flatMap(([name, { fixed, pieces, label }]) => {
    const field = known.find((own) => own.name === name);
    if (!field) return [];
    // In a field for both families, the family and the padding are not written, but are known.
    const whole =
      field.notation === 'dual'
        ? toDual(fixed.mask & 1n ? fixed : masked(fixed.value >> 96n, fixed.mask >> 96n), fixed.mask & 1n ? 128 : 32)
        : fixed;
    const constant =
      fixed.mask === 0n ? [] : [isTernaryField(field) ? formatValue(field, whole) : formatPoint(field, fixed.value)];
    const others = pieces.map(({ source, isUnknown }) => (isUnknown ? 'unknown' : `from ${source}`));
    return [[name, label ?? [...constant, ...new Set(others)].join(', rest ')]];
  });
  return described.length > 0 ? Object.fromEntries(described) : undefined;
}

export function answerOf(engine: string, devices: readonly Device[], assumed: Iterable<string> = []): Answer {
  const unmodelled = devices.flatMap(({ rules }) => {
    const uses = rules
      .filter((rule) => rule.unmodelled)
      .flatMap(({ unmodelled, file, line }) => unmodelled!.names.map((match) => ({ match, file, line })));
    return Array.from(groupBy(uses, ({ match, file }) => `${match}\n${file}`).values(), (own) => ({
      match: own[0]!.match,
      file: own[0]!.file,
      lines: [...new Set(own.map(({ line }) => line))],
    }));
  });
  const assumptions = [...new Set([...devices.flatMap((device) => device.assumptions ?? []), ...assumed])];
  const caveat = engine === 'ddnf' ? ['ddnf does not know which PECs are empty, so this answer may be wrong'] : [];
  const notes = [...new Set(devices.flatMap((device) => device.notes)), ...caveat];
  return { engine, unmodelled, notes, ...(assumptions.length > 0 ? { assumptions } : {}) };
}

/** Why the file may not be the whole truth. Where a switch's first table is in doubt, to name a table settles it. */
export function doubtsOfFile(device: Device, { chain }: StartOptions, isCompared = false): Doubt[] {
  const isSettled = chain !== undefined && device.semantics.runsActionLists;
  return (device.doubts ?? []).flatMap(({ file = device.file, line, reason, isOnlyForDiff, isExcerpt }) =>
    (isOnlyForDiff && !isCompared) || (isSettled && !isExcerpt) ? [] : [{ file, line, reason }],
  );
}

/** A chain of nftables goes by its own name and its table's, whichever family's copy of it this is. */
export function chainName({ name }: Table): string {
  return name.replace(/ \((IPv6|not IP)\)$/, '');
}

export function distinctDoubts(doubts: readonly Doubt[]): Doubt[] {
  return Array.from(
    groupBy(doubts, ({ file, line, reason }) => `${file} ${line} ${reason}`).values(),
    ([first]) => first!,
  ).sort((a, b) => a.line - b.line);
}
