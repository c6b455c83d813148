// Generated inputs for timing what users wait for. Version 1 of a firewall differs from version 0 in a few rules.
import { globalPrefixes } from '../../datasets/generators/routes.js';
import { Random } from '../../engines/shared/elements/random.js';
import { formatAddress } from '../../rules/model/values/addresses.js';

const builtIn = (...chains: string[]): string[] => chains.map((chain) => `:${chain} ACCEPT [0:0]`);
const FILTER = ['*filter', ...builtIn('INPUT', 'FORWARD', 'OUTPUT')];

/** A table like a BGP one. */
export function routeList(count: number, nextHops: number): string {
  const random = new Random(7);
  return Array.from(
    globalPrefixes(random, count),
    ([address, length]) => `${formatAddress(BigInt(address), 32)}/${length} hop${random.below(nextHops)}\n`,
  ).join('');
}

export function randomMasks(count: number): string {
  const random = new Random(1);
  return Array.from({ length: count }, () =>
    Array.from({ length: 64 }, () => random.pick([...'01******'])).join(''),
  ).join('\n');
}

export function banList(count: number, version: number): string {
  const random = new Random(1);
  const bans = Array.from(
    { length: count },
    () => `-A banned -s ${[1 + random.below(223), ...[0, 0, 0].map(() => random.below(256))].join('.')}/32 -j DROP`,
  );
  return [
    ...FILTER,
    ':banned - [0:0]',
    '-A INPUT -m conntrack --ctstate RELATED,ESTABLISHED -j ACCEPT',
    '-A INPUT -j banned',
    ...bans.toSpliced(500, 10 * version),
    ...bans.slice(0, 5),
    'COMMIT',
  ].join('\n');
}

/** Each service has two endpoints, and takes eight rules. */
export function kubeProxy(services: number, version: number): string {
  const chains = ['KUBE-SERVICES', 'KUBE-MARK-MASQ', 'KUBE-POSTROUTING'];
  const dispatch: string[] = [];
  const rules: string[] = [];
  for (let s = 0; s < services; s++) {
    const service = `KUBE-SVC-${s.toString(16).padStart(16, '0')}`;
    const comment = `-m comment --comment "default/service${s}:http"`;
    const match = `-d 10.96.${s >> 8}.${s & 255}/32 -p tcp ${comment} -m tcp --dport ${80 + (s % 7)}`;
    chains.push(service);
    dispatch.push(`-A KUBE-SERVICES ${match} -j ${service}`);
    rules.push(`-A ${service} ! -s 10.244.0.0/16 ${match} -j KUBE-MARK-MASQ`);
    for (const n of [2 * s, 2 * s + 1]) {
      const endpoint = `KUBE-SEP-${n.toString(16).padStart(16, '0')}`;
      const pod = `10.244.${n === 777 ? 200 + version : n >> 8}.${n & 255}`;
      chains.push(endpoint);
      rules.push(
        `-A ${service} ${comment}${n % 2 === 0 ? ' -m statistic --mode random --probability 0.5' : ''} -j ${endpoint}`,
        `-A ${endpoint} -s ${pod}/32 ${comment} -j KUBE-MARK-MASQ`,
        `-A ${endpoint} -p tcp ${comment} -m tcp -j DNAT --to-destination ${pod}:8080`,
      );
    }
  }
  return [
    '*nat',
    ...builtIn('PREROUTING', 'INPUT', 'OUTPUT', 'POSTROUTING'),
    ...chains.map((chain) => `:${chain} - [0:0]`),
    '-A PREROUTING -j KUBE-SERVICES',
    '-A OUTPUT -j KUBE-SERVICES',
    '-A POSTROUTING -j KUBE-POSTROUTING',
    '-A KUBE-MARK-MASQ -j MARK --set-xmark 0x4000/0x4000',
    '-A KUBE-POSTROUTING -m mark ! --mark 0x4000/0x4000 -j RETURN',
    '-A KUBE-POSTROUTING -j MARK --set-xmark 0x4000/0x0',
    '-A KUBE-POSTROUTING -j MASQUERADE --random-fully',
    ...dispatch,
    dispatch[5],
    ...rules,
    'COMMIT',
    ...FILTER,
    '-A FORWARD -m conntrack --ctstate INVALID -j DROP',
    '-A FORWARD -m mark --mark 0x4000/0x4000 -j ACCEPT',
    '-A FORWARD -m conntrack --ctstate RELATED,ESTABLISHED -j ACCEPT',
    'COMMIT',
  ].join('\n');
}

const numbered = (count: number, line: (i: number) => string): string =>
  Array.from({ length: count }, (_, i) => line(i)).join('\n');

export const repeatedRule = (count: number): string =>
  numbered(count, () => '-A INPUT -s 10.0.0.0/8 -p tcp --dport 22 -j ACCEPT');

export function hostSet(count: number): string {
  const random = new Random(1);
  const hosts = numbered(
    count,
    () => `${[1 + random.below(223), ...[0, 0, 0].map(() => random.below(256))].join('.')},`,
  );
  return `table inet filter {
    set banned { type ipv4_addr; elements = { ${hosts} }; }
    chain input { type filter hook input priority 0; ip saddr @banned drop; tcp dport 22 accept; }
  }`;
}

export const manyInterfaces = (count: number, version: number): string =>
  numbered(count, (i) => `-A FORWARD -i veth${i} -s 10.${i >> 8}.${i & 255}.${i === 7 ? 1 + version : 1} -j DROP`);

/** The files of a ring, by name. Each router sends what is not its own to the next. */
export function ring(count: number): Map<string, string> {
  const link = (i: number): string => `10.${i >> 8}.${i & 255}`;
  const files = new Map([
    ['ring', numbered(count, (i) => `device r${i} r${i}\nlink r${i} eth1 r${(i + 1) % count} eth0`)],
  ]);
  for (let i = 0; i < count; i++) {
    const connected = [(i + count - 1) % count, i].map(
      (own, port) => `${link(own)}.0/30 dev eth${port} proto kernel scope link src ${link(own)}.${2 - port}`,
    );
    files.set(`r${i}`, [`default via ${link(i)}.2 dev eth1`, ...connected].join('\n'));
  }
  return files;
}
