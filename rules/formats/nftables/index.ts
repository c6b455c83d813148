import { NETFILTER } from '../netfilter/effects.js';
import type { Line } from '../shared/decode.js';
import type { Format, Source } from '../shared/format.js';
import { commandsIn, isShell } from '../shared/shell.js';
import { compileDevice } from './device.js';
import { readJson } from './json.js';
import { readText } from './text.js';

const RUNS_NFT = /^(sudo\s+)?(\S*\/)?nft\s/;
const CHANGES = /^(sudo\s+)?(\S*\/)?nft\s+["']?(add|insert|create|flush|delete)\s/;
const GIVES_IT_AWAY =
  /^(table\s+((ip6?|inet|arp|bridge|netdev)\s+)?[\w$./-]+\s*(\{|$)|chain\s+\S+\s*\{|type\s+\w+\s+hook\s|flush\s+ruleset|define\s+\w+\s*=|(add|insert|create)\s+(table|chain|rule|set|element)\s|(\{\s*)?"nftables"\s*:)/;
/** A rule without its chain. */
const RULE = /^(ct state|[io]if(name)?|(tcp|udp) [sd]port|ip6? [sd]addr|meta l4proto)\s.*\b(accept|drop|reject|jump)\b/;

/** A script that calls `nft` for each command is read as those commands. */
function commandLines({ lines, file }: Source): readonly Line[] {
  if (!lines.some(({ text }) => CHANGES.test(text))) return lines.filter(({ text }) => !RUNS_NFT.test(text));
  return commandsIn(lines, file, /^nft$/).map(({ words, line }) => ({
    text: words
      .slice(1)
      .flatMap(({ text }) => (text === '--' ? [] : [text]))
      .join(' '),
    number: line,
  }));
}

/** `nft list ruleset` as text or JSON, and files as people write them. */
export const nftables: Format = {
  id: 'nftables',
  guessRank: 12,
  semantics: NETFILTER,
  identifies: (line) => GIVES_IT_AWAY.test(line) || CHANGES.test(line) || RULE.test(line),
  resembles: (line) =>
    GIVES_IT_AWAY.test(line) ||
    RULE.test(line) ||
    CHANGES.test(line) ||
    /[{}]|^(include|flush|delete|destroy|table|chain)\s/.test(line) ||
    isShell(line),
  isCommand: (typed) => CHANGES.test(typed),
  read(source) {
    const lines = commandLines(source);
    return compileDevice((lines[0]?.text.startsWith('{') ? readJson : readText)(lines, source.file), source);
  },
};
