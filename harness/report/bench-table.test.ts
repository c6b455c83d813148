import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { row, stoppedAfter } from '../testing/records.js';
import { benchReport } from './bench-table.js';
import { datasetRows } from './grid.js';

const report = (rows, width = 80) =>
  benchReport(
    datasetRows(rows.map((fields) => row({ pecs: 5_096_869, atoms: 5_086_419, cpuSeconds: 1, ...fields })))[0],
    width,
  );
const lastSentence = (rows) => report(rows).split('\n\n').at(-1).replace(/\s+/g, ' ').trim();
const warm = { engine: 'sweep', buildSeconds: 0.04, firstRunSeconds: 0.2, firstBuildSeconds: 0.2, warm: true };
const cold = (engine, seconds, more = {}) => ({
  engine,
  buildSeconds: seconds,
  firstRunSeconds: seconds,
  warm: false,
  ...more,
});

test('the table has one time for each engine, with its first run beside it', () => {
  const rows = [{ ...warm, idleMemoryMiB: 45 }, cold('sharp-pec', 30)];
  expect(report(rows)).toMatch(/sweep +0.04\* +1x +0.2\* +55.0\n +sharp-pec +30\* +750x +30\* +100\n/);
  expect(lastSentence(rows)).toBe(
    'sweep won with 0.04 s: 750x as fast as sharp-pec, which works out more about each PEC. On first runs, sweep was 150x as fast as sharp-pec.',
  );
});

test('a timeout is only a bound, whatever an earlier release guessed, and the end says how to get more', () => {
  const text = report([
    warm,
    {
      engine: 'apv',
      ...stoppedAfter(9),
      timeoutSeconds: 9,
      projectedSeconds: 771,
      extrapolatedSeconds: 772,
      estimate: { seconds: 773 },
    },
    { engine: 'ddnf', ...stoppedAfter(0, 'loading'), skipped: true },
  ]).replace(/\s+/g, ' ');
  expect(text).toMatch(/apv >9 >225x .* Skipped, .* 9 s: ddnf\. .* --timeout 3600\. $/);
  expect(text).not.toMatch(/77\d|ladder|Hasse|tuned/);
});

test('an engine that yields less, or whose time our clock belies, does not win', () => {
  const rivals = [
    cold('veriflow', 0.01, { pecs: null, atoms: null, classes: 9e6 }),
    cold('ddnf', 0.01, { atoms: null }),
    cold('mine', 0.01, { atoms: null }),
    cold('boaster', 1e-9, { wallSeconds: 1.1 }),
  ];
  const text = report([warm, cold('apv', 30), ...rivals]);
  expect(text.match(/unranked/g)).toHaveLength(4);
  expect(text.replace(/\s+/g, ' ')).toMatch(
    /1.1 s that its process took by our clock.*sweep won with 0.04 s: 750x as fast as apv/,
  );
});

test.each([40, 60, 80])('it fits %d columns, and breaks no number', (width) => {
  const text = report(
    [
      warm,
      cold('日本語'.repeat(20), 1234, { wallSeconds: 1235, note: 'word '.repeat(60) }),
      { engine: 'smt-emptiness-plain', ...stoppedAfter(10, 'emptiness') },
    ],
    width,
  );
  expect(Math.max(...text.split('\n').map((line) => stringWidth(line)))).toBeLessThanOrEqual(width);
  for (const number of ['5,096,869', '1,234', '30,850x']) expect(text).toContain(number);
});

test('a run that goes on to finish its timeouts does not advise a higher limit', () => {
  const [dataset] = datasetRows([row(warm), row({ engine: 'ddnf', ...stoppedAfter(10), timeoutSeconds: 10 })]);
  expect([false, true].map((willFinish) => benchReport(dataset, 200, willFinish).includes('higher limit'))).toEqual([
    true,
    false,
  ]);
});
