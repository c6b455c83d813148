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

export function checkRoutes(count: number, random: Random, tally: Tally): void {
  run('ip link set lo up');
  for (const n of LINKS)
    run(`ip link add eth${n} type veth peer name peer${n} && ip link set eth${n} up && ip link set peer${n} up`);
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
