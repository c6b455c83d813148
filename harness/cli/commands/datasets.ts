import { Argument, type Command } from 'commander';
import { CATALOGUE, type Dataset, SYNTHETIC, selectDatasets } from '../../../datasets/catalogue/catalogue.js';
import { fetchFiles } from '../../../datasets/catalogue/load.js';
import { ORIGINS } from '../../../datasets/catalogue/pins.js';
import type { DataStore, StoreOptions } from '../../../datasets/catalogue/store.js';
import { formatPublished } from '../../report/numbers.js';
import { toTerminal } from '../../report/render-terminal.js';
import { list } from '../options.js';
import { EXIT_BAD_INPUT, exitWithFindingIf, print, printJson, printLines, warn } from '../output.js';
import { openStore, withStoreFlags } from '../store-flags.js';

type DatasetFlags = StoreOptions & { readonly dataset?: string[]; readonly json?: boolean };

function stateOf({ real, generator }: Dataset, store: DataStore, verify: boolean): string {
  if (!real) return generator ? 'generated' : 'unavailable';
  if (verify && real.files.some((file) => store.verify(file) === 'corrupt')) return 'corrupt';
  return !real.files.every((file) => store.has(file)) ? 'missing' : verify ? 'verified' : 'present';
}

async function fetchAll(chosen: readonly Dataset[], store: DataStore): Promise<void> {
  for (const file of new Set(chosen.flatMap(({ real }) => real?.files ?? []))) {
    const problem = await fetchFiles([file], store, true);
    if (problem === undefined) continue;
    warn(problem);
    process.exitCode = EXIT_BAD_INPUT;
  }
}

async function datasets(action: string, names: string[], flags: DatasetFlags): Promise<void> {
  const selectors = [...names.flatMap((name) => list(name)), ...(flags.dataset ?? [])];
  const chosen =
    selectors.length > 0 ? selectDatasets(selectors) : [...CATALOGUE, ...(action === 'list' ? SYNTHETIC : [])];
  const store = openStore(flags);
  if (action === 'fetch') await fetchAll(chosen, store);
  const rows = chosen.map((dataset) => ({
    id: dataset.id,
    family: dataset.family,
    provenance: dataset.real?.provenance ?? (dataset.generator ? 'synthetic' : 'paper'),
    state: stateOf(dataset, store, action !== 'list'),
    paperPecs: dataset.paper?.pecs ?? null,
    files: dataset.real?.files ?? [],
  }));
  if (action === 'verify') exitWithFindingIf(rows.some(({ state }) => state === 'corrupt'));
  const sources = ORIGINS.filter(({ repository }) =>
    rows.some(({ files }) => files[0]?.startsWith(`${repository}/`)),
  ).map(({ repository, commit, licence, credit }) => ({ repository, commit, licence, credit }));
  if (flags.json) return printJson({ folder: store.folder, datasets: rows, sources });
  const cells = rows.map(({ id, provenance, state, paperPecs }) => [id, provenance, state, formatPublished(paperPecs)]);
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
