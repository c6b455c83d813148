// Where iptables-nft has made a rule that nft cannot show, older versions of nft print the rest of that rule as a comment:
// `# xt_conntrack counter packets 8 bytes 480 accept`. Such lines are rules, and are spelt here as newer versions have them.

import { splitLines } from '../../model/lines.js';
import type { Line } from '../shared/decode.js';
import { startsField } from './expressions.js';

/** iptables gives every rule a counter. */
const COUNTER = /\bcounter packets \d+ bytes \d+/;
const EXTENSION = /#\s*(?:xt_(\w+)|Warning: XT (?:match|target) (\w+) not found)/g;
const STARTS_A_STATEMENT = /^(counter|limit|log|jump|goto|accept|drop|return|reject|add|insert|nft)$/;

function asRule(text: string): string {
  if (!text.includes('#') || !/\bcounter\b/.test(text)) return text;
  const named = text.replace(EXTENSION, (_, short?: string, long?: string) => {
    const name = (short ?? long)!;
    return `xt ${name === name.toUpperCase() ? 'target' : 'match'} "${name}"`;
  });
  const [, code = named, comment = ''] = /^((?:[^#"]|"[^"]*")*)#\s*(.*)$/.exec(named) ?? [];
  const first = comment.split(/\s/)[0]!;
  // A rule that somebody has switched off is nft's own syntax. What iptables prints of an extension is not.
  const isMatch = COUNTER.test(comment) && !startsField(first) && !STARTS_A_STATEMENT.test(first);
  const isTarget =
    comment !== '' && new RegExp(`${COUNTER.source}\\s*$`).test(code) && /^[A-Z]{2,}\b|^[a-z-]+:/.test(first);
  return (isMatch || isTarget) && !/\b(accept|drop)\s*$/.test(code) ? `${code}xt target "unlisted"` : named;
}

/** The lines of `text` that hold no comments, with those put back that only seem to be. */
export function withXtRules(lines: readonly Line[], text: string): readonly Line[] {
  if (!/#.*\bcounter\b|\bcounter\b.*#/.test(text)) return lines;
  const comments = splitLines(text).flatMap((raw, i) =>
    /^\s*#/.test(raw) ? [{ text: raw.trim(), number: i + 1 }] : [],
  );
  return [...lines, ...comments]
    .map((line) => ({ ...line, text: asRule(line.text) }))
    .filter((line) => !line.text.startsWith('#'))
    .sort((a, b) => a.number - b.number);
}
