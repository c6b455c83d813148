// Holds the readers against the real tools, in a network namespace of this script's own. As root, with Debian's
// iptables, iproute2, openvswitch-common and python3:  node dist/scripts/check-real-tools.js [ROUNDS]

import { execFileSync, spawnSync } from 'node:child_process';
import { readlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Random } from '../engines/shared/elements/random.js';
import { diff, parseRules, query, shadowed } from '../index.js';
import type { Family } from './real-tools/samples.js';
import { randomFirewall, randomFlows, randomPacket, randomRoutes } from './real-tools/samples.js';

const namespace = readlinkSync('/proc/self/ns/net');
if (!process.env.OUTER_NAMESPACE) {
  const env = { ...process.env, OUTER_NAMESPACE: namespace };
  process.exit(
    spawnSync('unshare', ['--net', process.execPath, ...process.argv.slice(1)], { stdio: 'inherit', env }).status ?? 1,
  );
}
if (process.env.OUTER_NAMESPACE === namespace) throw new Error("refusing to touch the host's own firewall");

const PACKETS = 60;
const SENDER = fileURLToPath(new URL('../../scripts/real-tools/send-packets.py', import.meta.url));
const rounds = Number(process.argv[2] ?? 20);
const random = new Random(7);
const run = (command: string, input?: string): string =>
  execFileSync('bash', ['-c', command], { input, encoding: 'utf8', stdio: 'pipe' });
const tally = { passed: 0, failed: 0 };

function check(ok: boolean, what: string, detail: string): void {
  tally[ok ? 'passed' : 'failed']++;
  if (!ok) console.error(`FAILED: ${what}\n${detail}\n`);
}

function sameRules(written: string, normalised: string, what: string): void {
  const { equivalent, differences } = diff(parseRules(written, 'written'), parseRules(normalised, 'normalised'));
  check(equivalent, `${what} reads differently`, `${JSON.stringify(differences[0])}\n${written}\n${normalised}`);
}

function kernelAgrees(text: string, family: Family): void {
  const tables = family === 4 ? 'iptables' : 'ip6tables';
  run(`${tables}-restore`, text);
  sameRules(text, run(`${tables}-save -c`), `${tables}-save`);
  sameRules(text, run(`${tables} -S`), `${tables} -S`);
  const rules = parseRules(text, 'written');
  const dead = shadowed(rules).shadowed.map(({ line }) => line);
  const packets = Array.from({ length: PACKETS }, () => randomPacket(random, family));
  const verdicts = JSON.parse(
    execFileSync('python3', [SENDER, tables], { input: JSON.stringify(packets), encoding: 'utf8' }),
  );
  for (const [i, packet] of packets.entries()) {
    const expression = Object.entries(packet)
      .map(([field, value]) => `${field}=${value}`)
      .join(' and ');
    const { outcomes } = query(rules, expression, { chain: 'OUTPUT', engine: 'bdd' });
    const { action, rules: deciding } = outcomes[0]!;
    const line = deciding[0]?.line ?? null;
    const ours =
      outcomes.length === 1 && action === verdicts[i].action && line === verdicts[i].line && !dead.includes(line ?? 0);
    check(
      ours,
      `the kernel's verdict on ${expression}`,
      `kernel: ${JSON.stringify(verdicts[i])}; ours: ${action} at ${line}\n${text}`,
    );
  }
}

function routesAgree(commands: string): void {
  run('ip route flush table main; ip -force -batch - || true', commands);
  const rules = parseRules(run('ip route'), 'routes');
  for (let i = 0; i < 10; i++) {
    const { dst } = randomPacket(random, 4);
    const kernel = /dev (\S+)/.exec(run(`ip route get ${dst} 2>&1 || true`))?.[1] ?? 'none';
    const { action } = query(rules, `dst=${dst}`).outcomes[0]!;
    check(
      (/eth\d/.exec(action)?.[0] ?? 'none') === kernel,
      `the route to ${dst}`,
      `kernel: ${kernel}; ours: ${action}`,
    );
  }
}

// The two ends of one virtual cable: nothing that is sent can leave the namespace.
run('ip link add eth0 type veth peer name eth1 && ip link set lo up && ip link set eth0 up && ip link set eth1 up');
for (let round = 0; round < rounds; round++) {
  const flows = randomFlows(random);
  const parsed = run('file=$(mktemp); cat > "$file"; ovs-ofctl -O OpenFlow13 parse-flows "$file"; rm "$file"', flows);
  sameRules(
    flows,
    parsed
      .split('\n')
      .flatMap((line) => /: ADD (.*)/.exec(line)?.[1] ?? [])
      .join('\n'),
    'ovs-ofctl parse-flows',
  );
  routesAgree(randomRoutes(random));
}
run(
  'ip route flush table main; for d in eth0 eth1; do for f in 4 6; do ip -$f route append default dev $d; done; done',
);
for (let round = 0; round < rounds; round++) {
  for (const family of [4, 6] as const) kernelAgrees(randomFirewall(random, family), family);
}
console.log(`${tally.passed} passed, ${tally.failed} failed`);
process.exitCode = tally.failed > 0 ? 1 : 0;
