// The other ways of writing iptables rules down: as their translation to nftables, and as listings.
import type { Random } from '../../engines/shared/elements/random.js';
import { randomHost } from './netfilter.js';
import { randomFirewall } from './samples.js';
import { run, type Tally } from './tally.js';

const SHARE = 1 / 5;
const TABLES = ['raw', 'mangle', 'nat', 'filter', 'security'];
/**
 * What iptables 1.8.9 translates wrongly: several negated states, a negated DNAT, negated UDP ports, `--ports`, a
 * negated ICMP code, and flags, of which nftables also compares the two for ECN.
 */
const MISTRANSLATED = /udp .*! --\S*port|! --ctstate (\S+,|DNAT)|--ports|! --icmp(v6)?-type|--tcp-flags ALL|-type any/;

function translate(text: string, tool: string, tally: Tally): void {
  const kept = text
    .replace(/ -m comment --comment ("(\\.|[^"])*"|\S+)/g, '')
    .split('\n')
    .filter((line) => !MISTRANSLATED.test(line))
    .join('\n');
  const translated = run(`cat | ${tool}-restore-translate -f /dev/stdin`, kept);
  if (!/^# -t/m.test(translated)) tally.sameRules(kept, translated, `${tool}-restore-translate`);
}

export function checkMigrations(count: number, random: Random, tally: Tally): void {
  for (let round = 0; round < count * SHARE; round++) {
    const host = randomHost(random);
    run('iptables-restore', host);
    const listings = TABLES.map((table) => `$ iptables -t ${table} -L -n -v\n${run(`iptables -t ${table} -L -n -v`)}`);
    tally.sameRules(host, listings.join(''), 'iptables -L -n -v');
    translate(host, 'iptables', tally);
    translate(randomFirewall(random, 4), 'iptables', tally);
    translate(randomFirewall(random, 6), 'ip6tables', tally);
    tally.ruleSets += 3;
  }
}
