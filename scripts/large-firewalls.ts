// Generated inputs for timing the analyses. Version 1 of a firewall differs from version 0 in a few rules.
import { Random } from '../engines/shared/elements/random.js';

const builtIn = (...chains: string[]): string[] => chains.map((chain) => `:${chain} ACCEPT [0:0]`);
const FILTER = ['*filter', ...builtIn('INPUT', 'FORWARD', 'OUTPUT')];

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
