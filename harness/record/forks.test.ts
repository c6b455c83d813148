import { expect, test } from 'vitest';
import { Random } from '../../engines/shared/elements/random.js';
import { forked, replayRow, row } from '../testing/records.js';
import { BUILDS } from './builds.js';
import { forksOf, withFork } from './forks.js';
import { intervalAround, pairedInterval } from './intervals.js';
import { timeRatio, withNoise } from './ratio.js';
import { REPLAYS } from './replays.js';

const near = (...values) => values.map((value) => expect.closeTo(value, 3));

// The logarithms are 1 and -1 in turn, so their standard error is 1 / sqrt(n - 1). The percentiles are from a table of t.
test.each([
  [2, 12.706],
  [4, 3.182],
  [6, 2.571],
  [10, 2.262],
  [30, 2.045],
])("%d values have Student's t of %d", (n, t) => {
  const [low, high] = intervalAround(
    1,
    Array.from({ length: n }, (_, i) => Math.exp((-1) ** i)),
  );
  expect([Math.log(high), -Math.log(low)].map((margin) => margin * Math.sqrt(n - 1))).toEqual([
    expect.closeTo(t, 2),
    expect.closeTo(t, 2),
  ]);
});

test('five forks have the t of four degrees of freedom', () => {
  // The logarithms are -2 to 2, so their variance is 2.5 and their standard error the root of a half.
  const [, high] = intervalAround(1, [-2, -1, 0, 1, 2].map(Math.exp));
  expect(Math.log(high) / Math.SQRT1_2).toBeCloseTo(2.776, 3);
});

test('intervals are on logarithms, include their point, and survive a time of 0', () => {
  expect(intervalAround(2, [1, 2, 4])).toEqual(near(2 / 5.595, 2 * 5.595));
  expect([intervalAround(1, [2, 2]), intervalAround(3, [2, 2]), intervalAround(0, [0, 0])]).toEqual([
    near(1, 2),
    near(2, 3),
    near(0, 0),
  ]);
  expect(
    pairedInterval(3, [
      [3, 1],
      [6, 2],
      [30, 10],
    ]),
  ).toEqual(near(3, 3));
});

test.each([3, 5])('with %d forks on a drifting machine, about 95% of the intervals hold the true ratio', (forks) => {
  const random = new Random(1);
  const noise = () => Math.exp([0, 0, 0].reduce((sum) => sum + random.below(1000) / 5000, 0));
  let held = 0;
  for (let trial = 0; trial < 500; trial++) {
    const drift = Array.from({ length: forks }, () => noise() ** 5);
    const [slow, fast] = [3, 1].map((seconds) =>
      forked(
        {},
        drift.map((speed) => seconds * speed * noise()),
      ),
    );
    const [low, high] = withNoise(timeRatio(slow, fast, []));
    if (low <= 3 && 3 <= high) held++;
  }
  expect(held / 500).toSatisfy((share) => share > 0.92 && share < 0.98);
});

test("a row's figures are medians over its forks, and each fork can be had back", () => {
  const forks = [4, 1, 2].map((k) =>
    row({
      forks: 1,
      warm: true,
      buildSeconds: k,
      emptinessSeconds: 2 * k,
      firstBuildSeconds: 3 * k,
      cpuSeconds: 5 * k,
      firstRunSeconds: k,
      wallSeconds: k,
      spread: 7 * k,
      waitShare: 10 * k,
      peakMemoryMiB: 11 * k,
    }),
  );
  const joined = forks.reduce((soFar, fork) => withFork(BUILDS, soFar, fork));
  const same = { forks: 3, byFork: expect.anything() };
  expect(joined).toEqual({ ...forks[2], ...same });
  expect([forksOf(joined), forksOf(forks[0])]).toEqual([forks.map((fork) => ({ ...fork, ...same })), [forks[0]]]);
});

test("a replay's percentiles are medians too", () => {
  const forks = [9, 1, 2].map((k) =>
    replayRow({
      samples: 5,
      meanMicros: k,
      medianMicros: k,
      p99Micros: k,
      maxMicros: k,
      firstMeanMicros: k,
      censusSeconds: k,
      latencyMicros: { p50: k, 'p99.9': 2 * k },
    }),
  );
  expect(forks.reduce((soFar, fork) => withFork(REPLAYS, soFar, fork))).toEqual({
    ...forks[2],
    forks: 3,
    byFork: expect.anything(),
  });
});

test('one bad fork spoils the cell', () => {
  const joined = (fields, own = {}) =>
    withFork(BUILDS, row({ warm: true, operations: 1, ...own }), row({ warm: true, ...fields }));
  expect(joined({ status: 'timeout', reason: 'over the limit' })).toMatchObject({
    status: 'timeout',
    reason: 'over the limit, in fork 2',
  });
  expect(joined({ pecs: 11 })).toMatchObject({
    status: 'wrong',
    reason: expect.stringContaining('differ'),
    buildSeconds: null,
  });
  expect(joined({ warm: false, doubt: 'odd', operations: 2, atoms: 3, cpuSeconds: 1 })).toMatchObject({
    status: 'ok',
    warm: true,
    doubt: 'odd',
    cpuSeconds: null,
  });
  expect(joined({}, { doubt: 'odd' })).toMatchObject({ warm: true, doubt: 'odd' });
});

test('a ratio has an interval only if both rows have forks', () => {
  const [many, one] = [forked({}, [1, 2, 4]), forked({}, [1])];
  expect([timeRatio(many, one, []), timeRatio(one, many, [])].map(withNoise)).toEqual([
    [1, 4],
    [0.25, 1],
  ]);
  expect(timeRatio(many, one, []).noise.isMeasured).toBe(false);
});

test('a cell in which most forks were too slow for warm samples rests on them all, and has an interval', () => {
  const nearTheLine = [
    forked({}, [5.4]),
    forked({}, [4.9], [4.8]),
    forked({}, [5.3]),
    forked({}, [5.1]),
    forked({}, [5.6]),
  ].reduce((soFar, fork) => withFork(BUILDS, soFar, fork));
  const ratio = timeRatio(nearTheLine, forked({}, [2, 2, 2, 2, 2], [1, 1, 1, 1, 1]), []);
  expect([nearTheLine.warm, ratio.low, ratio.noise.isMeasured]).toEqual([false, 5.3, true]);
  expect(withNoise(ratio).map((end) => end.toFixed(1))).toEqual(['4.9', '5.6']);
});

test('a fork that was too slow for warm samples costs the cell none of the others', () => {
  const slowFirst = [forked({}, [9]), forked({}, [1], [0.1]), forked({}, [1], [0.3])].reduce((soFar, fork) =>
    withFork(BUILDS, soFar, fork),
  );
  expect(slowFirst).toMatchObject({ warm: true, buildSeconds: 0.2, firstRunSeconds: 1, samples: 20 });
  expect(withNoise(timeRatio(slowFirst, forked({}, [1, 1, 1], [0.5, 0.05, 0.15]), []))).toEqual(near(0.2 / 0.15, 2));
});
