// Two statements that we do not model are the same only if their text is, and all that it refers to.

import type { NftSet, NftTable } from './ruleset.js';
import { show } from './syntax.js';

const SECONDS = { d: 86_400, h: 3600, m: 60, s: 1, ms: 0.001 };
/** The size that nft gives a set which rules fill, and then lists. */
const DEFAULT_SIZE = 'size 65535';
const described = new WeakMap<NftSet, string>();

/** One spelling for a setting of a set or an object, without what only counts the traffic so far. */
export function settingText(text: string): string {
  return text
    .replace(
      /\b(comment "[^"]*"|counter( packets \d+ bytes \d+)?|expires \w+|last( used \w+)?|used \d+ \w*bytes|burst 5 packets)|[{};"]/g,
      ' ',
    )
    .replace(/timeout ((?:\d+(?:ms|[dhms]))+)/, (_, time: string) => {
      const parts = Array.from(time.matchAll(/(\d+)(\D+)/g), ([, count, unit]) => Number(count) * SECONDS[unit as 's']);
      return `timeout ${parts.reduce((sum, part) => sum + part)}`;
    })
    .replace(/\s+/g, ' ')
    .replace(DEFAULT_SIZE, '')
    .trim();
}

/** Whether a lookup in the set, or a change to it, goes through a limit or a quota. */
export const keepsCount = (text: string): boolean => /\b(limit|quota|ct count)\b/.test(text);

function describe(set: NftSet): string {
  const settings = [...set.settings].filter((setting) => setting !== '' && setting !== 'auto-merge');
  if (!described.has(set)) described.set(set, `${settings.sort()} { ${set.elements.map(show).sort()} }`);
  return described.get(set)!;
}

/** The text, and on further lines the sets and objects that it names. */
export function identityOf(text: string, { sets, objects }: NftTable): string {
  const named = Array.from(text.matchAll(/@([\w./-]+)/g), ([, name]) => sets.get(name!)).filter(
    (set) => set !== undefined,
  );
  const withSets = [text, ...named.map(describe)].join('\n');
  const used = [...objects].filter(([name]) => withSets.includes(name));
  return [withSets, ...used.map((object) => object.join(' ')).sort()].join('\n');
}
