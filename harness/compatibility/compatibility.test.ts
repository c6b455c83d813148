// The fixtures were made by, or written against, the release b77a557. They must never be edited.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { readResults } from '../record/files.js';
import { workspace } from '../testing/cli.js';

const { run, write, path } = workspace();
const fixture = (name) => resolve('harness/compatibility/fixtures', name);
const stored = JSON.parse(readFileSync(fixture('results.json'), 'utf8'));

test('stored results open whole, and can be reported, merged and compared', async () => {
  expect(await readResults(fixture('results.json'))).toMatchObject(stored);
  expect((await run('merge --out merged --json', [fixture('results.json')])).json().results).toMatchObject(
    stored.results,
  );
  expect(readFileSync(path('merged/report.md'), 'utf8')).toContain('synthetic/stanford-full@0.005');
  expect((await run('compare merged', [fixture('results.json')])).code).toBe(0);
});

test("the release's command and example engines give rows that pass its gate", async () => {
  const [, ...words] = stored.run.command.split(' --engine-')[0].split(' ');
  const { code } = await run(`${words.join(' ')} --out today`, [
    ...['--engine-module', fixture('engine-module.mjs')],
    ...['--engine-command', `py=python3 "${fixture('engine-command.py')}"`],
  ]);
  const gate = await run('compare --counts-only --json', [fixture('results.json'), 'today']);
  expect([code, gate.json().cells.flatMap(({ regressions }) => regressions), gate.json().cells.length]).toEqual([
    0,
    [],
    stored.results.length,
  ]);
});

test('a program written against the release compiles, and prints the same', () => {
  mkdirSync(path('node_modules'));
  symlinkSync(resolve('.'), path('node_modules/pec-bench'));
  copyFileSync(fixture('program.ts'), path('program.ts'));
  write('package.json', '{ "type": "module" }');
  const node = (...args) => execFileSync(process.execPath, args, { cwd: path('.'), encoding: 'utf8' });
  node(
    resolve('node_modules/typescript/bin/tsc'),
    '--strict',
    '--target',
    'es2022',
    '--module',
    'nodenext',
    'program.ts',
  );
  expect(node('program.js')).toBe(readFileSync(fixture('program.txt'), 'utf8'));
});
