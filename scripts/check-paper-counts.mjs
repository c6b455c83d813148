// Holds sweep to the published counts on every row whose data is in the data folder.
import { CATALOGUE } from '../dist/datasets/catalogue/catalogue.js';
import { resolveDatasets } from '../dist/datasets/catalogue/load.js';
import { DataStore } from '../dist/datasets/catalogue/store.js';
import { UNLIMITED } from '../dist/engines/engine.js';
import { Sweep } from '../dist/engines/sweep/index.js';

const store = new DataStore({ offline: true });
const present = CATALOGUE.filter(
  ({ paper, real }) => paper && real?.provenance === 'paper' && real.files.every((file) => store.has(file)),
);
let wrong = 0;
for (const [i, input] of (
  await resolveDatasets(present, store, { requireReal: true, warn: console.error })
).entries()) {
  const sweep = new Sweep((await input.load()).matches, UNLIMITED);
  sweep.checkEmptiness();
  const { pecs, emptyPecs } = sweep.counts();
  if (pecs === present[i].paper.pecs && emptyPecs === present[i].paper.emptyPecs) continue;
  console.error(`${input.id}: ${pecs} PECs and ${emptyPecs} empty differ from the paper's`);
  wrong++;
}
console.log(`sweep gives the published counts on ${present.length - wrong} of ${present.length} datasets.`);
process.exitCode = wrong > 0 || present.length === 0 ? 1 : 0;
