// Where an engine spends its time: node scripts/profile.mjs DATASET ENGINE [RUNS]
import { Session } from 'node:inspector/promises';
import { selectDatasets } from '../dist/datasets/catalogue/catalogue.js';
import { resolveDatasets } from '../dist/datasets/catalogue/load.js';
import { DataStore } from '../dist/datasets/catalogue/store.js';
import { UNLIMITED } from '../dist/engines/engine.js';
import { loadEngine } from '../dist/engines/registry.js';

const [dataset, id, runs = '1'] = process.argv.slice(2);
const [input] = await resolveDatasets(selectDatasets([dataset]), new DataStore(), { warn: console.error });
const { matches } = await input.load();
const engine = await loadEngine(id);
await engine.load?.();

const session = new Session();
session.connect();
await session.post('Profiler.enable');
await session.post('Profiler.start');
for (let run = 0; run < Number(runs); run++) {
  const built = await engine.build(matches, UNLIMITED);
  built.prepareCheck?.();
  await built.checkEmptiness?.();
}
const { profile } = await session.post('Profiler.stop');

const hits = new Map();
for (const { callFrame, hitCount } of profile.nodes) {
  const name = `${callFrame.functionName || '(anonymous)'} ${callFrame.url.split('/').at(-1)}`;
  hits.set(name, (hits.get(name) ?? 0) + hitCount);
}
console.log(`${((profile.endTime - profile.startTime) / 1000 / Number(runs)).toFixed(0)} ms a run, of which:`);
for (const [name, count] of [...hits].sort((a, b) => b[1] - a[1]).slice(0, 12)) {
  console.log(`${((100 * count) / profile.samples.length).toFixed(1).padStart(5)}%  ${name}`);
}
