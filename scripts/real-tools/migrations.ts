// The other ways of writing iptables rules down: as their translation to nftables, as listings, and as a script.
import type { Random } from '../../engines/shared/elements/random.js';
import { randomHost } from './netfilter.js';
import { randomFirewall } from './samples.js';
import { run, type Tally } from './tally.js';

const SHARE = 1 / 5;
const TABLES = ['raw', 'mangle', 'nat', 'filter', 'security'];
/**
 * What iptables 1.8.9 translates wrongly: several negated states, negated UDP ports, `--ports`, a negated ICMP code, and flags, of which
 * nftables also compares the two for ECN.
 */
const MISTRANSLATED = /udp .*! --\S*port|! --ctstate \S+,|--ports|! --icmp(v6)?-type|--tcp-flags ALL|-type any/;

function translate(text: string, tool: string, tally: Tally): void {
  const kept = text
    .replace(/ -m comment --comment ("(\\.|[^"])*"|\S+)/g, '')
    .split('\n')
    .filter((line) => !MISTRANSLATED.test(line))
    .join('\n');
  const translated = run(`cat | ${tool}-restore-translate -f /dev/stdin`, kept);
  if (!/^# -t/m.test(translated)) tally.sameRules(kept, translated, `${tool}-restore-translate`);
}

function randomScript(random: Random): string {
  const lines = [
    'IPT="iptables -w"',
    'NET=192.0.2.0/28',
    '$IPT -F; $IPT -X',
    '$IPT -N own',
    `$IPT -P INPUT ${random.pick(['ACCEPT', 'DROP'])}`,
  ];
  const rule = (): string =>
    `${random.pick(['-s $NET', '-s 192.0.2.1', '--src 192.0.2.1/32', '! -s "$NET"'])} -p tcp \\\n  --dport ${random.pick(['22', 'ssh', '80'])} -j ${random.pick(['ACCEPT', 'DROP'])}`;
  for (const chain of ['INPUT', 'own']) {
    for (let size = 0, left = 12; left > 0; left--) {
      const verb = size === 0 ? 'A' : random.pick([...'AAAIIRDF']);
      const number = 1 + random.below(size || 1);
      lines.push(`$IPT -${verb} ${chain} ${/[IRD]/.test(verb) ? number : ''} ${/[AIR]/.test(verb) ? rule() : ''}`);
      size = verb === 'F' ? 0 : size + (verb === 'D' ? -1 : verb === 'R' ? 0 : 1);
    }
    lines.push(`$IPT -D ${chain} ${rule()} 2>/dev/null || true`);
  }
  return [...lines, '$IPT -I INPUT -s 192.0.2.0/30 -j own', '$IPT -E own renamed', ''].join('\n');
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
    const script = randomScript(random);
    run(`iptables -P FORWARD ACCEPT; iptables -P OUTPUT ACCEPT\n${script}`);
    tally.sameRules(script, run('iptables-save -t filter'), 'a script', { mayBeUndecided: false });
    tally.ruleSets += 4;
  }
}
