import { network } from '../../analysis/network/index.js';
import { query } from '../../analysis/query/index.js';
import type { AnalysisOptions } from '../../analysis/sets/choose-sets.js';
import { shadowed } from '../../analysis/shadowed/index.js';
import { findDataset } from '../../datasets/catalogue/catalogue.js';
import type { DataStore } from '../../datasets/catalogue/store.js';
import { REANNZ_PREFIXES, reannzFlows } from '../../datasets/generators/reannz.js';
import { Random } from '../../engines/shared/elements/random.js';
import { parseDevice, readDevice } from '../../rules/formats/read.js';
import type { Device } from '../../rules/model/device.js';
import type { Finding } from '../record/schema.js';

type Ask = (options: AnalysisOptions) => string;

const ROUTERS = ['soza', 'sozb', 'yoza', 'yozb'];
const EXAMPLE = "the paper's example";
const YOZB_PARTS = ['160/28', '176/28', '128/27', '192/27', '224/27', '0/25'];
const YOZB_SUBNET = 'dst=171.64.79.0/24';

const rulesFrom = (lines: readonly string[]): Device => parseDevice(lines.join('\n'), 'example');

function finding(question: string, data: string, ask: Ask): Finding {
  return { question, data, exact: ask({ engine: 'sharp-pec' }), ddnf: ask({ engine: 'ddnf' }) };
}

function askShadowed(ruleSet: Device, named: boolean): Ask {
  return (options) => {
    const found = shadowed(ruleSet, options).shadowed;
    const unions = found.filter(({ kind }) => kind === 'union').map(({ id }) => id);
    return `${found.length - unions.length} by one rule, ${unions.length} by a union${named && unions.length > 0 ? ` (${unions.join(', ')})` : ''}`;
  };
}

function askQuery(ruleSet: Device, expression: string, expect: string): Ask {
  return (options) => {
    const others = query(ruleSet, expression, { ...options, expect }).outcomes.filter(({ expected }) => !expected);
    return others.length === 0 ? 'yes' : `no: some meet ${others.map(({ action }) => action).join(', ')}`;
  };
}

function examples(): Finding[] {
  const yozb = rulesFrom([...YOZB_PARTS.map((part) => `171.64.79.${part} yoza`), '171.64.79.0/24 drop']);
  const router = rulesFrom([
    'priority=5,icmp,actions=controller',
    'priority=4,ip,nw_dst=210.4.214.0/24,actions=output:1',
    'priority=3,ip,nw_dst=210.4.215.0/24,actions=output:1',
    'priority=2,ip,nw_dst=210.4.214.0/23,actions=output:2',
    'priority=1,actions=drop',
  ]);
  const topology = {
    devices: {
      v1: rulesFrom(['10.57.0.0/18 v2']),
      v2: rulesFrom(['10.57.0.0/19 drop', '10.57.32.0/19 drop', '10.57.0.0/18 v1']),
    },
    links: [
      { from: 'v1', port: 'v2', to: 'v2' },
      { from: 'v2', port: 'v1', to: 'v1' },
    ],
  };
  const generated = parseDevice(reannzFlows(new Random(1), 1), 'generated');
  return [
    finding('Does yozb send all of 171.64.79.0/24 to yoza?', EXAMPLE, askQuery(yozb, YOZB_SUBNET, 'yoza')),
    finding(
      'Do all non-ICMP packets to 210.4.214.0/23 go to port 1?',
      EXAMPLE,
      askQuery(router, 'dst=210.4.214.0/23 and not proto=icmp', 'output:1'),
    ),
    finding('Is there a loop between the two routers?', EXAMPLE, (options) =>
      network(topology, options).loops.length > 0 ? 'yes' : 'no',
    ),
    finding(
      `Shadowed rules in a REANNZ-like table of ${REANNZ_PREFIXES} routes`,
      'synthetic',
      askShadowed(generated, false),
    ),
  ];
}

const datasetOf = (router: string): string => `stanford-full/${router}`;
const questionOn = (router: string): string => `Shadowed rules in ${router}`;

/** Each router takes seconds, so a run is asked only about those among its datasets. */
const routersAmong = (datasets: readonly string[]): string[] =>
  ROUTERS.filter((router) => datasets.includes(datasetOf(router)));

/** Whether the findings are those of a run on these datasets. A resumed run may have gained some. */
export function isCaseStudyOf(datasets: readonly string[], findings: readonly Finding[]): boolean {
  const isAnswered = (router: string): boolean => findings.some(({ question }) => question === questionOn(router));
  return findings.length > 0 && routersAmong(datasets).every(isAnswered);
}

/** The paper's case study, answered with and without knowledge of the empty PECs. It downloads nothing. */
export async function caseStudy(store: DataStore, datasets: readonly string[]): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const router of routersAmong(datasets)) {
    const { files, options } = findDataset(datasetOf(router))!.real!;
    const question = questionOn(router);
    if (store.verify(files[0]!) !== 'ok') {
      findings.push({ question, data: 'unavailable', exact: null, ddnf: null });
      continue;
    }
    const ruleSet = await readDevice(store.path(files[0]!), options);
    findings.push(finding(question, 'paper', askShadowed(ruleSet, true)));
    if (router !== 'yozb') continue;
    const forwarding = ruleSet.tables.reduce((a, b) => (b.name < a.name ? b : a)).name;
    findings.push(
      finding('Does yozb drop any packet to 171.64.79.0/24?', 'paper', (engine) => {
        const { outcomes } = query(ruleSet, YOZB_SUBNET, { ...engine, chain: forwarding });
        return outcomes.some(({ action }) => action === 'drop') ? 'yes' : 'no';
      }),
    );
  }
  return [...findings, ...examples()];
}
