import { Argument, type Command } from 'commander';
import {
  CATALOGUE,
  type Dataset,
  datasetsNamed,
  SYNTHETIC,
  selectDatasets,
} from '../../../datasets/catalogue/catalogue.js';
import type { Catalogued } from '../../../datasets/catalogue/load.js';
import { fetchFiles } from '../../../datasets/catalogue/load.js';
import type { Published } from '../../../datasets/catalogue/paper-figures.js';
import { ORIGINS } from '../../../datasets/catalogue/pins.js';
import type { DataStore, StoreOptions } from '../../../datasets/catalogue/store.js';
import type { TraceDataset } from '../../../datasets/catalogue/traces.js';
import { SYNTHETIC_TRACES, selectTraces, TRACES, tracesNamed } from '../../../datasets/catalogue/traces.js';
import { MISSING } from '../../report/counts.js';
import { formatPublished } from '../../report/numbers.js';
import { toTerminal } from '../../report/render-terminal.js';
import { list } from '../options.js';
import { EXIT_BAD_INPUT, exitWithFindingIf, print, printJson, printLines, warn } from '../output.js';
import { openStore, withStoreFlags } from '../store-flags.js';

type DatasetFlags = StoreOptions & { readonly dataset?: string[]; readonly json?: boolean };

interface Listed extends Pick<Catalogued, 'id' | 'family'> {
  readonly provenance: string;
  readonly state: string;
  readonly paperPecs: Published;
  readonly files: readonly string[];
}

function stateOf({ real, generator }: Catalogued, store: DataStore, verify: boolean): string {
  if (!real) return generator ? 'generated' : 'unavailable';
  if (verify && real.files.some((file) => store.verify(file) === 'corrupt')) return 'corrupt';
  return !real.files.every((file) => store.has(file)) ? 'missing' : verify ? 'verified' : 'present';
}

async function fetchAll(chosen: readonly Catalogued[], store: DataStore): Promise<void> {
  for (const file of new Set(chosen.flatMap(({ real }) => real?.files ?? []))) {
    const problem = await fetchFiles([file], store, true);
    if (problem === undefined) continue;
    warn(problem);
    process.exitCode = EXIT_BAD_INPUT;
  }
}

/** A name may be that of rule sets, of traces, or like `all` of both. */
function choose(selectors: readonly string[], withGenerated: boolean): { ruleSets: Dataset[]; traces: TraceDataset[] } {
  if (selectors.length === 0) {
    return withGenerated
      ? { ruleSets: [...CATALOGUE, ...SYNTHETIC], traces: [...TRACES, ...SYNTHETIC_TRACES] }
      : { ruleSets: [...CATALOGUE], traces: [...TRACES] };
  }
  const ofTraces = selectors.filter((name) => tracesNamed(name.toLowerCase()).length > 0);
  const ofRuleSets = selectors.filter(
    (name) => !ofTraces.includes(name) || datasetsNamed(name.toLowerCase()).length > 0,
  );
  return { ruleSets: selectDatasets(ofRuleSets), traces: selectTraces(ofTraces) };
}

async function datasets(action: string, names: string[], flags: DatasetFlags): Promise<void> {
  const chosen = choose([...names.flatMap((name) => list(name)), ...(flags.dataset ?? [])], action === 'list');
  const store = openStore(flags);
  if (action === 'fetch') await fetchAll([...chosen.ruleSets, ...chosen.traces], store);
  const describe = (dataset: Catalogued & Pick<Dataset, 'paper'>): Listed => ({
    id: dataset.id,
    family: dataset.family,
    provenance: dataset.real?.provenance ?? (dataset.generator ? 'synthetic' : 'paper'),
    state: stateOf(dataset, store, action !== 'list'),
    paperPecs: dataset.paper?.pecs ?? null,
    files: dataset.real?.files ?? [],
  });
  const [ruleSets, traces] = [chosen.ruleSets.map(describe), chosen.traces.map(describe)];
  const rows = [...ruleSets, ...traces];
  if (action === 'verify') exitWithFindingIf(rows.some(({ state }) => state === 'corrupt'));
  const sources = ORIGINS.filter(({ repository }) =>
    rows.some(({ files }) => files[0]?.startsWith(`${repository}/`)),
  ).map(({ repository, commit, licence, credit }) => ({ repository, commit, licence, credit }));
  if (flags.json) return printJson({ folder: store.folder, datasets: ruleSets, traces, sources });
  const cells = [
    ...ruleSets.map(({ id, provenance, state, paperPecs }) => [id, provenance, state, formatPublished(paperPecs)]),
    ...traces.map(({ id, provenance, state }) => [
      id,
      provenance === 'synthetic' ? 'synthetic trace' : 'trace',
      state,
      MISSING,
    ]),
  ];
  print(
    toTerminal({
      id: 'datasets',
      title: `Data folder: ${store.folder}`,
      caption: '',
      columns: ['Dataset', 'Data', 'State', 'PECs in the paper'],
      rows: cells,
    }),
  );
  printLines([
    '',
    ...sources.map(({ repository, credit, licence }) => `${repository}: ${credit}. Licence: ${licence}.`),
  ]);
}

export function add(program: Command): void {
  withStoreFlags(program.command('datasets'))
    .description('list, download or verify the datasets')
    .addArgument(new Argument('[action]').choices(['list', 'fetch', 'verify']).default('list'))
    .argument('[datasets...]', 'ids, families or globs (default: all)')
    .option('--dataset <ids>', 'the same, as a flag', list)
    .option('--json', 'print JSON')
    .action(datasets);
}
