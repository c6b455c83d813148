// Makes one call of the library in a checkout, in a fresh process, and prints its seconds: `library-call.js CHECKOUT CALL`.

import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Call } from './jobs.js';

const library: typeof import('../../index.js') = await import(
  pathToFileURL(resolve(process.argv[2]!, 'dist/index.js')).href
);
const { name, files, expression, options }: Call = JSON.parse(process.argv[3]!);
const read = (file = files[0]!): ReturnType<typeof library.readRules> => library.readRules(file, options);

let start = performance.now();
if (name === 'shadowed') library.shadowed(await read(), options);
else if (name === 'query') library.query(await read(), expression!, options);
else if (name === 'diff') library.diff(await read(), await read(files[1]), options);
else if (name === 'network') library.network(await library.readTopology(files[0]!), options);
else if (name === 'matchesOf') library.matchesOf(await read());
else {
  const lattice = library.buildLattice(library.matchesOf(await read()));
  start = performance.now();
  for (let pec = 0; pec < lattice.size; pec++) lattice[name](pec);
}
console.log((performance.now() - start) / 1000);
