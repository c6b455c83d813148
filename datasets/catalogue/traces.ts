import picomatch from 'picomatch';
import type { Census, Totals } from '../../engines/replayer.js';
import { Random } from '../../engines/shared/elements/random.js';
import type { UpdateTrace } from '../../engines/shared/replay/trace.js';
import { readTrace } from '../../rules/formats/traces/index.js';
import { unknownName } from '../../rules/model/nearest.js';
import { aclLoop, fatTree, shortFlaps, wideArea } from '../generators/hard-traces.js';
import type { TraceGenerator } from '../generators/trace.js';
import { traceGenerator } from '../generators/trace.js';
import { withScale } from './catalogue.js';
import type { ResolveOptions, Settled } from './load.js';
import { resolveSources } from './load.js';
import type { DataStore } from './store.js';
import { TRACE_ORIGINS } from './trace-pins.js';

export interface Reference extends Partial<Census>, Partial<Pick<Totals, 'blackHoleAddresses'>> {
  readonly updates: number;
}

export interface TraceDataset {
  readonly id: string;
  readonly family: string;
  readonly real?: { readonly provenance: 'substitute'; readonly folder: string; readonly files: readonly string[] };
  readonly generator: { readonly generate: TraceGenerator; readonly scale: number };
  /** From independent scripts, most of them confirmed by APKeep's own program. */
  readonly references?: readonly Reference[];
}

export type TraceInput = Settled<UpdateTrace>;

const ROUTES = traceGenerator(false);
const ACLS = traceGenerator(true);
const APKEEP = 'XJTU-NetVerify/apkeep/networks';
const TULKUN = 'sngroup-xmu/ddpv-pubilc/config';
const PINNED = TRACE_ORIGINS.flatMap(({ repository, hashes }) =>
  Object.keys(hashes).map((path) => `${repository}/${path}`),
);

const realIn = (folder: string): TraceDataset['real'] => ({
  provenance: 'substitute',
  folder,
  files: PINNED.filter((file) => file.startsWith(`${folder}/`)),
});
const at = (updates: number, classes: number, loopingAddresses?: number, blackHoleAddresses?: number): Reference => ({
  updates,
  classes,
  loopingAddresses,
  blackHoleAddresses,
});

export const TRACES: readonly TraceDataset[] = [
  {
    id: 'apkeep/stanford',
    family: 'apkeep',
    real: realIn(`${APKEEP}/stanford`),
    generator: { generate: ACLS, scale: 0.15 },
    references: [at(4526, 494, 1134)],
  },
  {
    id: 'apkeep/stanford-noacl',
    family: 'apkeep',
    real: realIn(`${APKEEP}/stanford-noacl`),
    generator: { generate: ROUTES, scale: 0.125 },
    references: [
      at(2000, 532, 0, 3_707_882_606),
      at(3000, 634, 362, 3_707_480_728),
      at(3840, 494, 1134, 0),
      at(6000, 449, 0, 3_707_932_569),
      at(7680, 1, 0),
    ],
  },
  {
    id: 'tulkun/i2',
    family: 'tulkun',
    real: realIn(`${TULKUN}/i2`),
    generator: { generate: ROUTES, scale: 1.35 },
    references: [at(70_413, 1668), at(83_392, 3136, 10_575_973, 0)],
  },
  {
    id: 'tulkun/airtel2-1',
    family: 'tulkun',
    real: realIn(`${TULKUN}/Airtel2-1`),
    generator: { generate: ROUTES, scale: 0.8 },
    references: [at(34_590, 1213), at(47_659, 1401, 0, 4_996_200)],
  },
];

/** Always generated, and not part of `all`. */
export const SYNTHETIC_TRACES: readonly TraceDataset[] = Object.entries({
  updates: ROUTES,
  'acl-updates': ACLS,
  'default-flap': shortFlaps(0),
  'slash8-flap': shortFlaps(8),
  'wide-area': wideArea,
  'fat-tree': fatTree,
  'acl-loop': aclLoop,
}).map(([name, generate]) => ({ id: `synthetic/${name}`, family: 'synthetic', generator: { generate, scale: 1 } }));

/** The entry whose figures apply to a replay. A generated stand-in has the same id, and none of them. */
export function findRealTrace(id: string, provenance: TraceInput['provenance']): TraceDataset | undefined {
  return provenance === 'substitute' ? TRACES.find((trace) => trace.id === id) : undefined;
}

/** Empty if the name is none of a trace. */
export function tracesNamed(name: string): TraceDataset[] {
  const isGlob = picomatch(name || '-', { bash: true });
  return (name.startsWith('synthetic') ? SYNTHETIC_TRACES : TRACES).filter(
    ({ id, family }) => name === 'all' || family === name || isGlob(id),
  );
}

function select(selector: string): TraceDataset[] {
  if (selector.includes('@')) return withScale(selector, select);
  const name = selector.toLowerCase();
  const found = name === 'small' ? select('synthetic/updates@0.4') : tracesNamed(name);
  if (found.length > 0) return found;
  throw unknownName('trace', selector, [
    ...new Set([...TRACES, ...SYNTHETIC_TRACES].flatMap(({ id, family }) => [family, id])),
    'all',
    'small',
  ]);
}

/** Takes ids, families, globs, `all` and `small`, as for other datasets. */
export function selectTraces(selectors: readonly string[]): TraceDataset[] {
  return [...new Map(selectors.flatMap(select).map((trace) => [trace.id, trace])).values()];
}

export function resolveTraces(
  traces: readonly TraceDataset[],
  store: DataStore,
  options: ResolveOptions,
): Promise<TraceInput[]> {
  const { seed = 1, scale = 1 } = options;
  return resolveSources(traces, TRACES, store, options, {
    real: async ({ real }) => (await readTrace(store.path(real!.folder))).trace,
    generated: async ({ generator }) => generator.generate(new Random(seed), generator.scale * scale),
  });
}
