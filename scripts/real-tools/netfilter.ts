// Firewalls with all five tables, against the kernel, on each of the three ways through a host.
import type { Random } from '../../engines/shared/elements/random.js';
import { query } from '../../library/analyses.js';
import { parseRules } from '../../library/rules.js';
import { some } from './samples.js';
import { expressionOf, runPython, type Tally } from './tally.js';

const PACKETS = 24;
const OWN_ADDRESS = '198.51.100.1';
const PATHS = ['INPUT', 'FORWARD', 'OUTPUT'];
const HOOKS = {
  raw: ['PREROUTING', 'OUTPUT'],
  mangle: ['PREROUTING', ...PATHS, 'POSTROUTING'],
  nat: ['PREROUTING', 'INPUT', 'OUTPUT', 'POSTROUTING'],
  filter: PATHS,
  security: PATHS,
};
const MARKING = [
  'MARK --set-mark 1',
  'MARK --set-xmark 2/2',
  'MARK --xor-mark 1',
  'MARK --and-mark 2',
  'MARK --set-mark 0/1',
];
const TO_SERVER = [
  'DNAT --to-destination 203.0.113.2',
  'DNAT --to-destination 203.0.113.1:80',
  'DNAT --to-destination :22',
  'DNAT --to-destination 203.0.113.2-203.0.113.3',
];
const TRANSLATIONS: Readonly<Record<string, readonly string[]>> = {
  PREROUTING: [...TO_SERVER, 'REDIRECT --to-ports 80', 'REDIRECT'],
  OUTPUT: TO_SERVER,
  own: TO_SERVER,
  INPUT: ['SNAT --to-source 192.0.2.1'],
  POSTROUTING: ['SNAT --to-source 192.0.2.2', 'MASQUERADE'],
};

function targetsIn(table: string, chain: string): string[] {
  const mayCall = chain !== 'own' && !(table === 'nat' && /INPUT|POST/.test(chain));
  const anywhere = ['ACCEPT', 'RETURN', ...(mayCall ? ['own', 'own'] : [])];
  if (table === 'nat') return [...anywhere, ...TRANSLATIONS[chain]!, ...TRANSLATIONS[chain]!, MARKING[0]!];
  if (table === 'raw') return [...anywhere, 'DROP', 'CT --notrack', 'NOTRACK', MARKING[1]!];
  return [
    ...anywhere,
    'DROP',
    ...(table === 'mangle' ? MARKING : ['DROP', 'REJECT'].slice(0, table === 'filter' ? 2 : 1)),
  ];
}

function randomRule(random: Random, table: string, chain: string, line: number): string {
  const not = (): string => (random.chance(0.2) ? '! ' : '');
  const target = random.pick(targetsIn(table, chain));
  const tests = [
    `${not()}-s 192.0.2.${random.pick(['1', '2', '2/31', '0/31'])}`,
    `${not()}-d ${random.pick([OWN_ADDRESS, '203.0.113.1', '203.0.113.2/31', '203.0.113.0/24'])}`,
    ...(/OUTPUT|POST/.test(chain) ? [] : [`${not()}-i ${random.pick(['eth0', 'eth2', 'eth+'])}`]),
    ...(/PRE|INPUT/.test(chain) ? [] : [`${not()}-o ${random.pick(['eth1', 'eth0'])}`]),
    `-m mark ${not()}--mark ${random.pick(['1', '1/1', '2/2', '0', '3'])}`,
    `-m conntrack ${not()}--ctstate ${random.pick(['NEW', 'UNTRACKED', 'INVALID', 'ESTABLISHED,RELATED', 'NEW,UNTRACKED', 'DNAT'])}`,
    ...(random.chance(0.2) ? ['-m addrtype --dst-type LOCAL'] : []),
  ];
  const ports = `${not()}--dport ${random.pick(['22', '80', '8080', '1:1023'])}`;
  const transport =
    /:\d|ports/.test(target) || random.chance(0.4)
      ? `-p ${random.pick(['tcp', 'udp'])} ${random.chance(0.7) ? ports : ''}`
      : '';
  return `-A ${chain} ${some(random, tests, 0.22).join(' ')} ${transport} -m comment --comment L${line} ${target === 'own' && random.chance(0.3) ? '-g' : '-j'} ${target}`;
}

export function randomHost(random: Random): string {
  const lines: string[] = [];
  for (const [table, hooks] of Object.entries(HOOKS)) {
    const policy = (): string => (table === 'filter' && random.chance(0.3) ? 'DROP' : 'ACCEPT');
    lines.push(`*${table}`, ...hooks.map((chain) => `:${chain} ${policy()} [0:0]`), ':own - [0:0]');
    for (const chain of [...hooks, 'own'])
      for (let left = random.below(/nat|filter/.test(table) ? 4 : 2); left > 0; left--)
        lines.push(randomRule(random, table, chain, lines.length + 1));
    lines.push('COMMIT');
  }
  return `${lines.join('\n')}\n`;
}

/** A source port of its own makes each packet the first of its connection. */
function randomPacket(random: Random, chain: string, sport: number): Record<string, string | number> {
  return {
    ...(chain === 'OUTPUT' ? {} : { in: random.pick(['eth0', 'eth2']) }),
    ...(chain === 'INPUT' ? {} : { out: 'eth1' }),
    src: `192.0.2.${1 + random.below(3)}`,
    dst: chain === 'INPUT' ? OWN_ADDRESS : `203.0.113.${1 + random.below(4)}`,
    ...random.pick([{ proto: 6, flags: 2 }, { proto: 17 }] as Record<string, number>[]),
    sport,
    dport: random.pick([22, 80, 8080]),
    state: 'NEW',
  };
}

export function checkNetfilter(count: number, random: Random, tally: Tally): void {
  checkHosts(
    'iptables',
    Array.from({ length: count }, () => randomHost(random)),
    random,
    tally,
  );
}

export function checkHosts(tool: 'iptables' | 'nft', hosts: readonly string[], random: Random, tally: Tally): void {
  const trials = hosts.map((text, round) => ({
    text,
    packets: Array.from({ length: PACKETS }, (_, i) =>
      randomPacket(random, PATHS[i % 3]!, 1024 + ((round * PACKETS + i) % 60_000)),
    ),
  }));
  const seen = runPython<{ fates: (Record<string, string> | null)[]; met: number[] }[]>('cross-host.py', trials, tool);
  for (const [round, { text, packets }] of trials.entries()) {
    const rules = parseRules(text, 'host');
    for (const [i, packet] of packets.entries()) {
      const fate = seen[round]!.fates[i];
      const expression = expressionOf(/-m mark|meta mark [^s]/.test(text) ? { ...packet, mark: 0 } : packet);
      const result = query(rules, expression, { chain: PATHS[i % 3], expect: 'ACCEPT' });
      const detail = `kernel: ${JSON.stringify(fate)}, after lines ${seen[round]!.met}\n${text.replace(/^:.*ACCEPT.*\n| -m comment --comment/gm, '')}`;
      const arrivesAs = (becomes: Readonly<Record<string, string>> = {}): boolean =>
        Object.entries(fate!).every(
          ([field, value]) => /unknown/.test(becomes[field]!) || value === (becomes[field] ?? `${packet[field]}`),
        );
      tally.packet(
        result,
        ({ action, becomes }) => (fate ? action === 'ACCEPT' && arrivesAs(becomes) : action !== 'ACCEPT'),
        expression,
        detail,
      );
      tally.check(result.verdict !== (fate ? 'fails' : 'holds'), `${result.verdict} for ${expression}`, detail);
    }
    tally.ruleSet(rules, seen[round]!.met, text);
  }
}
