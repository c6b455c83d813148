import { IntList } from '../../engines/shared/tables/arrays.js';
import type { Device, Rule } from './device.js';
import { plainText } from './lines.js';
import { memoised } from './memoised.js';

/** A line of a Hassel file can pass a megabyte. */
const LONGEST = 2000;

function lineReader(whole: string): (line: number) => string | undefined {
  const text = plainText(whole);
  const starts = new IntList();
  for (let at = 0; at < text.length; at = text.indexOf('\n', at) + 1 || text.length) starts.push(at);
  starts.push(text.length);
  const { items, length } = starts;
  return (line) => (line > 0 && line < length ? text.slice(items[line - 1], items[line]).trim() : undefined);
}

const readerOf = memoised((source: { readonly text: string }) => lineReader(source.text));

/** Gives each rule as written. Most are never asked for, so their lines are looked up and not kept. */
export function textsIn({ source, file }: Device): (rule: Rule) => string {
  let lineAt: ReturnType<typeof lineReader> | undefined;
  return (rule) => {
    const isLookedUp = source && rule.text === undefined && rule.file === file;
    if (isLookedUp) lineAt ??= readerOf(source);
    const text = (isLookedUp ? lineAt!(rule.line) : rule.text) ?? rule.action;
    return text.length > LONGEST ? `${text.slice(0, LONGEST - 3)}...` : text;
  };
}
