import type { Device, Rule } from './device.js';
import { countLineFeeds, plainText } from './lines.js';
import { memoised } from './memoised.js';

/** A line of a Hassel file can pass a megabyte. */
const LONGEST = 2000;

function lineReader(whole: string): (line: number) => string | undefined {
  const text = plainText(whole);
  const starts = new Int32Array(countLineFeeds(text) + 2);
  for (let line = 1; line < starts.length; line++)
    starts[line] = text.indexOf('\n', starts[line - 1]) + 1 || text.length;
  return (line) => (line > 0 && line < starts.length ? text.slice(starts[line - 1], starts[line]).trim() : undefined);
}

const readerOf = memoised((source: { readonly text: string }) => lineReader(source.text));

/** The rule as written. Most are never asked for, so their lines are looked up and not kept. */
export function textOf(rule: Rule, { source, file }: Device): string {
  const isLookedUp = source && rule.text === undefined && rule.file === file;
  const text = (isLookedUp ? readerOf(source)(rule.line) : rule.text) ?? rule.action;
  return text.length > LONGEST ? `${text.slice(0, LONGEST - 3)}...` : text;
}
