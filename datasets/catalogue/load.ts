import { MatchSet } from '../../engines/shared/elements/match-set.js';
import { Random } from '../../engines/shared/elements/random.js';
import { WILDCARD } from '../../engines/shared/elements/ternary.js';
import type { Layout, Match } from '../../engines/shared/elements/types.js';
import { readDevice } from '../../rules/formats/read.js';
import { InputError } from '../../rules/model/input-error.js';
import { engineRulesOf, flatMatches, type Workload, workloadOfDevice } from '../../rules/model/workload.js';
import { CATALOGUE, type Dataset, type RealData } from './catalogue.js';
import { fetchCommand } from './fetch-command.js';
import type { Provenance } from './provenance.js';
import { Unavailable } from './server.js';
import type { DataStore } from './store.js';

/** A dataset whose source is settled: it can be loaded, or there is a reason why not. */
export type Settled<Data> = { readonly id: string; readonly provenance: Provenance } & (
  | { readonly load: () => Promise<Data> }
  | { readonly unavailable: string }
);

export type Input = Settled<Workload>;

/** What rule sets and traces have in common. */
export interface Catalogued {
  readonly id: string;
  readonly family: string;
  readonly real?: Pick<RealData, 'provenance' | 'files'>;
  readonly generator?: object;
}

export interface ResolveOptions {
  readonly requireReal?: boolean;
  readonly seed?: number;
  readonly scale?: number;
  readonly warn: (message: string) => void;
}

function withWildcard(layout: Layout, matches: Iterable<Match>, name: string | undefined): MatchSet {
  const f = layout.findIndex((field) => field.name === name);
  return MatchSet.from(layout, f < 0 ? matches : Array.from(matches, (match) => match.with(f, WILDCARD)));
}

async function loadReal({ files, options, chain, wildcardField }: RealData, store: DataStore): Promise<Workload> {
  const devices = await Promise.all(files.map((file) => readDevice(store.path(file), options)));
  if (devices.length === 1 && !wildcardField) return workloadOfDevice(devices[0]!, chain);
  const ruleSets = devices.map(engineRulesOf);
  const flat = ruleSets.flatMap((ruleSet) => flatMatches(ruleSet, chain));
  return { rules: flat.length, matches: withWildcard(ruleSets[0]!.layout, flat, wildcardField) };
}

async function generate({ generator, real }: Dataset, { seed = 1, scale = 1 }: ResolveOptions): Promise<Workload> {
  const { rules, matches } = generator!.generate(new Random(seed), generator!.scale * scale);
  return { rules, matches: real?.wildcardField ? withWildcard(matches.layout, matches, real.wildcardField) : matches };
}

/** Why the files cannot be had, if so. */
export async function fetchFiles(
  files: readonly string[],
  store: DataStore,
  repair = false,
): Promise<string | undefined> {
  try {
    for (const file of files) await store.ensure(file, repair);
    return undefined;
  } catch (error) {
    if (error instanceof Unavailable) return error.message;
    throw error;
  }
}

/** Fetches what is missing. A family with no real data at all is generated; a gap in one that has some is left a gap. */
export async function resolveSources<T extends Catalogued, Data>(
  datasets: readonly T[],
  catalogue: readonly T[],
  store: DataStore,
  options: ResolveOptions,
  load: Record<'real' | 'generated', (dataset: T) => Promise<Data>>,
): Promise<Settled<Data>[]> {
  const problems = new Map<T, string | undefined>();
  for (const dataset of datasets) problems.set(dataset, await fetchFiles(dataset.real?.files ?? [], store));
  const announced = new Set<string>();
  return datasets.map((dataset): Settled<Data> => {
    const { id, family, real, generator } = dataset;
    const problem = problems.get(dataset);
    if (real && !problem) return { id, provenance: real.provenance, load: () => load.real(dataset) };
    const generated = { id, provenance: 'synthetic', load: () => load.generated(dataset) } as const;
    if (family === 'synthetic') return generated;
    const reason = problem ?? (generator ? 'no public copy is known' : "the paper's file is not identified");
    const remedy = real
      ? ` To get it, run \`${fetchCommand(family)}\` online, or name a folder that has it with --data-dir.`
      : '';
    if (options.requireReal) throw new InputError(`no real data for ${id}: ${reason}.${remedy}`);
    const familyIsPresent = catalogue.some(
      (other) => other.family === family && other.real?.files.some((file) => store.has(file)),
    );
    const standsIn = generator !== undefined && !familyIsPresent;
    if (!announced.has(family)) {
      options.warn(
        standsIn
          ? `No real data for ${family}: ${reason}.${remedy} Running generated data, marked synthetic.`
          : `${id} is unavailable: ${reason}.${remedy}`,
      );
    }
    announced.add(family);
    return standsIn ? generated : { id, provenance: real?.provenance ?? 'paper', unavailable: reason };
  });
}

export function resolveDatasets(
  datasets: readonly Dataset[],
  store: DataStore,
  options: ResolveOptions,
): Promise<Input[]> {
  return resolveSources(datasets, CATALOGUE, store, options, {
    real: ({ real }) => loadReal(real!, store),
    generated: (dataset) => generate(dataset, options),
  });
}
