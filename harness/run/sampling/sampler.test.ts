import { expect, test } from 'vitest';
import { testClock } from '../../testing/clock.js';
import { takeSamples } from './sampler.js';

/** Each run takes the next of these milliseconds, and then the last again. */
async function sampled(times, { more = () => ({}), ...sampling } = {}) {
  const clock = Object.assign(testClock(), sampling.clock);
  let runs = 0;
  const run = async () => {
    const [build, check = null] = [times[Math.min(runs, times.length - 1)]].flat();
    clock.spend(build + check);
    return {
      buildSeconds: build / 1000,
      emptinessSeconds: check === null ? null : check / 1000,
      cpuSeconds: ++runs,
      ...more(runs),
    };
  };
  return { ...(await takeSamples(run, { ...sampling, clock })), runs };
}

test('a time is the median of the samples, and each phase has its own', async () => {
  expect(
    await sampled(
      [
        [600, 100],
        [10, 9],
        [50, 1],
        [20, 5],
        [1000, 2],
        [30, 3],
      ],
      { runs: 5 },
    ),
  ).toEqual({
    buildSeconds: 0.03,
    emptinessSeconds: 0.003,
    samples: 5,
    // The totals are 19, 25, 33, 51 and 1,002 ms.
    spread: expect.closeTo((51 - 25) / 33, 9),
    fastestShare: expect.closeTo(19 / 33, 9),
    firstRunSeconds: 0.7,
    firstBuildSeconds: 0.6,
    warm: true,
    cpuSeconds: 1,
    wallSeconds: null,
    // Eight calibrations warm up, and the next five count.
    calibrationSeconds: 11,
    waitShare: expect.closeTo(0.25, 9),
    runs: 6,
  });
});

test('a long run is its own only sample', async () => {
  expect(await sampled([2000])).toMatchObject({
    runs: 1,
    samples: 1,
    buildSeconds: 2,
    emptinessSeconds: null,
    warm: false,
    spread: null,
    fastestShare: 1,
    calibrationSeconds: 9,
  });
  expect(await sampled([2000], { longRunSeconds: 10 })).toMatchObject({ runs: 4, warm: true });
  expect(await sampled([3000, 2000, 9000], { runs: 3 })).toMatchObject({ runs: 3, buildSeconds: 3, warm: false });
});

test.each([
  ['a slow run is its own warm-up', [500], {}, 3, 4],
  ['a shorter one has at least three warm-ups and five samples', [499], {}, 5, 9],
  ['a quick one warms up for 250 ms and is sampled for 150 ms', [100, 10], {}, 15, 41],
  ['the samples are at most 500', [1, 0.125], {}, 500, 2501],
  ['--runs sets the samples, after the warm-up', [100], { runs: 2 }, 2, 6],
  ['--runs 1 is one run', [1], { runs: 1 }, 1, 1],
  ['untimed work counts towards a long run', [1], { more: () => ({ occupiedSeconds: 2 }) }, 1, 1],
])('%s', async (_, times, sampling, samples, runs) => {
  expect(await sampled(times, sampling)).toMatchObject({ samples, runs });
});

test('the warm-up is left out, and calibration runs at most every 15 ms', async () => {
  const timing = await sampled([400, 100, 100, 100, 5], { runs: 9 });
  expect(timing).toMatchObject({ buildSeconds: 0.005, spread: 0, calibrationSeconds: 10 });
});

test('an executable is judged by our clock, and is warm only if its process stays', async () => {
  const more = (isKept) => (run) => ({ wallSeconds: run / 2, isCold: run === 1 || !isKept });
  expect(await sampled([1], { more: more(false) })).toMatchObject({
    warm: false,
    samples: 3,
    wallSeconds: 0.5,
    waitShare: null,
  });
  expect(await sampled([1], { more: more(true) })).toMatchObject({ warm: true });
});

test('what cannot be known is null', async () => {
  const timing = await sampled([0], { more: () => ({ wallSeconds: 1 }) });
  expect(timing).toMatchObject({ spread: null, fastestShare: null });
  expect((await sampled([600], { clock: { waitSeconds: () => null } })).waitShare).toBeNull();
});
