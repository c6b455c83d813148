// What users wait for: every command, and every call of the library, on a small input and on large ones.

import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  banList,
  hostSet,
  kubeProxy,
  manyInterfaces,
  randomMasks,
  repeatedRule,
  ring,
  routeList,
} from './large-inputs.js';

export interface Call {
  readonly name: 'shadowed' | 'query' | 'diff' | 'network' | 'matchesOf' | 'cardinality' | 'children' | 'element';
  readonly files: readonly string[];
  readonly expression?: string;
  /** For the reader and the call alike. */
  readonly options?: Readonly<Record<string, string | number>>;
}

export interface Job {
  readonly feature: string;
  readonly input: string;
  readonly command?: readonly string[];
  readonly call?: Call;
  /** Whether it is also timed in the older version. */
  readonly isCompared?: boolean;
}

function analysis(input: string, name: Call['name'], files: readonly string[], more: Partial<Call> = {}): Job {
  const { expression, options = {} } = more;
  const flags = Object.entries(options).flatMap(([flag, value]) => [`--${flag}`, `${value}`]);
  const command = [name, ...files, ...(expression ? [expression] : []), ...flags];
  return { feature: name, input, command, call: { name, files, ...more } };
}

const compared = (job: Job): Job => ({ ...job, isCompared: true });
const generatedAs = (count: number, what: string): string => `Generated: ${count.toLocaleString('en-GB')} ${what}`;

function harnessJobs(folder: string): Job[] {
  const job = (input: string, line: string): Job => {
    const command = line.split(' ').map((word) => (word === 'OUT' ? join(folder, 'out') : word));
    return { feature: command[0]!, input, command };
  };
  const gate = 'gate --baseline examples/engine-module.mjs --candidate examples/engine-module.mjs';
  return [
    job('Three rules, one run of sweep', 'bench --file examples/three-rules.csv --engine sweep --runs 1 --out OUT'),
    compared(job('RouteViews, one run of sweep', 'bench --dataset berkeley --engine sweep --runs 1 --out OUT')),
    compared(job('No arguments', 'bench --out OUT')),
    job('One set, one run of sweep', 'paper --dataset diekmann/a --engine sweep --runs 1 --out OUT'),
    job('The 24 Diekmann sets, likewise', 'paper --dataset diekmann --engine sweep --runs 1 --out OUT'),
    job('The example trace, one run', 'replay --trace examples/trace --engine prefix-tree --runs 1 --out OUT'),
    job('dna/uscarrier, one run', 'replay --dataset dna/uscarrier --engine prefix-tree --runs 1 --out OUT'),
    job('The example module on three rules', `${gate} --file examples/three-rules.csv`),
    job('The example module on diekmann/e', `${gate} --dataset diekmann/e`),
    ...(
      [
        ['One cell', 'results/count'],
        ["The paper's record", 'results/paper'],
      ] as const
    ).flatMap(([input, results]) => [
      job(input, `compare ${results} ${results}`),
      job(input, `report ${results} --out OUT`),
      job(input, `merge ${results} --out OUT`),
    ]),
    job('All', 'datasets'),
    job('All', 'engines'),
    job('Three rules, as SVG', 'lattice examples/three-rules.csv --svg'),
  ];
}

/** `data` is the data folder. Generated inputs, and what the commands write, go into `folder`. */
export function jobsIn(data: string, folder: string): Job[] {
  const files = readdirSync(data, { recursive: true, encoding: 'utf8' }).sort();
  const real = (pattern: RegExp): string[] =>
    files.filter((file) => pattern.test(file)).map((file) => join(data, file));
  const generated = (name: string, text: string): string[] => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
    return [join(folder, name)];
  };
  const versions = (name: string, text: (version: number) => string): string[] =>
    [0, 1].flatMap((version) => generated(`${name}${version}`, text(version)));
  const bans = versions('bans', (version) => banList(100_000, version));
  const services = versions('kube', (version) => kubeProxy(12_500, version));
  const [someRoutes, manyRoutes] = [60_000, 600_000].map((count) => generated(`routes${count}`, routeList(count, 4)));
  // A table that gives each prefix's origin has a different last column for every twelve routes.
  const withOrigins = (count: number): Job => ({
    ...analysis(
      `${generatedAs(count, 'routes')} with ${(count / 12).toLocaleString('en-GB')} next hops, "any"`,
      'query',
      generated(`origins${count}`, routeList(count, count / 12)),
      { expression: 'any' },
    ),
    call: undefined,
  });
  const azure = real(/network\.tf$/);
  const examples = ['examples/firewall.rules', 'examples/firewall-new.rules'];
  const ssh = { expression: 'tcp and dport=22', options: { chain: 'INPUT' } };
  const routers = Array.from(ring(500), ([name, text]) => generated(`ring/${name}`, text))[0]!;
  const reading = (name: Call['name']): Job => ({
    feature: 'lattice',
    input: `Azure, each PEC's ${name}`,
    call: { name, files: azure, options: { layout: 'azure' } },
    isCompared: true,
  });
  return [
    ...harnessJobs(folder),
    ...(['cardinality', 'children', 'element'] as const).map(reading),
    { feature: 'matchesOf', input: generatedAs(600_000, 'routes'), call: { name: 'matchesOf', files: manyRoutes! } },
    analysis('The example', 'shadowed', examples.slice(0, 1)),
    compared(analysis('RouteViews', 'shadowed', real(/ipasn6_20151101\.dat\.gz$/), { options: { family: 4 } })),
    analysis(generatedAs(600_000, 'routes'), 'shadowed', manyRoutes!),
    analysis(generatedAs(300, 'random masks'), 'shadowed', generated('masks', randomMasks(300))),
    analysis(generatedAs(100_000, 'bans'), 'shadowed', bans.slice(0, 1)),
    analysis(generatedAs(100_000, 'rules of kube-proxy'), 'shadowed', services.slice(0, 1)),
    analysis(generatedAs(20_000, 'copies of one rule'), 'shadowed', generated('repeated', repeatedRule(20_000))),
    analysis('The example', 'query', examples.slice(0, 1), ssh),
    analysis(generatedAs(100_000, 'hosts in a set of nftables'), 'query', generated('set', hostSet(100_000)), ssh),
    compared(analysis(generatedAs(60_000, 'routes, "any"'), 'query', someRoutes!, { expression: 'any' })),
    compared(analysis(generatedAs(600_000, 'routes, "any"'), 'query', manyRoutes!, { expression: 'any' })),
    ...[60_000, 600_000].map(withOrigins),
    analysis('The example', 'diff', examples),
    analysis('The two 2016 Diekmann dumps', 'diff', real(/iptables-save-2016-0[36]/)),
    analysis(generatedAs(100_000, 'bans'), 'diff', bans),
    analysis(generatedAs(100_000, 'rules of kube-proxy'), 'diff', services),
    analysis(
      generatedAs(5000, 'interfaces'),
      'diff',
      versions('interfaces', (version) => manyInterfaces(5000, version)),
    ),
    analysis('The example', 'network', ['examples/network/campus.net']),
    analysis('Azure, from the Internet', 'network', azure, { options: { from: '1500000' } }),
    analysis('Stanford', 'network', [dirname(real(/tf_stanford_backbone.topology\.tf$/)[0]!)]),
    analysis(generatedAs(500, 'routers in a ring'), 'network', routers),
  ];
}
