import { expect, test } from 'vitest';
import { datasetRows } from '../report/grid.js';
import { row, stoppedAfter } from '../testing/records.js';
import { decideClaims } from './decide.js';
import { judgeClaims } from './judge.js';
import { describeCost, openClaims } from './open-claims.js';

const rowsWith = (rival, provenance = 'paper', subject = {}) =>
  [...'abcdf'].flatMap((letter) => {
    const dataset = { dataset: `diekmann/${letter}`, provenance };
    return [
      row({ ...dataset, engine: 'sharp-pec', buildSeconds: 0.5, emptinessSeconds: 0.5, ...subject }),
      row({ ...dataset, ...rival }),
    ];
  });
const claim = (pattern, rows, variant = 'tuned') =>
  judgeClaims(datasetRows(rows), variant).find(({ claim }) => pattern.test(claim));
const AVERAGE = /80x faster than APV/;

test.each([
  [{ buildSeconds: 170 }, 'holds', '170x'],
  [{ buildSeconds: 90 }, 'too close to call', '90x'],
  [{ buildSeconds: 60 }, 'too close to call', '60x'],
  [{ buildSeconds: 30 }, 'does not hold', '30x'],
  [stoppedAfter(60), 'not decided', 'at least 60x'],
  [stoppedAfter(170), 'holds', 'at least 170x'],
  [{ ...stoppedAfter(5), projectedSeconds: 9000 }, 'not decided', 'at least 5x'],
])('against a target of 80x, %j is judged: %s', (rival, verdict, figure) => {
  expect(claim(AVERAGE, rowsWith({ engine: 'apv', ...rival }))).toMatchObject({
    verdict,
    figure: `${figure}, on 5 datasets`,
  });
});

test('generated data decides nothing', () => {
  expect(claim(AVERAGE, rowsWith({ engine: 'apv', buildSeconds: 900 }, 'synthetic')).verdict).toBe('not decided');
});

test('plain and tuned engines get verdicts of their own', () => {
  const rows = [
    ...rowsWith({ engine: 'apv', buildSeconds: 3 }),
    ...rowsWith({ engine: 'apv-plain', buildSeconds: 900 }, 'paper', { engine: 'sharp-pec-plain' }),
  ];
  expect(['tuned', 'plain'].map((variant) => claim(AVERAGE, rows, variant).verdict)).toEqual([
    'does not hold',
    'holds',
  ]);
});

test("a warm median is never divided into a long run's only sample", () => {
  const warm = { warm: true, firstRunSeconds: 1.9, firstBuildSeconds: 1 };
  const rival = { engine: 'apv', buildSeconds: 190, firstRunSeconds: 190, samples: 1, warm: false };
  expect(claim(AVERAGE, rowsWith(rival, 'paper', warm)).figure).toBe('100x, on 5 datasets');
  expect(claim(AVERAGE, rowsWith({ ...rival, warm: true }, 'paper', warm)).figure).toBe('190x, on 5 datasets');
});

test.each([
  [8000, 9999, 'holds'],
  [100, 9999, 'not decided'],
  [50, 100, 'does not hold'],
])('an estimate from %d to %d s decides only with its whole interval, and is marked', (low, high, verdict) => {
  const rival = { engine: 'smt-emptiness', ...stoppedAfter(10, 'emptiness'), estimate: { seconds: low, low, high } };
  expect(claim(/500x faster than SAT/, rowsWith(rival))).toMatchObject({
    verdict,
    figure: expect.stringMatching(/^estimated/),
  });
});

test('0.888x against Veriflow is too close to call', () => {
  const on = { dataset: 'stanford-full/no-flags', provenance: 'paper' };
  const rows = [row({ ...on, engine: 'sharp-pec' }), row({ ...on, engine: 'veriflow', buildSeconds: 0.888 })];
  expect(claim(/faster than Veriflow/, rows).verdict).toBe('too close to call');
});

/** A machine on which APV needs `trueSeconds`, and whose clock only moves while it runs. */
async function decided(trueSeconds, budget) {
  let rows = rowsWith({ engine: 'apv', ...stoppedAfter(5), timeoutSeconds: 5, projectedSeconds: trueSeconds });
  let clock = 0;
  const reruns = [];
  const run = async ({ dataset, engine, timeoutSeconds }) => {
    reruns.push([engine, timeoutSeconds]);
    clock += Math.min(trueSeconds, timeoutSeconds);
    const outcome =
      timeoutSeconds < trueSeconds
        ? { ...stoppedAfter(timeoutSeconds), projectedSeconds: trueSeconds }
        : { buildSeconds: trueSeconds };
    rows = rows.map((old) =>
      old.dataset === dataset && old.engine === engine
        ? row({ dataset, engine, provenance: 'paper', timeoutSeconds, ...outcome })
        : old,
    );
    return rows;
  };
  await decideClaims(rows, budget, run, () => clock);
  const verdicts = [/10x faster than APV/, /100x faster than APV/, AVERAGE].map(
    (pattern) => claim(pattern, rows).verdict,
  );
  return { rows, reruns, clock, verdicts };
}

test('deciding reruns only the rival, the cheapest claim first, with just the limit that it needs', async () => {
  const { reruns, verdicts } = await decided(1e6, 3600);
  expect(reruns.slice(0, 5)).toEqual(Array(5).fill(['apv', 22]));
  expect(verdicts).toEqual(['holds', 'holds', 'holds']);
});

test('deciding finds a refutation too', async () => {
  expect((await decided(8, 3600)).verdicts).toEqual(['too close to call', 'does not hold', 'does not hold']);
});

test('deciding keeps to its budget, and says what the rest would cost', async () => {
  const { rows, clock, verdicts } = await decided(1e6, 150);
  expect([clock, verdicts]).toEqual([110, ['holds', 'not decided', 'not decided']]);
  expect(openClaims(datasetRows(rows)).map(describeCost)).toContainEqual(
    expect.stringMatching(/tuned.*100x.*about 7 min for 2 cells/),
  );
});

test('datasets whose slow cells were left out keep a claim open, and are what --decide runs', () => {
  const slow = [...'ghij'].map((letter) =>
    row({ dataset: `diekmann/${letter}`, provenance: 'paper', engine: 'sharp-pec', buildSeconds: 1 }),
  );
  const rows = [...rowsWith({ engine: 'apv', buildSeconds: 3 }), ...slow];
  expect(claim(AVERAGE, rows).verdict).toBe('not decided');
  const open = openClaims(datasetRows(rows)).find(
    ({ claim, variant }) => variant === 'tuned' && AVERAGE.test(claim.text),
  );
  expect(open.reruns[0]).toMatchObject({ engine: 'apv', dataset: expect.stringMatching(/\/[g-j]$/) });
});
