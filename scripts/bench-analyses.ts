// Times the analyses as whole commands, on the paper's data and on generated firewalls, and writes results/analyses.json.
// It needs the data folder, and GNU time for the peak memory.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { banList, kubeProxy, randomMasks } from './large-firewalls.js';

const RUNS = 3;
const data = process.env.PEC_BENCH_DATA;
if (!data) throw new Error('set PEC_BENCH_DATA to the data folder');
const files = readdirSync(data, { recursive: true, encoding: 'utf8' }).sort();
const real = (pattern: RegExp): string[] => files.filter((file) => pattern.test(file)).map((file) => join(data, file));
const folder = mkdtempSync(join(tmpdir(), 'pec-bench-analyses-'));
const generated = (name: string, text: string): string => {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
};
const bans = [0, 1].map((version) => generated(`bans${version}`, banList(100_000, version)));
const services = [0, 1].map((version) => generated(`kube${version}`, kubeProxy(12_500, version)));

const JOBS: readonly (readonly [input: string, targetSeconds: number | null, ...command: string[]])[] = [
  ['RouteViews, 606,138 prefixes', 4, 'shadowed', ...real(/ipasn6_20151101\.dat\.gz$/), '--family', '4'],
  ['The two 2016 Diekmann dumps', 3, 'diff', ...real(/iptables-save-2016-0[36]/)],
  ['Generated: 300 random masks', null, 'shadowed', generated('masks', randomMasks(300))],
  ['Generated: a ban list of 100,000 rules', 4, 'shadowed', bans[0]!],
  ['Generated: a ban list of 100,000 rules', 6, 'diff', ...bans],
  ['Generated: kube-proxy, 100,000 rules', 4, 'shadowed', services[0]!],
  ['Generated: kube-proxy, 100,000 rules', 6, 'diff', ...services],
  ['Azure, from the Internet', 10, 'network', ...real(/network\.tf$/), '--from', '1500000'],
  ['Stanford', 10, 'network', dirname(real(/tf_stanford_backbone.topology\.tf$/)[0]!)],
];

function measure(command: readonly string[]): { seconds: number; peakMemoryMiB: number } {
  const { status, stderr } = spawnSync(
    'time',
    ['-f', '%e %M', process.execPath, 'dist/harness/cli/main.js', ...command],
    {
      encoding: 'utf8',
      stdio: ['ignore', 'ignore', 'pipe'],
    },
  );
  if (status !== 0 && status !== 1) throw new Error(`${command.join(' ')} failed: ${stderr}`);
  const [seconds, kibibytes] = stderr.trim().split('\n').at(-1)!.split(' ').map(Number);
  return { seconds: seconds!, peakMemoryMiB: Math.round(kibibytes! / 1024) };
}

try {
  const rows = JOBS.map(([input, targetSeconds, ...command]) => {
    const samples = Array.from({ length: RUNS }, () => measure(command)).sort((a, b) => a.seconds - b.seconds);
    return { command: command[0], input, targetSeconds, ...samples[RUNS >>> 1] };
  });
  console.table(rows);
  writeFileSync('results/analyses.json', `${JSON.stringify(rows, null, 2)}\n`);
} finally {
  rmSync(folder, { recursive: true });
}
