// Holds sweep to the published counts on every row whose data is in the data folder.

import { CATALOGUE } from '../datasets/catalogue/catalogue.js';
import { DataStore } from '../datasets/catalogue/store.js';
import { UNLIMITED } from '../engines/engine.js';
import { Sweep } from '../engines/sweep/index.js';
import { loadDataset } from './load-dataset.js';

const store = new DataStore({ offline: true });
const present = CATALOGUE.filter(
  ({ paper, real }) => paper && real?.provenance === 'paper' && real.files.every((file) => store.has(file)),
);
let wrong = 0;
for (const { id, paper } of present) {
  const sweep = new Sweep((await loadDataset(id, store)).matches, UNLIMITED);
  sweep.checkEmptiness();
  const { pecs, emptyPecs } = sweep.counts();
  if (pecs === paper!.pecs && emptyPecs === paper!.emptyPecs) continue;
  console.error(`${id}: ${pecs} PECs and ${emptyPecs} empty differ from the paper's`);
  wrong++;
}
console.log(`sweep gives the published counts on ${present.length - wrong} of ${present.length} datasets.`);
process.exitCode = wrong > 0 || present.length === 0 ? 1 : 0;
