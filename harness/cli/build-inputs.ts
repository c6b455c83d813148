// The rule sets that the flags name.

import { selectDatasets } from '../../datasets/catalogue/catalogue.js';
import { type Input, resolveDatasets } from '../../datasets/catalogue/load.js';
import { readDevice } from '../../rules/formats/read.js';
import type { Rule } from '../../rules/model/device.js';
import { InputError } from '../../rules/model/input-error.js';
import { contestedParts, routeListOf } from '../../rules/model/route-list.js';
import { engineRulesOf, workloadOf, workloadOfDevice } from '../../rules/model/workload.js';
import { warn } from './output.js';
import { type ReadFlags, readOptions } from './read-flags.js';
import type { DataFlags } from './run-flags.js';
import { openStore } from './store-flags.js';

export type BuildInputFlags = DataFlags & ReadFlags & { readonly file?: string[]; readonly chain?: string };

/** Files are read before anything runs, so that a bad one is reported at once. */
async function fileInput(path: string, flags: BuildInputFlags, taken: readonly string[]): Promise<Input> {
  const device = await readDevice(path, readOptions(flags));
  const { file, notes } = device;
  const ruleSet = routeListOf(device) ? undefined : engineRulesOf(device);
  // In a list, only a prefix that is given twice can have something that is not modelled.
  const parts: Iterable<{ readonly rules: readonly Rule[] }> = ruleSet ? [ruleSet] : contestedParts(device);
  for (const note of notes) warn(note);
  const unmodelled = new Set(
    Array.from(parts, ({ rules }) => rules.flatMap((rule) => rule.unmodelled?.names ?? [])).flat(),
  );
  if (unmodelled.size > 0) warn(`${file}: not modelled, and so not part of the matches: ${[...unmodelled].join(', ')}`);
  const { chain, maxRules } = flags;
  const workload = ruleSet ? workloadOf(ruleSet, chain, maxRules) : workloadOfDevice(device, chain, maxRules);
  return { id: taken.includes(path) ? `./${path}` : file, provenance: 'file', load: async () => workload };
}

export async function buildInputs(flags: BuildInputFlags, byDefault = 'small'): Promise<Input[]> {
  const { file: paths = [] } = flags;
  const forFiles = (['format', 'chain', 'reading', 'family', 'layout', 'priority'] as const).find(
    (flag) => flags[flag] !== undefined,
  );
  if (forFiles && paths.length === 0) throw new InputError(`--${forFiles} applies to --file, and no file is given`);
  const datasets = selectDatasets(flags.dataset ?? (paths.length > 0 ? [] : [byDefault]));
  const ids = datasets.map(({ id }) => id);
  const files: Input[] = [];
  for (const path of new Set(paths)) files.push(await fileInput(path, flags, ids));
  return [...(await resolveDatasets(datasets, openStore(flags), { ...flags, warn })), ...files];
}
