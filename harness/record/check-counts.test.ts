import { expect, test } from 'vitest';
import { row } from '../testing/records.js';
import { checkRow, crossCheck } from './check-counts.js';

test("only the paper's own data is held against its counts", () => {
  const published = { dataset: 'diekmann/a', provenance: 'paper', pecs: 66, emptyPecs: 6, atoms: 60 };
  expect(checkRow(row(published))).toMatchObject({ status: 'ok', matchesPaper: true });
  expect(checkRow(row({ ...published, pecs: 67, atoms: 61 }))).toMatchObject({
    status: 'wrong',
    matchesPaper: false,
    buildSeconds: null,
  });
  expect(checkRow(row({ ...published, pecs: 67, atoms: 61, provenance: 'synthetic' }))).toMatchObject({
    status: 'ok',
    matchesPaper: null,
  });
});

test('the minority is wrong; with no majority all are; newcomers cannot outvote', () => {
  const judged = (counts) =>
    crossCheck(Object.entries(counts).map(([engine, pecs]) => row({ engine, pecs }))).map(({ status }) => status);
  expect(judged({ sweep: 1, ddnf: 2, 'sharp-pec': 2 })).toEqual(['wrong', 'ok', 'ok']);
  expect(judged({ sweep: 1, ddnf: 2 })).toEqual(['wrong', 'wrong']);
  expect(judged({ sweep: 1, a: 2, b: 2 })).toEqual(['ok', 'wrong', 'wrong']);
});

test.each([
  [{ pecs: null, classes: 7 }, 'wrong'],
  [{ pecs: null, classes: 8 }, 'ok'],
  [{ pecs: 7 }, 'wrong'],
  [{ pecs: 12, emptyPecs: 3 }, 'wrong'],
  [{ pecs: 12, emptyPecs: 4 }, 'ok'],
])('beside 8 atoms, %j is %s', (counts, status) => {
  const rows = [row({ engine: 'apv', pecs: null, atoms: 8 }), row({ engine: 'mine', ...counts })];
  expect(crossCheck(rows).map((judged) => judged.status)).toEqual(['ok', status]);
});

test.each([
  { classes: 0 },
  { emptyPecs: 10 },
  { atoms: 11 },
  { atoms: 9, classes: 8 },
  { dataset: 'diekmann/a', provenance: 'paper', pecs: null, classes: 59 },
])('%j is wrong on its own', (counts) => {
  expect(checkRow(row(counts)).status).toBe('wrong');
});
