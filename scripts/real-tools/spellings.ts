// Rules as people write them must read like the tools' own printout of them, and match what the kernel matches.
import type { Random } from '../../engines/shared/elements/random.js';
import { query } from '../../library/analyses.js';
import { parseRules } from '../../library/rules.js';
import { type Family, randomFirewall, randomFlows, randomPacket } from './samples.js';
import { expressionOf, run, runPython, type Tally } from './tally.js';

const PACKETS = 60;
/** Each packet takes two runs of iptables here, so this check gets a share of the rule sets. */
const SHARE = 1 / 25;

const EXACTLY = { mayBeUndecided: false };

function kernelAgrees(family: Family, random: Random, tally: Tally): void {
  const text = randomFirewall(random, family);
  const tables = family === 4 ? 'iptables' : 'ip6tables';
  run(`${tables}-restore`, text);
  for (const command of ['-save -c -t filter', ' -S', ' -L -n -v', ' -L -n -v -x --line-numbers'])
    tally.sameRules(text, run(tables + command), tables + command, EXACTLY);
  const rules = parseRules(text, 'written');
  const packets = Array.from({ length: PACKETS }, () => randomPacket(random, family));
  const verdicts = runPython<{ action: string; line: number | null }[]>('send-packets.py', packets, tables);
  for (const [i, packet] of packets.entries()) {
    const { action, line } = verdicts[i]!;
    const result = query(rules, expressionOf(packet), { chain: 'OUTPUT', engine: 'intervals', expect: action });
    tally.packet(
      result,
      (outcome) => result.holds === true && (outcome.rules[0]?.line ?? null) === line,
      expressionOf(packet),
      `kernel: ${action} at ${line}\n${text}`,
    );
  }
  tally.ruleSet(
    rules,
    verdicts.map(({ line }) => line ?? 0),
    text,
  );
}

export function checkSpellings(count: number, random: Random, tally: Tally): void {
  // The two ends of one virtual cable: nothing that is sent can leave the namespace.
  run('ip link add eth0 type veth peer name eth1 && ip link set lo up && ip link set eth0 up && ip link set eth1 up');
  run('for d in eth0 eth1; do for f in 4 6; do ip -$f route append default dev $d; done; done');
  for (let round = 0; round < count * SHARE; round++) {
    const flows = randomFlows(random);
    const parsed = run('file=$(mktemp); cat > "$file"; ovs-ofctl -O OpenFlow13 parse-flows "$file"; rm "$file"', flows);
    tally.sameRules(
      flows,
      parsed
        .split('\n')
        .flatMap((line) => /: ADD (.*)/.exec(line)?.[1] ?? [])
        .join('\n'),
      'ovs-ofctl parse-flows',
      EXACTLY,
    );
    for (const family of [4, 6] as const) kernelAgrees(family, random, tally);
  }
}
