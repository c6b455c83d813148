import picomatch from 'picomatch';
import type { ReadOptions } from '../../rules/formats/read.js';
import { InputError, quoted } from '../../rules/model/input-error.js';
import { unknownName } from '../../rules/model/nearest.js';
import { azure } from '../generators/azure.js';
import { diekmann } from '../generators/diekmann.js';
import type { Generator } from '../generators/generator.js';
import { REANNZ_PREFIXES, reannz } from '../generators/reannz.js';
import { routeGenerator } from '../generators/routes.js';
import { stanford } from '../generators/stanford.js';
import { arbitraryMasks, weakSpot } from '../generators/stress.js';
import { DIEKMANN_FILES } from './diekmann-files.js';
import { PAPER_FIGURES, type PaperFigures, VERIFLOW_COMPARISON } from './paper-figures.js';

export interface RealData {
  readonly provenance: 'paper' | 'substitute';
  /** As `owner/repository/path`. */
  readonly files: readonly string[];
  readonly options: ReadOptions;
  readonly chain?: string;
  readonly wildcardField?: string;
}

export interface Dataset {
  readonly id: string;
  readonly family: string;
  readonly paperName?: string;
  readonly paper?: PaperFigures;
  /** For a dataset that is not the paper's: what two of our engines agree on. */
  readonly counts?: { readonly pecs: number; readonly emptyPecs: number };
  readonly real?: RealData;
  /** Stands in where real data cannot be had, at the scale that gives about this row's number of rules. */
  readonly generator?: { readonly generate: Generator; readonly scale: number };
}

export const NO_FLAGS = 'stanford-full/no-flags';

const HASSEL = 'oceanly020/hassel-public/hsa-python/examples/stanford';
const ROUTERS = ['bbr', 'boz', 'coz', 'goz', 'poz', 'roz', 'soz', 'yoz'].flatMap((zone) => [`${zone}a`, `${zone}b`]);

const GENERATORS: Readonly<Record<string, readonly [generate: Generator, rulesAtScaleOne: number]>> = {
  azure: [azure, 2942],
  berkeley: [routeGenerator(584_944, false), 584_944],
  'stanford-ip': [routeGenerator(197_827, true), 197_828],
  'stanford-full': [stanford, 2732],
  diekmann: [diekmann, 6004],
  'reannz-ip': [routeGenerator(REANNZ_PREFIXES, false), 1159],
  'reannz-full': [reannz, 1170],
  'weak-spot': [weakSpot, 40],
  masks: [arbitraryMasks, 1000],
};

const CLASSBENCH = [
  ['acl1_1k', 1057, 0],
  ['ipc1_1k', 7293, 1],
  ['fw1_1k', 27_400, 630],
  ['acl2_10k', 9_885_191, 42_765],
  ['acl4_10k', 223_951, 1731],
  ['fw1_10k', 4_599_161, 54_080],
  ['fw2_10k', 5_536_780, 8470],
  ['ipc2_10k', 3_006_552, 0],
] as const;

function realData(group: string, member: string): RealData | undefined {
  const routers = member === 'all' ? ROUTERS : [member];
  const paper = (files: string[], options: ReadOptions, chain?: string): RealData => ({
    provenance: 'paper',
    files,
    options,
    chain,
  });
  switch (group) {
    case 'azure':
      return paper(['cllorenz/fave-project/fave/bench/wl_cloud/cloud-tf/network.tf'], {
        format: 'hassel',
        layout: 'azure',
      });
    case 'berkeley':
      return {
        provenance: 'substitute',
        files: ['hadiasghari/pyasn/data/ipasn6_20151101.dat.gz'],
        options: { format: 'prefixes', family: 4 },
      };
    case 'stanford-ip':
      return paper(
        routers.map((router) => `${HASSEL}/Stanford_backbone/${router}_rtr_route.txt`),
        { format: 'cef' },
      );
    case 'stanford-full':
      return paper(
        routers.map((router) => `${HASSEL}/tf_stanford_backbone/${router}_rtr.tf`),
        { format: 'hassel', layout: 'stanford' },
      );
    case 'diekmann': {
      const [path, chain] = DIEKMANN_FILES[member] ?? [];
      return path
        ? paper([`diekmann/net-network/${path}`], { format: 'iptables', reading: 'paper' }, chain)
        : undefined;
    }
    default:
      return undefined;
  }
}

function paperRow([paperName, paper]: [string, PaperFigures]): Dataset {
  const id = paperName.toLowerCase().replace(/^(azure|berkeley)-..$/, '$1');
  const [group, member = ''] = id.split('/') as [string, string?];
  const real = realData(group, member);
  const family = group.startsWith('reannz') ? 'reannz' : group;
  const [generate, rules] = GENERATORS[group]!;
  const generator = real || family === 'reannz' ? { generate, scale: Number(paper.insertions) / rules } : undefined;
  return { id, family, paperName, paper, real, generator };
}

/** The paper's 62 rows, the Veriflow comparison and the ClassBench sets. */
export const CATALOGUE: readonly Dataset[] = [
  ...Array.from(PAPER_FIGURES, paperRow),
  {
    id: NO_FLAGS,
    family: 'stanford-full',
    paper: VERIFLOW_COMPARISON,
    real: { ...realData('stanford-full', 'all')!, wildcardField: 'flags' },
    generator: { generate: stanford, scale: 1 },
  },
  ...CLASSBENCH.map(
    ([name, pecs, emptyPecs]): Dataset => ({
      id: `classbench/${name}`,
      family: 'classbench',
      counts: { pecs, emptyPecs },
      real: {
        provenance: 'substitute',
        files: [`neurocuts/neurocuts/classbench/${name}`],
        options: { format: 'classbench' },
      },
    }),
  ),
];

/** Always generated, and not part of `all`. `synthetic/azure@10` is ten times the size. */
export const SYNTHETIC: readonly Dataset[] = Object.entries(GENERATORS).map(([name, [generate]]) => ({
  id: `synthetic/${name}`,
  family: 'synthetic',
  generator: { generate, scale: 1 },
}));

const SMALL_SUITE: readonly string[] = [
  'synthetic/reannz-ip@0.8',
  'synthetic/stanford-full@0.03',
  'synthetic/diekmann@0.012',
];

const LARGEST_SCALE = 100;

export function findDataset(id: string): Dataset | undefined {
  return CATALOGUE.find((dataset) => dataset.id === id);
}

/** For a selector such as `azure@10`: the generated sets of that name, at that scale. */
export function withScale<T extends { readonly id: string; readonly generator?: object }>(
  selector: string,
  named: (name: string) => T[],
): T[] {
  const [name, factor, ...rest] = selector.toLowerCase().split('@') as [string, string];
  const scale = Number(factor);
  if (!(scale > 0 && scale <= LARGEST_SCALE) || rest.length > 0)
    throw new InputError(`the scale in ${quoted(selector)} must be above 0 and at most ${LARGEST_SCALE}`);
  return named(name.startsWith('synthetic') ? name : `synthetic/${name}`).map((dataset) => ({
    ...dataset,
    id: `${dataset.id}@${scale}`,
    generator: { ...dataset.generator, scale },
  }));
}

/** Empty if the name is none of a rule set. */
export function datasetsNamed(name: string): Dataset[] {
  if (name === 'all') return [...CATALOGUE];
  if (name === 'small') return SMALL_SUITE.flatMap(select);
  const isGlob = picomatch(name || '-', { bash: true });
  return (name.startsWith('synthetic') ? SYNTHETIC : CATALOGUE).filter(
    ({ id, family, paperName }) =>
      isGlob(id) || family === name || family.split('-')[0] === name || paperName?.toLowerCase() === name,
  );
}

function select(selector: string): Dataset[] {
  if (selector.includes('@')) return withScale(selector, select);
  const found = datasetsNamed(selector.toLowerCase());
  if (found.length > 0) return found;
  const known = [...CATALOGUE, ...SYNTHETIC].flatMap(({ id, family }) => [family, id]);
  throw unknownName('dataset', selector, [...new Set([...known, 'stanford', 'all', 'small'])]);
}

/** Takes ids, families, globs, `all` and `small`, in any letter case. */
export function selectDatasets(selectors: readonly string[]): Dataset[] {
  return [...new Map(selectors.flatMap(select).map((dataset) => [dataset.id, dataset])).values()];
}
