import { expect, test } from 'vitest';
import { record, row } from '../testing/records.js';
import { compareResults, DEFAULT_THRESHOLDS } from './compare.js';

const regressions = (before, after, options = {}) =>
  compareResults(record(before.map(row)), record(after.map(row)), { ...DEFAULT_THRESHOLDS, ...options }).cells.flatMap(
    (cell) => cell.regressions,
  );

test.each([
  ['the same', {}, {}, []],
  ['twice the time', {}, { buildSeconds: 2 }, ['slower']],
  ['twice the time on a machine half as fast', {}, { buildSeconds: 2, calibrationSeconds: 0.006 }, []],
  ['the same time on a machine twice as fast', {}, { calibrationSeconds: 0.0015 }, ['slower']],
  ['twice the median, with the fastest sample unchanged', {}, { buildSeconds: 2, fastestShare: 0.5 }, []],
  ['twice the memory', {}, { peakMemoryMiB: 200 }, ['more memory']],
  ['fewer operations', { operations: 5 }, { operations: 4 }, ['operations changed from 5 to 4']],
  ['a new timeout', {}, { status: 'timeout' }, ['was ok, is timeout']],
  ['a timeout that now finishes', { status: 'timeout' }, {}, []],
  ['a timeout that is now wrong', { status: 'timeout' }, { status: 'wrong' }, ['was timeout, is wrong']],
])('%s', (_, before, after, expected) => {
  expect(regressions([before], [after])).toEqual(expected);
});

test('a lost cell regresses, and a new one does not', () => {
  expect(regressions([{}], [{ engine: 'apv' }])).toEqual(['was ok, is gone']);
});

test('counts alone can gate', () => {
  expect(regressions([{}], [{ buildSeconds: 9, pecs: 11 }], { countsOnly: true })).toEqual([
    'pecs changed from 10 to 11',
  ]);
});

test('different input is refused', () => {
  expect(() => regressions([{}], [{ inputSha256: 'b' }])).toThrow(/different input data/);
  expect(() => regressions([{}], [{ provenance: 'paper' }])).toThrow(/different input data/);
});

test('on an unsteady machine, a mild slowdown counts only if the engine shows it throughout', () => {
  const run = (...seconds) =>
    seconds.map((buildSeconds, i) => ({ dataset: `d${i}`, buildSeconds, calibrationSeconds: 0.003 + 0.001 * i }));
  expect(regressions(run(1, 1, 1), run(1.7, 1, 1))).toEqual([]);
  expect(regressions(run(1, 1, 1), run(2, 1, 1))).toEqual(['slower']);
  expect(regressions(run(1, 1, 1), run(1.7, 1.7, 1.7))).toHaveLength(3);
});
