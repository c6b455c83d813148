// Prefixes nest or lie apart. So where the longest one wins, a sweep in address order settles every rule: one is dead if it
// repeats an earlier prefix, or if the prefixes directly inside it leave no gap.

import { isTernaryField } from '../../engines/shared/elements/fields.js';
import { isPrefix, ones } from '../../engines/shared/elements/ternary.js';
import type { Field, Layout, Ternary } from '../../engines/shared/elements/types.js';
import type { Rule, Table } from '../../rules/model/device.js';

export interface DeadPrefix {
  readonly rule: Rule;
  readonly takers: readonly Rule[];
}

/** A prefix that the sweep is inside. */
interface Open {
  readonly rule: Rule;
  readonly end: bigint;
  /** The first address that the prefixes inside it have not covered. */
  gap: bigint;
  takers: Rule[] | undefined;
}

const prefixOf = (rule: Rule): Ternary => rule.matches[0]![0] as Ternary;

export function isLongestPrefixFirst(layout: Layout, { rules }: Table): boolean {
  const [field, other] = layout;
  if (other || !isTernaryField(field!)) return false;
  let mask = ones(field!.bits);
  for (const rule of rules) {
    if (rule.matches.length !== 1 || rule.flow !== 'stop' || rule.unmodelled) return false;
    const prefix = prefixOf(rule);
    if (prefix.mask !== mask && (prefix.mask > mask || !isPrefix(prefix, field!.bits))) return false;
    mask = prefix.mask;
  }
  return true;
}

/** The rules of one table, best in the order of the file, which is often that of their addresses already. */
export function deadPrefixes({ bits }: Field, rules: readonly Rule[]): DeadPrefix[] {
  const dead: DeadPrefix[] = [];
  const open: Open[] = [];
  const close = (): void => {
    const { rule, end, gap, takers } = open.pop()!;
    if (gap === end) dead.push({ rule, takers: takers! });
    const around = open.at(-1);
    if (around?.gap !== prefixOf(rule).value) return;
    around.gap = end;
    around.takers ??= [];
    for (const taker of gap === end ? takers! : [rule]) around.takers.push(taker);
  };
  const inOrder = rules.toSorted((a, b) => {
    const x = prefixOf(a);
    const y = prefixOf(b);
    return x.value < y.value
      ? -1
      : x.value > y.value
        ? 1
        : x.mask < y.mask
          ? -1
          : x.mask > y.mask
            ? 1
            : b.priority - a.priority;
  });
  const all = ones(bits) + 1n;
  for (const rule of inOrder) {
    const { value, mask } = prefixOf(rule);
    while (open.length > 0 && open.at(-1)!.end <= value) close();
    const around = open.at(-1);
    if (around && prefixOf(around.rule).mask === mask) dead.push({ rule, takers: [around.rule] });
    else open.push({ rule, end: value + all - mask, gap: value, takers: undefined });
  }
  while (open.length > 0) close();
  return dead;
}
