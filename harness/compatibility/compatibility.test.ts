// The fixtures were made by, or written against, the releases b77a557 and 497753b. They must never be edited.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { readResults } from '../record/files.js';
import { workspace } from '../testing/cli.js';

const { run, write, path } = workspace();
const fixture = (name) => resolve('harness/compatibility/fixtures', name);
const stored = (name) => JSON.parse(readFileSync(fixture(name), 'utf8'));

test.each([
  ['results.json', 'synthetic/stanford-full@0.005'],
  ['497753b/results.json', 'synthetic/stanford-full@0.005'],
  ['497753b/replays.json', 'synthetic/updates@0.002'],
])('%s opens whole, and can be reported, merged and compared', async (name, dataset) => {
  const { results, replays = [] } = stored(name);
  expect(await readResults(fixture(name))).toMatchObject(stored(name));
  expect((await run('merge --out merged --json', [fixture(name)])).json()).toMatchObject({ results, replays });
  expect(readFileSync(path('merged/report.md'), 'utf8')).toContain(dataset);
  expect((await run('compare merged', [fixture(name)])).code).toBe(0);
});

test.each([
  ['results.json', 'engine-module.mjs', 'engine-command.py'],
  ['497753b/results.json', 'engine-module.mjs', 'engine-command.py'],
  ['497753b/replays.json', '497753b/replay-module.mjs', '497753b/replay-command.py'],
])(
  "the command of %s, with the release's example engines, gives rows that pass its gate",
  async (name, module, command) => {
    const { run: stated, results, replays = [] } = stored(name);
    const [, ...words] = stated.command.split(/ --(engine-|out )/)[0].split(' ');
    const { code } = await run(`${words.join(' ')} --runs 1 --out today`, [
      ...['--engine-module', fixture(module)],
      ...['--engine-command', `py=python3 "${fixture(command)}"`],
    ]);
    const { cells } = (await run('compare --counts-only --json', [fixture(name), 'today'])).json();
    expect([code, cells.flatMap(({ regressions }) => regressions), cells.length]).toEqual([
      0,
      [],
      results.length + replays.length,
    ]);
  },
);

test('programs written against the releases compile, and print the same', () => {
  mkdirSync(path('node_modules'));
  symlinkSync(resolve('.'), path('node_modules/pec-bench'));
  write('package.json', '{ "type": "module" }');
  const programs = { first: 'program', second: '497753b/program' };
  for (const [copy, name] of Object.entries(programs)) copyFileSync(fixture(`${name}.ts`), path(`${copy}.ts`));
  const node = (...args) => execFileSync(process.execPath, args, { cwd: path('.'), encoding: 'utf8' });
  node(
    resolve('node_modules/typescript/bin/tsc'),
    ...'--strict --skipDefaultLibCheck --target es2022 --module nodenext first.ts second.ts'.split(' '),
  );
  for (const [copy, name] of Object.entries(programs))
    expect(node(`${copy}.js`)).toBe(readFileSync(fixture(`${name}.txt`), 'utf8'));
});
