// How long sharp-pec takes to insert one match into a full lattice, with cardinalities kept up to date:
//   node dist/scripts/insertion-latency.js DATASET... > results/insertion-latency.json
// A seeded sample of the matches is held back, and inserted one at a time after all the others.

import { quantile } from 'simple-statistics';
import { Random } from '../engines/shared/elements/random.js';
import { buildLattice, MatchSet } from '../index.js';
import { loadDataset } from './load-dataset.js';

const HELD_BACK = 200;

const rows = [];
for (const selector of process.argv.slice(2)) {
  const { matches, ...input } = await loadDataset(selector);
  const held = new Set(new Random(1).shuffle([...Array(matches.count).keys()]).slice(0, HELD_BACK));
  const lattice = buildLattice(
    MatchSet.from(
      matches.layout,
      [...matches].filter((_, i) => !held.has(i)),
    ),
    { engine: 'sharp-pec' },
  );
  lattice.isEmpty(0);
  const times = Array.from(held, (i) => {
    const match = matches.at(i);
    const start = performance.now();
    lattice.insert(match);
    return performance.now() - start;
  });
  const [medianMs, p99Ms] = [0.5, 0.99].map((share) => quantile(times, share));
  rows.push({
    dataset: input.id,
    provenance: input.provenance,
    pecs: lattice.size,
    insertions: held.size,
    medianMs,
    p99Ms,
  });
}
console.log(JSON.stringify(rows, null, 1));
