import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { workspace } from '../testing/cli.js';
import { record, row } from '../testing/records.js';

const { run, write, path } = workspace();
const example = (name) => resolve('examples', name);

test('shadowed reads standard input, and exits 1 on a finding', async () => {
  const { code, json } = await run('shadowed - --json', [], readFileSync(example('firewall.rules'), 'utf8'));
  expect([code, json().shadowed, json().unmodelled]).toMatchObject([
    1,
    [
      { line: 10, kind: 'union', by: [8, 9] },
      { line: 13, kind: 'single', by: [12] },
    ],
    [{ match: 'limit', lines: [11] }],
  ]);
  expect((await run('shadowed -', [], '10.0.0.0/8')).code).toBe(0);
});

test('query --expect is a check that ddnf fails', async () => {
  const args = [example('router.flows'), 'dst=203.0.113.0/24 and not proto=icmp', '--expect', 'output:1'];
  expect([(await run('query', args)).code, (await run('query --engine ddnf', args)).code]).toEqual([0, 1]);
});

test('diff, network and lattice run on the examples', async () => {
  expect(await run('diff', [example('firewall.rules'), example('firewall-new.rules')])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('tcp from 198.51.100.128/25 to port 22'),
  });
  expect(await run('network', [example('network/campus.net')])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('Loops: 1. Black holes: 1.'),
  });
  await run('lattice --out drawn', [example('router.flows')]);
  for (const name of ['lattice.dot', 'lattice.svg'])
    expect(readFileSync(path(`drawn/${name}`), 'utf8')).toContain('(empty)');
});

test('datasets and engines list themselves', async () => {
  expect((await run('datasets verify azure --json')).json().datasets).toMatchObject([
    { id: 'azure', state: 'missing' },
  ]);
  expect(await run('datasets fetch azure')).toMatchObject({ code: 2, stderr: expect.stringContaining('offline') });
  expect((await run('engines')).stdout).toMatch(/Precise network analysis\s+yes\s+yes\s+no/);
});

const results = (name, ...rows) => write(name, JSON.stringify(record(rows), null, 1));
const base = results('base.json', row());

test('compare exits 1 on a regression, and prints Markdown', async () => {
  expect((await run(`compare ${base} ${base}`)).code).toBe(0);
  expect(await run(`compare ${base} ${results('changed.json', row({ pecs: 11 }))} --markdown`)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('| REGRESSION: pecs changed from 10 to 11 |'),
  });
});

test.each([
  [`compare ${base} ${write('cut.json', '{\n"schemaVersion": 1,\n"results": [')}`, /cut.json:3: damaged/],
  [`compare ${base} ${write('new.json', '{"schemaVersion": 2}')}`, /newer pec-bench/],
  [
    `report ${write('odd.json', JSON.stringify({ ...record([]), results: [{ ...row(), pecs: -1 }] }))}`,
    /results.0.pecs/,
  ],
  [`shadowed ${write('bad.txt', '10.0.0.0/8\n10.0.0/8')}`, /bad.txt:2: /],
  [`network ${write('bad.net', 'device a bad.txt')}`, /bad.txt:2: /],
  [`network ${write('lost.net', 'link a e0 b')}`, /lost.net:1: unknown device/],
  [
    `lattice ${write('wide.txt', Array.from({ length: 40 }, (_, i) => `${'*'.repeat(i)}1`.padEnd(40, '*')).join('\n'))}`,
    /--max-pecs/,
  ],
])('%s exits 2', async (line, message) => {
  expect(await run(line)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
});
