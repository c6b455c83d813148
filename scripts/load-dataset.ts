import { selectDatasets } from '../datasets/catalogue/catalogue.js';
import { resolveDatasets } from '../datasets/catalogue/load.js';
import type { Provenance } from '../datasets/catalogue/provenance.js';
import { DataStore } from '../datasets/catalogue/store.js';
import type { Workload } from '../rules/model/workload.js';

/** One dataset's matches, real if they can be had and otherwise generated. */
export async function loadDataset(
  selector: string,
  store = new DataStore(),
): Promise<Workload & { id: string; provenance: Provenance }> {
  const [input] = await resolveDatasets(selectDatasets([selector]), store, { warn: console.error });
  if (!input || !('load' in input)) throw new Error(`${selector} is unavailable`);
  return { id: input.id, provenance: input.provenance, ...(await input.load()) };
}
