import picomatch from 'picomatch';
import type { Census } from '../../engines/replayer.js';
import { Random } from '../../engines/shared/elements/random.js';
import type { UpdateTrace } from '../../engines/shared/replay/trace.js';
import { readTrace } from '../../rules/formats/traces/index.js';
import { unknownName } from '../../rules/model/nearest.js';
import type { TraceGenerator } from '../generators/trace.js';
import { traceGenerator } from '../generators/trace.js';
import { withScale } from './catalogue.js';
import type { ResolveOptions, Settled } from './load.js';
import { resolveSources } from './load.js';
import type { DataStore } from './store.js';
import { TRACE_ORIGINS } from './trace-pins.js';

export interface Reference extends Partial<Census> {
  readonly updates: number;
}

export interface TraceDataset {
  readonly id: string;
  readonly family: string;
  readonly real?: { readonly provenance: 'substitute'; readonly folder: string; readonly files: readonly string[] };
  readonly generator: { readonly generate: TraceGenerator; readonly scale: number };
  /** From independent scripts, most of them confirmed by APKeep's own program. */
  readonly references?: readonly Reference[];
  /** Microseconds an update for APKeep's Java, warm, on a machine like the one of our recorded run. */
  readonly javaMicros?: { readonly mean: number; readonly median: number; readonly p99: number };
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
const at = (updates: number, classes: number, loopingAddresses?: number): Reference => ({
  updates,
  classes,
  loopingAddresses,
});

export const TRACES: readonly TraceDataset[] = [
  {
    id: 'apkeep/stanford',
    family: 'apkeep',
    real: realIn(`${APKEEP}/stanford`),
    generator: { generate: ACLS, scale: 0.15 },
    references: [at(4526, 494, 1134)],
    javaMicros: { mean: 124, median: 48, p99: 1120 },
  },
  {
    id: 'apkeep/stanford-noacl',
    family: 'apkeep',
    real: realIn(`${APKEEP}/stanford-noacl`),
    generator: { generate: ROUTES, scale: 0.125 },
    references: [at(2000, 532, 0), at(3000, 634, 362), at(3840, 494, 1134), at(6000, 449, 0), at(7680, 1, 0)],
  },
  {
    id: 'tulkun/i2',
    family: 'tulkun',
    real: realIn(`${TULKUN}/i2`),
    generator: { generate: ROUTES, scale: 1.35 },
    references: [at(70_413, 1668), at(83_392, 3136, 10_575_973)],
    javaMicros: { mean: 116, median: 63, p99: 493 },
  },
  {
    id: 'tulkun/airtel2-1',
    family: 'tulkun',
    real: realIn(`${TULKUN}/Airtel2-1`),
    generator: { generate: ROUTES, scale: 0.8 },
    references: [at(34_590, 1213), at(47_659, 1401, 0)],
    javaMicros: { mean: 48, median: 21, p99: 286 },
  },
];

/** Always generated, and not part of `all`. */
export const SYNTHETIC_TRACES: readonly TraceDataset[] = [
  { id: 'synthetic/updates', family: 'synthetic', generator: { generate: ROUTES, scale: 1 } },
  { id: 'synthetic/acl-updates', family: 'synthetic', generator: { generate: ACLS, scale: 1 } },
];

export function findTrace(id: string): TraceDataset | undefined {
  return TRACES.find((trace) => trace.id === id);
}

/** The entry whose figures apply to a replay. A generated stand-in has the same id, and none of them. */
export function findRealTrace(id: string, provenance: TraceInput['provenance']): TraceDataset | undefined {
  return provenance === 'substitute' ? findTrace(id) : undefined;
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
