// Holds sweep to the published or cross-checked counts on every dataset whose data is in the data folder.

import { CATALOGUE } from '../datasets/catalogue/catalogue.js';
import { DataStore } from '../datasets/catalogue/store.js';
import { UNLIMITED } from '../engines/engine.js';
import { Sweep } from '../engines/sweep/index.js';
import { loadDataset } from './load-dataset.js';

const store = new DataStore({ offline: true });
const present = CATALOGUE.filter(
  ({ counts, real }) => (counts || real?.provenance === 'paper') && real?.files.every((file) => store.has(file)),
);
let wrong = 0;
for (const { id, paper, counts = paper } of present) {
  const sweep = new Sweep((await loadDataset(id, store)).matches, UNLIMITED);
  sweep.checkEmptiness();
  const { pecs, emptyPecs } = sweep.counts();
  if (pecs === counts!.pecs && emptyPecs === counts!.emptyPecs) continue;
  console.error(`${id}: ${pecs} PECs and ${emptyPecs} empty differ from the known counts`);
  wrong++;
}
console.log(`sweep gives the known counts on ${present.length - wrong} of ${present.length} datasets.`);
process.exitCode = wrong > 0 || present.length === 0 ? 1 : 0;
