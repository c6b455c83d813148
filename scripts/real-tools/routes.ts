// Route tables of both families, as `ip route` prints them, against `ip route get`.
import type { Random } from '../../engines/shared/elements/random.js';
import { query } from '../../library/analyses.js';
import { parseRules } from '../../library/rules.js';
import type { Family } from './samples.js';
import { run, type Tally } from './tally.js';

const PACKETS = 10;
const LINKS = [0, 1, 2];
const gateway = (family: Family, n: number): string =>
  family === 4 ? `198.51.100.${16 * n + 2}` : `2001:db8:f${n}::2`;
const address = (family: Family, host: number): string =>
  family === 4 ? `192.0.2.${host}` : `2001:db8::${host.toString(16)}`;

function randomRoute(random: Random, family: Family): string {
  const free = random.below(5);
  const prefix = random.chance(0.1)
    ? 'default'
    : `${address(family, random.below(16) & -(2 ** free))}/${(family === 4 ? 32 : 128) - free}`;
  const link = random.pick(LINKS);
  const hop = (n: number): string => `via ${gateway(family, n)} dev eth${n}`;
  const rank = `metric ${1 + random.below(3)}${family === 6 ? random.pick(['', ' pref high', ' pref low']) : ''}`;
  const route = random.pick([
    `${prefix} ${rank} dev eth${link}`,
    `${prefix} ${rank} ${hop(link)}`,
    `${prefix} ${rank} ${hop(link)}`,
    `${prefix} ${rank} nexthop ${hop(link)} nexthop ${hop((link + 1) % 3)}`,
    `${prefix} ${rank} nhid ${10 * family + random.below(4)}`,
    `${random.pick(['blackhole', 'unreachable', 'prohibit', 'throw'])} ${prefix} ${rank}`,
  ]);
  return `route ${random.pick(['add', 'append', 'prepend'])} ${route}`;
}

/** The last link may lose its carrier, and the kernel may be told to mind that. */
function commandsFor(random: Random, family: Family): string {
  const setUp = [
    'route flush table main',
    'nexthop flush',
    ...LINKS.flatMap((n) => [
      `route add ${family === 4 ? `198.51.100.${16 * n}/28` : `2001:db8:f${n}::/64`} dev eth${n}`,
      `nexthop add id ${10 * family + n} via ${gateway(family, n)} dev eth${n}`,
    ]),
    `nexthop add id ${10 * family + 3} group ${10 * family}/${10 * family + 1}`,
    ...Array.from({ length: 8 }, () => randomRoute(random, family)),
  ];
  const losesCarrier = random.chance(0.3);
  return `
    ip link set peer2 up; ${untilLinkIs('UP')}
    for n in all eth2; do echo ${random.below(2)} > /proc/sys/net/ipv${family}/conf/$n/ignore_routes_with_linkdown; done
    ip -${family} -force -batch - >/dev/null 2>&1 <<< '${setUp.join('\n')}'
    ${losesCarrier ? `ip link set peer2 down; ${untilLinkIs('LOWERLAYERDOWN')}` : ''}`;
}

const untilLinkIs = (state: string): string =>
  `until ip link show eth2 | grep -q 'state ${state}'; do sleep 0.01; done`;

function addLinks(): void {
  run('ip link set lo up');
  for (const n of LINKS)
    run(`ip link add eth${n} type veth peer name peer${n} && ip link set eth${n} up && ip link set peer${n} up`);
}

export function checkRoutes(count: number, random: Random, tally: Tally): void {
  addLinks();
  for (let round = 0; round < count; round++) {
    const family = round % 2 === 0 ? 4 : 6;
    const targets = Array.from({ length: PACKETS }, () => address(family, 1 + random.below(17)));
    const lookUps = targets.map((dst) => `echo END; ip route get ${dst} 2>&1`).join('; ');
    const [text, ...answers] = run(`${commandsFor(random, family)}\nip -${family} route; ${lookUps}; true`).split(
      'END\n',
    );
    const rules = parseRules(text!, 'routes');
    const met: number[] = [];
    for (const [i, dst] of targets.entries()) {
      const device = /dev (eth\d)/.exec(answers[i]!)?.[1];
      const result = query(rules, `dst=${dst}`, { expect: device ?? 'eth0' });
      const agrees = ({ action }: { action: string }): boolean =>
        device ? action.includes(device) : !/eth/.test(action);
      tally.packet(result, agrees, `the route to ${dst}`, `${answers[i]}\n${text}`);
      tally.check(
        result.verdict !== (device ? 'fails' : 'holds'),
        `${result.verdict} for ${dst}`,
        `${answers[i]}\n${text}`,
      );
      const fitting = result.outcomes.filter(agrees).flatMap((outcome) => outcome.rules);
      if (fitting.length === 1) met.push(fitting[0]!.line);
    }
    tally.ruleSet(rules, met, text!);
    // `route` and `netstat` show none of these, and for IPv6 they add the local table.
    const unlisted = /nexthop|nhid|throw|prohibit|linkdown|dead|tos|from/;
    if (family === 4 && !unlisted.test(text!))
      for (const command of ['route -n', 'netstat -rn']) tally.sameRules(text!, run(command), command);
  }
}

/** `ip rule` with `ip route show table all`, for packets that the host sends. */
export function checkPolicyRoutes(count: number, random: Random, tally: Tally): void {
  addLinks();
  const table = (): string => random.pick(['main', '7', '8']);
  const prefix = (): string => random.pick(['default', '192.0.2.0/28', '192.0.2.0/30', '192.0.2.4/30', '192.0.2.1']);
  const route = (): string =>
    random.chance(0.25)
      ? `route add ${random.pick(['throw', 'unreachable'])} ${prefix()} table ${table()}`
      : `route add ${prefix()} dev eth${random.pick(LINKS)} table ${table()}`;
  const rule = (priority: number): string => {
    const selector = random.pick([
      '',
      'to 192.0.2.0/29',
      'fwmark 1',
      'fwmark 2/2',
      'fwmark 1 to 192.0.2.1',
      'uidrange 0-9',
      'iif eth0',
    ]);
    const lookUp = `lookup ${table()} ${random.pick(['', '', 'suppress_prefixlength 0', 'suppress_prefixlength 28'])}`;
    const action = random.pick([lookUp, lookUp, lookUp, 'prohibit', 'nop', `goto ${priority + 1 + random.below(2)}`]);
    return `rule add pref ${priority} ${random.chance(0.2) ? 'not' : ''} from all ${selector} ${action}`;
  };
  run('ip address add 198.51.100.1/32 dev eth0');
  for (let round = 0; round < count; round++) {
    const priorities = [1, 2, 3, 4];
    const commands = [
      ...['main', '7', '8'].map((name) => `route flush table ${name}`),
      ...priorities.map((priority) => `rule delete pref ${priority}`),
      ...Array.from({ length: 7 }, route),
      ...priorities.map(rule),
    ];
    const packets = Array.from({ length: PACKETS }, () => ({
      dst: address(4, 1 + random.below(17)),
      mark: random.below(4),
    }));
    const lookUps = packets.map(({ dst, mark }) => `echo END; ip route get ${dst} mark ${mark} 2>&1`).join('; ');
    const [text, ...answers] = run(
      `ip -force -batch - >/dev/null 2>&1 <<< '${commands.join('\n')}'; ip rule; ip -4 route show table all; ${lookUps}; true`,
    ).split('END\n');
    const rules = parseRules(text!, 'routes');
    for (const [i, { dst, mark }] of packets.entries()) {
      const device = /dev (eth\d)/.exec(answers[i]!)?.[1];
      const expression = `dst=${dst} and mark=${mark} and in=lo`;
      const agrees = ({ action }: { action: string }): boolean => (device ? action === device : !/eth/.test(action));
      tally.packet(
        query(rules, expression, { expect: device ?? 'eth0' }),
        agrees,
        expression,
        `${answers[i]}\n${text}`,
      );
    }
    tally.ruleSets++;
  }
}
