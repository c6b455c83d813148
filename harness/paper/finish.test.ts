import { expect, test } from 'vitest';
import { CATALOGUE, selectDatasets } from '../../datasets/catalogue/catalogue.js';
import { enginePlaying } from '../../engines/registry.js';
import { BUILDS } from '../record/builds.js';
import { datasetRows } from '../report/grid.js';
import { buildScores } from '../report/league/scores.js';
import { Ranking } from '../report/ranking.js';
import { besideReference } from '../run/long-cell.js';
import { row, stoppedAfter, timed } from '../testing/records.js';
import { fakeEngine, hosts, inputOf, runPlan } from '../testing/runs.js';
import { ALL_CLAIMS } from './claims.js';
import { guessedSeconds } from './duration.js';
import { datasetsOf } from './evidence.js';
import { FULL_RUN, longCells, runWithin, withReferencesFinished } from './finish.js';
import { judge } from './judge.js';

const on = (dataset, provenance = 'paper') => ({ dataset, provenance, timeoutSeconds: 10 });
const checking = (seconds) => stoppedAfter(seconds, 'emptiness');
const beside = (builds, check = 1) => ({
  engine: 'sharp-pec-plain',
  firstBuildSeconds: builds,
  firstRunSeconds: builds.map((seconds) => seconds + check),
});
const verdictOn = (pattern, rows) =>
  judge(
    ALL_CLAIMS.find(({ text }) => pattern.test(text)),
    'plain',
    datasetRows(rows),
  );

test('a long cell runs between runs of its reference, and is saved before the later ones', async () => {
  const times = [1, 2, 3, 4, 5, 6];
  const slow = fakeEngine('slow', () => 100);
  const { rows: short } = await runPlan({ contenders: [fakeEngine('ref', () => 9), slow] });
  const environment = { node: 'v20', cpu: 'Y' };
  const { rows, started, saved, finished } = await runPlan(
    { contenders: [slow], settings: { timeoutSeconds: 600 }, environment },
    {
      earlier: short,
      strategy: besideReference(fakeEngine('ref', () => times.shift())),
    },
  );
  expect(started.join()).toBe('d / ref,d / ref,d / ref,d / slow,d / ref,d / ref,d / ref');
  expect([saved.length, finished, rows[0]]).toEqual([2, ['ok'], short[0]]);
  expect(rows[1]).toMatchObject({
    firstRunSeconds: 100,
    environment,
    reference: { engine: 'ref', firstRunSeconds: [1, 2, 3, 4, 5, 6], firstBuildSeconds: [0.5, 1, 1.5, 2, 2.5, 3] },
  });
  expect((await runPlan({ contenders: [slow], forks: 5 }, { earlier: rows })).started).toEqual([]);
});

test('a reference that fails gives no time, and one that is wrong is not hidden', async () => {
  const strategy = (...how) => ({ strategy: besideReference(fakeEngine('ref', ...how)) });
  const late = await runPlan(
    { contenders: [fakeEngine('a')] },
    strategy(() => 99),
  );
  expect(late.rows).toMatchObject([{ engine: 'a', reference: { firstRunSeconds: [] } }]);
  const answer = { pecs: 3, emptyPecs: 1, atoms: 1 };
  const wrong = await runPlan(
    { contenders: [fakeEngine('a')] },
    strategy(undefined, () => ({ answer })),
  );
  expect(wrong.rows.map(({ status }) => status)).toEqual(['wrong', 'ok']);
});

test('a claim holds a long cell against the runs beside it, phase by phase', () => {
  const azure = (builds) => [
    row({ ...on('azure'), engine: 'sharp-pec-plain', ...timed(10, 50) }),
    row({ ...on('azure'), engine: 'ddnf-plain', ...timed(3000, null), reference: beside(builds) }),
  ];
  expect(verdictOn(/about 30x/, azure([200, 200, 200]))).toMatchObject({
    figure: '15x [15-15]',
    verdict: 'does not hold',
  });
  // The logarithms have a deviation of ln(1.1), so one more run lies within exp(4.303 * ln(1.1) * sqrt(4 / 3)) = 1.606.
  expect(verdictOn(/about 30x/, azure([100 / 1.1, 100, 110]))).toMatchObject({
    figure: '30x [18.7-48.2]',
    verdict: 'too close to call',
  });
  expect(verdictOn(/about 30x/, azure([25]))).toMatchObject({ figure: '120x', verdict: 'holds' });
  expect(verdictOn(/about 30x/, azure([])).verdict).toBe('not decided');
  const all = on('stanford-full/all');
  const counting = [
    row({ ...all, engine: 'sharp-pec-plain', ...timed(5, 5), operations: 10 }),
    row({ ...all, engine: 'bdd-emptiness-plain', ...timed(7, 400), reference: beside([7, 7], 2) }),
    row({ ...all, engine: 'ddnf-plain', ...timed(7, null), operations: 300, reference: beside([7, 8]) }),
  ];
  expect(verdictOn(/127x/, counting).figure).toBe('200x [200-200]');
  expect(verdictOn(/operations/, counting).figure).toBe('30x (300 against 10)');
});

test('a long cell that has only a bound can prove a claim, and never refute it', () => {
  const rowsWith = (bound) =>
    [...'fghijklop'].flatMap((letter) => [
      row({ ...on(`diekmann/${letter}`), engine: 'sharp-pec-plain', ...timed(1, 1) }),
      row({
        ...on(`diekmann/${letter}`),
        engine: 'apv-plain',
        ...stoppedAfter(bound),
        timeoutSeconds: bound,
        reference: beside([1, 1.01, 0.99]),
      }),
    ]);
  expect([20, 400].map((bound) => verdictOn(/abstract/, rowsWith(bound)))).toMatchObject([
    { verdict: 'not decided', figure: 'at least 10x' },
    { verdict: 'holds', figure: 'at least 200x' },
  ]);
});

test('the ranking sets a long cell beside the others through its reference, or not at all', () => {
  const reference = beside([7, 7, 7]);
  const rows = [
    row({ engine: 'sweep', ...timed(0.5, 0.5) }),
    row({ engine: 'apv-plain', ...timed(80, null), reference }),
    row({ engine: 'smt-emptiness-plain', ...checking(900), reference }),
    row({ engine: 'sharp-pec-plain', ...timed(3, 1) }),
  ];
  expect(new Ranking(BUILDS, rows).ratioCells(rows[1])[0]).toBe('40x');
  expect(buildScores(datasetRows(rows)).datasets[0].steady.map(({ seconds }) => seconds)).toEqual([1, 4, 40, 450]);
  expect(new Ranking(BUILDS, rows.slice(0, 2)).ratioCells(rows[1])[0]).toBe('unranked');
});

const record = () =>
  datasetRows([
    ...['diekmann/g', 'diekmann/f'].flatMap((dataset) => [
      row({ ...on(dataset), engine: 'sharp-pec-plain', ...timed(4, 1) }),
      row({ ...on(dataset), engine: 'smt-emptiness-native', ...checking(9) }),
    ]),
    row({ ...on('diekmann/g'), engine: 'bdd-emptiness-plain', ...checking(9) }),
    row({ ...on('diekmann/g'), engine: 'apv-plain', ...stoppedAfter(550), timeoutSeconds: 550 }),
    row({ ...on('diekmann/f'), engine: 'apv-plain', ...stoppedAfter(9600), timeoutSeconds: 9600 }),
    row({ ...on('diekmann/f'), engine: 'sharp-pec', ...timed(1, 1) }),
    row({ ...on('diekmann/f'), engine: 'apv', ...stoppedAfter(500), timeoutSeconds: 500 }),
    row({ ...on('berkeley', 'substitute'), engine: 'apv-plain', ...stoppedAfter(10) }),
    row({ ...on('berkeley', 'substitute'), engine: 'sharp-pec', ...stoppedAfter(600), timeoutSeconds: 600 }),
    row({ ...on('berkeley', 'substitute'), engine: 'apv', ...stoppedAfter(10) }),
  ]);
const named = ({ row: { dataset, engine }, timeoutSeconds }) => `${dataset} ${engine} ${timeoutSeconds}`;

test('long cells go from the cheapest to the dearest, each with its limit', () => {
  expect(
    longCells(record()).map((cell) => [named(cell), cell.reference, Math.round(cell.seconds), cell.referenceSeconds]),
  ).toEqual([
    ['diekmann/g bdd-emptiness-plain 9600', 'sharp-pec-plain', 24, 30],
    ['diekmann/f smt-emptiness-native 9600', 'sharp-pec-plain', 209, 30],
    ['diekmann/g smt-emptiness-native 9600', 'sharp-pec-plain', 209, 30],
    ['diekmann/f apv 600', 'sharp-pec', 600, 12],
    ['diekmann/g apv-plain 9600', 'sharp-pec-plain', 1100, 30],
  ]);
});

test("on other data, only the main table's rows give plain engines ten minutes, beside the tuned #PEC", () => {
  const rows = ['berkeley', 'classbench/fw1_10k'].flatMap((dataset) => [
    row({ ...on(dataset, 'substitute'), engine: 'sharp-pec', ...timed(1, 1) }),
    ...['sharp-pec-plain', 'apv-plain'].map((engine) =>
      row({ ...on(dataset, 'substitute'), engine, ...stoppedAfter(10) }),
    ),
  ]);
  expect(longCells(datasetRows(rows)).map((cell) => [named(cell), cell.reference])).toEqual([
    ['berkeley sharp-pec-plain 600', 'sharp-pec'],
    ['berkeley apv-plain 600', 'sharp-pec'],
  ]);
});

test('the full run has every row of the paper, and every engine and dataset that a verdict needs', () => {
  const datasets = selectDatasets(FULL_RUN.dataset);
  const needed = [...CATALOGUE.filter(({ paperName }) => paperName), ...ALL_CLAIMS.flatMap(datasetsOf)];
  expect(needed.filter((dataset) => !datasets.includes(dataset))).toEqual([]);
  const engines = ALL_CLAIMS.flatMap(({ roles }) => roles).flatMap((role) =>
    ['plain', 'tuned'].flatMap((variant) => enginePlaying(role, variant)?.id ?? []),
  );
  expect(FULL_RUN.engine).toEqual(expect.arrayContaining(engines));
});

test('a try on a slower machine is planned again at the speed of the main run', () => {
  const slower = { ...on('diekmann/g'), reference: beside([14]) };
  const rows = [
    row({ ...on('diekmann/g'), engine: 'sharp-pec-plain', ...timed(4, 1) }),
    row({ ...slower, engine: 'smt-emptiness-plain', ...checking(7500), timeoutSeconds: 7500 }),
    row({ ...slower, engine: 'apv-plain', ...stoppedAfter(4500), timeoutSeconds: 4500 }),
  ];
  expect(longCells(datasetRows(rows)).map(({ seconds }) => Math.round(seconds))).toEqual([3000, 5000]);
});

test.each([
  ['stanford-full/yoza', 5.8],
  ['diekmann/p', 38],
  ['diekmann/k', 280],
  ['diekmann/f', 916],
])('the guess for the plain APV on %s is within twice the %s s that it was seen to take', (dataset, seconds) => {
  expect(Math.abs(Math.log2(guessedSeconds(dataset, 'apv-plain') / seconds))).toBeLessThan(1);
});

test('a budget cuts the limits, and leaves out what it has no room for', async () => {
  let now = 0;
  const ran = [];
  const run = async (cell) => {
    ran.push(named(cell));
    now += 100;
  };
  await runWithin(1100, longCells(record()), run, () => now);
  expect(ran).toEqual([
    'diekmann/g bdd-emptiness-plain 1070',
    'diekmann/f smt-emptiness-native 970',
    'diekmann/g smt-emptiness-native 870',
    'diekmann/f apv 600',
  ]);
});

test('#PEC gets its long limit among the short cells, and no other engine does', async () => {
  const { rows, finished, repeated } = await runPlan(
    {
      inputs: [inputOf('d', hosts(4), 'substitute')],
      contenders: ['sharp-pec', 'sharp-pec-plain', 'apv'].map((id) => fakeEngine(id, () => 100)),
      forks: 2,
    },
    { strategy: withReferencesFinished() },
  );
  expect(rows.map(({ status, forks, timeoutSeconds }) => [status, forks, timeoutSeconds])).toEqual([
    ['ok', 2, 600],
    ['timeout', null, 60],
    ['timeout', null, 60],
  ]);
  // Or the progress would count four cells of three.
  expect([finished, repeated]).toEqual([['timeout', 'timeout', 'timeout'], ['ok']]);
});
