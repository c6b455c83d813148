// Firewalls with all five tables, against the kernel, on each of the three ways through a host.
import type { Random } from '../../engines/shared/elements/random.js';
import { query } from '../../library/analyses.js';
import { parseRules } from '../../library/rules.js';
import { some } from './samples.js';
import { expressionOf, run, runPython, type Tally } from './tally.js';

const PACKETS = 24;
const BATCH = 200;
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

/** Matches and targets that we model in part, or not at all. The kernel refuses some of them in some chains. */
const OTHER_MATCHES = [
  ...['', '! '].flatMap((not) => [
    `-m addrtype ${not}--dst-type LOCAL`,
    `-m addrtype ${not}--dst-type UNICAST,BROADCAST`,
    `-m addrtype ${not}--src-type LOCAL`,
    `-m connmark ${not}--mark 0`,
    `-m connmark ${not}--mark 1`,
    `-m owner ${not}--uid-owner 0`,
    `-m conntrack ${not}--ctstate DNAT,INVALID`,
    `-m conntrack ${not}--ctstate SNAT`,
    `-m conntrack ${not}--ctorigdst ${OWN_ADDRESS}`,
    `-m conntrack ${not}--ctstatus CONFIRMED`,
    `-m set ${not}--match-set known src`,
    `-m mac ${not}--mac-source 02:00:00:00:00:01`,
    `-m pkttype ${not}--pkt-type unicast`,
    `-m recent ${not}--rcheck --name seen`,
    `-m tos ${not}--tos 0`,
    `-m length ${not}--length 40`,
  ]),
  '-m recent --set --name seen',
  '-m limit --limit 1/hour --limit-burst 2',
  '-m hashlimit --hashlimit-above 1/hour --hashlimit-burst 2 --hashlimit-name few',
  '-m statistic --mode nth --every 2 --packet 0',
  '-m connlimit --connlimit-above 1',
  '-m quota --quota 100',
  '-m ttl --ttl-eq 33',
  '-m u32 --u32 6&0xff=6',
  '-m socket',
  '-m rpfilter',
];
const OTHER_TARGETS = [
  'LOG',
  'CONNMARK --set-mark 1',
  'CONNMARK --save-mark',
  'CONNMARK --restore-mark',
  'TOS --set-tos 16',
  'TTL --ttl-set 33',
  'HMARK --hmark-tuple src --hmark-mod 2 --hmark-rnd 1',
  'SET --add-set known src',
  'SET --del-set known src',
  'NFQUEUE --queue-num 1 --queue-bypass',
  'NFQUEUE --queue-num 1',
  'CT --zone 1',
  'NETMAP --to 203.0.113.0/24',
];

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

function randomRule(random: Random, table: string, chain: string, line: number, unmodelled: number): string {
  const not = (): string => (random.chance(0.2) ? '! ' : '');
  const target = random.pick(random.chance(unmodelled / 2) ? OTHER_TARGETS : targetsIn(table, chain));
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
  const others = [0, 1].flatMap(() => (random.chance(unmodelled / 2) ? [random.pick(OTHER_MATCHES)] : []));
  return `-A ${chain} ${[...some(random, tests, 0.22), ...others].join(' ')} ${transport} -m comment --comment L${line} ${target === 'own' && random.chance(0.3) ? '-g' : '-j'} ${target}`;
}

/** `unmodelled` is about the share of rules with something that we do not model. */
export function randomHost(random: Random, unmodelled = 0): string {
  const lines: string[] = [];
  for (const [table, hooks] of Object.entries(HOOKS)) {
    const policy = (): string => (table === 'filter' && random.chance(0.3) ? 'DROP' : 'ACCEPT');
    lines.push(`*${table}`, ...hooks.map((chain) => `:${chain} ${policy()} [0:0]`), ':own - [0:0]');
    for (const chain of [...hooks, 'own'])
      for (let left = random.below(/nat|filter/.test(table) ? 4 : 2); left > 0; left--)
        lines.push(randomRule(random, table, chain, lines.length + 1, unmodelled));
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
  run('ipset create known hash:ip && ipset add known 192.0.2.1');
  checkHosts('iptables', count, () => randomHost(random, random.pick([0.1, 0.3, 0.6])), random, tally);
}

type Tool = 'iptables' | 'nft';
/** `text` is what the tool loaded, without the lines that it refused. */
type Seen = { text: string; fates: (Record<string, string> | null)[]; met: number[] } | null;

export function crossHost(tool: Tool, trials: readonly { text: string; packets: readonly object[] }[]): Seen[] {
  return runPython('cross-host.py', trials, tool);
}

/** Goes on until the kernel has loaded `count` rule sets, and returns those. */
export function checkHosts(tool: Tool, count: number, generate: () => string, random: Random, tally: Tally): string[] {
  const loaded: string[] = [];
  for (let sent = 0; loaded.length < count; ) {
    const trials = Array.from({ length: Math.min(count - loaded.length, BATCH) }, () => ({
      text: generate(),
      packets: Array.from({ length: PACKETS }, (_, i) => randomPacket(random, PATHS[i % 3]!, 1024 + (sent++ % 60_000))),
    }));
    const seen = crossHost(tool, trials);
    if (loaded.length === 0 && seen.every((trial) => trial === null))
      throw new Error(`${tool} loads none of the rule sets`);
    for (const [round, trial] of seen.entries()) {
      if (trial) tally.withinLimits(() => checkHost(trial, trials[round]!.packets, tally), trial.text);
      if (trial) loaded.push(trial.text);
    }
  }
  return loaded;
}

function checkHost(
  { text, fates, met }: NonNullable<Seen>,
  packets: readonly Record<string, string | number>[],
  tally: Tally,
): void {
  const rules = parseRules(text, 'host');
  for (const [i, packet] of packets.entries()) {
    const fate = fates[i];
    const expression = expressionOf({ ...packet, mark: 0 });
    const result = query(rules, expression, { chain: PATHS[i % 3], expect: 'ACCEPT' });
    const detail = `kernel: ${JSON.stringify(fate)}, after lines ${met}\n${text.replace(/^:.*ACCEPT.*\n| -m comment --comment/gm, '')}`;
    const arrivesAs = (becomes: Readonly<Record<string, string>> = {}): boolean =>
      Object.entries(fate!).every(
        ([field, value]) => /unknown|\//.test(becomes[field]!) || value === (becomes[field] ?? `${packet[field]}`),
      );
    tally.packet(
      result,
      ({ action, becomes }) => (fate ? action === 'ACCEPT' && arrivesAs(becomes) : action !== 'ACCEPT'),
      expression,
      detail,
    );
    tally.check(result.verdict !== (fate ? 'fails' : 'holds'), `${result.verdict} for ${expression}`, detail);
  }
  tally.ruleSet(rules, met, text);
}
