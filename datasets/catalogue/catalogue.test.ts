import { expect, test } from 'vitest';
import { UNLIMITED } from '../../engines/engine.js';
import { Sweep } from '../../engines/sweep/index.js';
import { CATALOGUE, selectDatasets } from './catalogue.js';
import { resolveDatasets } from './load.js';
import { ORIGINS } from './pins.js';
import { DataStore } from './store.js';

const ids = (...selectors: string[]) => selectDatasets(selectors).map(({ id }) => id);
const empty = new DataStore({ dataDir: 'no such folder', offline: true });
const resolve = (selector, options = {}, store = empty) =>
  resolveDatasets(selectDatasets([selector]), store, { warn() {}, ...options });

test("holds the paper's 62 rows and nine more, each file with a pin", () => {
  expect([CATALOGUE.filter(({ paperName }) => paperName).length, CATALOGUE.length]).toEqual([62, 71]);
  const pinned = ORIGINS.flatMap(({ repository, hashes }) =>
    Object.keys(hashes).map((path) => `${repository}/${path}`),
  );
  expect(CATALOGUE.flatMap(({ real }) => real?.files ?? []).filter((file) => !pinned.includes(file))).toEqual([]);
});

test('selects by id, family and glob, in any case', () => {
  expect(ids('AZURE', 'Azure-DC', 'reannz')).toEqual(['azure', 'reannz-ip', 'reannz-full']);
  expect(['stanford', 'stanford-ip', 'diekmann', 'classbench', 'all'].map((family) => ids(family).length)).toEqual([
    35, 17, 24, 8, 71,
  ]);
  expect(ids('*/yoz?')).toHaveLength(4);
  expect(ids('stanford*')).toHaveLength(35);
  expect(ids('azure@2')).toEqual(['synthetic/azure@2']);
  expect(() => ids('azrue')).toThrow(/nearest: azure/);
});

test('a family with no data is generated and says how to get it; a gap in a present family stays a gap', async () => {
  const warnings = [];
  expect(await resolve('azure', { warn: (message) => warnings.push(message) })).toMatchObject([
    { id: 'azure', provenance: 'synthetic' },
  ]);
  expect(warnings).toEqual([expect.stringContaining('datasets fetch azure')]);
  await expect(resolve('azure', { requireReal: true })).rejects.toThrow(/no real data for azure/);
  const partial = Object.assign(new DataStore({ dataDir: 'no such folder', offline: true }), {
    has: (file) => file.includes('bbra'),
  });
  expect(await resolve('stanford-ip/coza', {}, partial)).toMatchObject([
    { unavailable: expect.stringContaining('coza') },
  ]);
});

test.each([
  ['azure', 2_000_000],
  ['stanford-full/all', 300_000],
  ['diekmann/j', 300_000],
  ['berkeley', 500_000],
  ['reannz-full', 10_000],
])('generated %s has the real scale, some empty PECs, and depends on the seed alone', async (id, fewestPecs) => {
  const [first, again, other] = await Promise.all(
    [1, 1, 2].map(async (seed) => (await resolve(id, { seed }))[0].load()),
  );
  const bytes = ({ matches }) => Buffer.from(matches.packed.rows.buffer);
  expect([bytes(first).equals(bytes(again)), bytes(first).equals(bytes(other))]).toEqual([true, false]);
  const sweep = new Sweep(first.matches, UNLIMITED);
  sweep.checkEmptiness();
  expect(sweep.counts().pecs).toBeGreaterThan(fewestPecs);
  expect(sweep.counts().emptyPecs).toBeGreaterThan(0);
});
