import type { Device, Rule } from './device.js';
import { splitLines } from './lines.js';

/** A line of a Hassel file can pass a megabyte. */
const LONGEST = 2000;
const linesOf = new WeakMap<object, readonly string[]>();

/** The rule as written. Most are never asked for, so their lines are looked up and not kept. */
export function textOf(rule: Rule, { source, file }: Device): string {
  if (source && !linesOf.has(source) && rule.text === undefined) linesOf.set(source, splitLines(source.text));
  const line = source && rule.file === file ? linesOf.get(source)?.[rule.line - 1]?.trim() : undefined;
  const text = rule.text ?? line ?? rule.action;
  return text.length > LONGEST ? `${text.slice(0, LONGEST - 3)}...` : text;
}
