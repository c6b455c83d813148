// A script that calls `nft` for each command is read as those commands.

import { InputError, quoted } from '../../model/input-error.js';
import type { Line } from '../shared/decode.js';
import type { Source } from '../shared/format.js';
import { NEVER_RUN } from '../shared/shell/programs.js';
import { readScript } from '../shared/shell/script.js';

export const RUNS_NFT = /^(sudo\s+)?(\S*\/)?nft\s/;
/** The program, or a variable that may hold it, before a command that changes rules. Or a variable that is set to it. */
export const CHANGES =
  /^(sudo\s+)?((\S*\/)?nft|"?\$\{?\w+\}?"?)\s+(--\s+)?["']?(add|insert|create|flush|delete)\s+(table|chain|rule|ruleset|set|map|element)\b|^(export\s+)?\w+=["']?(sudo\s+)?(\S*\/)?nft(["'\s;]|$)/;

export const isScript = ({ lines }: Source): boolean => lines.some(({ text }) => CHANGES.test(text));

export function commandLines(source: Source): Line[] {
  const lines: Line[] = [];
  readScript(source, {
    names: /^nft$/,
    run({ words, line }) {
      const args = words.slice(1).map(({ text }) => text);
      const first = args.findIndex((arg) => !arg.startsWith('-'));
      const option = args.slice(0, first < 0 ? undefined : first).find((arg) => !/^-(-|[aenNstSy]+)$/.test(arg));
      if (option !== undefined) throw new InputError(`nft with ${quoted(option)}: ${NEVER_RUN}`);
      const text = args
        .slice(first)
        .filter((arg) => arg !== '--')
        .join(' ');
      if (/^list\s[^;\n]*$/.test(text)) return { changesRules: false, succeeds: text === 'list ruleset' };
      for (const own of text.split('\n')) lines.push({ text: own.trim(), number: line });
      return { changesRules: true, succeeds: /^\s*(add|insert|flush ruleset)\b/.test(text) };
    },
  });
  return lines;
}
