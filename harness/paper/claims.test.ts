import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CATALOGUE, NO_FLAGS } from '../../datasets/catalogue/catalogue.js';
import { publishedMegabytes, publishedSeconds } from '../../datasets/catalogue/published.js';
import { enginePlaying } from '../../engines/registry.js';
import { readResults } from '../record/files.js';
import { datasetRows } from '../report/grid.js';
import { forked, row, stoppedAfter, timed } from '../testing/records.js';
import { ALL_CLAIMS } from './claims.js';
import { datasetsOf } from './evidence.js';
import { judge } from './judge.js';
import { MEASURED_GAPS } from './measured-gaps.js';

const named = (pattern) => ALL_CLAIMS.find(({ text }) => pattern.test(text));
const claim = (pattern, rows, variant = 'plain') => judge(named(pattern), variant, datasetRows(rows));
const onPaper = (dataset, engine, fields = {}) => row({ dataset, provenance: 'paper', engine, ...fields });
const AVERAGE = /80x faster than APV/;
const PUBLISHED = CATALOGUE.filter(({ paperName }) => paperName);
const AT_HAND = PUBLISHED.filter(({ id }) => !/^(reannz|berkeley|stanford-ip\/(coz|soz|all))/.test(id)).map(
  ({ id }) => id,
);

/** On each dataset, plain #PEC takes half a second for each phase, and `rival` gives the other engine's row. */
const against = (rival, datasets = AT_HAND, subject = {}) =>
  datasets.flatMap((dataset, i) => [
    onPaper(dataset, 'sharp-pec-plain', { ...timed(0.5, 0.5), ...subject }),
    row({ dataset, provenance: 'paper', ...(typeof rival === 'function' ? rival(dataset, i) : rival) }),
  ]);
const apv = (fields) => ({ engine: 'apv-plain', ...fields });

/** The paper's table as a record, with three equal forks, and so with no noise. */
function paperAsRecord() {
  const seconds = (figure) => (figure === '<1ms' ? 0.0005 : figure);
  return [...PUBLISHED, CATALOGUE.find(({ id }) => id === NO_FLAGS)].flatMap(({ id: dataset, paper }) =>
    ['#PEC', 'ddNF', 'APV', 'SAT', 'BDD', 'Veriflow'].flatMap((role) => {
      const [total, build, check] = ['total', 'build', 'emptiness'].map((phase) =>
        seconds(publishedSeconds(paper, role, phase)),
      );
      if (typeof (total ?? build) !== 'number') return [];
      const fields = {
        dataset,
        provenance: 'paper',
        engine: enginePlaying(role, 'plain').id,
        ...timed(total ?? build, check),
      };
      const operations = { '#PEC': 0.4e6, ddNF: 8e6 }[role];
      const megabytes = publishedMegabytes(paper, role);
      return forked(
        { ...fields, operations, peakMemoryMiB: typeof megabytes === 'number' ? megabytes : null },
        [1, 1, 1],
      );
    }),
  );
}

test("on the paper's whole table, each claim holds, or the manual names the discrepancy", () => {
  const gaps = { ...MEASURED_GAPS };
  // These are the native programs' own times.
  Object.assign(MEASURED_GAPS, { APV: 1, BDD: 1, ddNF: 1 });
  const judgements = ALL_CLAIMS.map((one) => judge(one, 'plain', datasetRows(paperAsRecord())));
  Object.assign(MEASURED_GAPS, gaps);
  const missed = judgements.filter(({ verdict }) => verdict !== 'holds');
  expect(missed).toMatchObject([
    { claim: named(/on 25%/).text, verdict: 'not decided', reason: expect.stringContaining('all its rows') },
  ]);
  const manual = readFileSync('docs/results.md', 'utf8')
    .split("### Where the paper's table misses its claims")[1]
    .split('\n#')[0];
  for (const { published } of missed) expect(manual).toContain(published);
});

test("the paper's times choose the datasets, and ours do not", () => {
  expect([AVERAGE, /200x/].map((pattern) => datasetsOf(named(pattern)).length)).toEqual([39, 21]);
  const isChosen = (dataset) => datasetsOf(named(AVERAGE)).some(({ id }) => id === dataset);
  const rows = against((dataset) => apv({ buildSeconds: isChosen(dataset) ? 30 : 9000 }));
  expect(claim(AVERAGE, rows)).toMatchObject({
    claimed: '80x',
    figure: '30x',
    datasets: '33 of 39',
    verdict: 'does not hold',
  });
});

test("a claim that the paper's own table misses on our datasets is not decided, and names the rows that it needs", () => {
  expect(claim(/200x/, against({ engine: 'bdd-emptiness-plain', ...timed(1, 10) }))).toMatchObject({
    verdict: 'not decided',
    published: '90.3x',
    figure: '20x',
    reason: expect.stringContaining('Berkeley-IP'),
  });
});

test.each([
  [{ buildSeconds: 900 }, 'holds', '900x'],
  [{ buildSeconds: 90 }, 'too close to call', '90x'],
  [{ buildSeconds: 60 }, 'too close to call', '60x'],
  [{ buildSeconds: 30 }, 'does not hold', '30x'],
  [stoppedAfter(60), 'not decided', 'at least 60x'],
  [stoppedAfter(900), 'holds', 'at least 900x'],
  [{ ...stoppedAfter(5), estimate: { seconds: 9000 } }, 'not decided', 'at least 5x'],
])('against a target of 80x, %j is judged: %s', (rival, verdict, figure) => {
  expect(claim(AVERAGE, against(apv(rival)))).toMatchObject({ verdict, figure });
});

test.each([
  [200, 'holds', 'Allowing for noise, the median is 100x to 400x.'],
  [12, 'too close to call', 'Allowing for noise, the median is 6x to 24x.'],
  [4, 'does not hold', 'Allowing for noise, the median is 2x to 8x.'],
])("the abstract's claim is judged on the median dataset, here at %dx", (ratio, verdict, reason) => {
  const rows = against((_, i) => apv({ buildSeconds: [1, ratio, ratio, 9000][i % 4] }));
  expect(claim(/abstract/, rows)).toMatchObject({ verdict, reason });
});

test('generated data decides nothing, and nor do a few datasets or a WebAssembly Z3', () => {
  const generated = against(apv({ buildSeconds: 900 })).map((cell) => ({ ...cell, provenance: 'synthetic' }));
  const sat = (engine) => against({ engine, ...timed(1, 9000) });
  expect([
    claim(AVERAGE, generated),
    claim(AVERAGE, against(apv({ buildSeconds: 900 }), AT_HAND.slice(0, 4))),
    claim(/500x/, sat('smt-emptiness-plain')),
    claim(/500x/, sat('smt-emptiness-native')),
  ]).toMatchObject([
    { verdict: 'not decided', figure: 'not measured' },
    { verdict: 'not decided', figure: '900x' },
    { verdict: 'not decided', reason: expect.stringContaining('smt-emptiness-native') },
    { verdict: 'holds', figure: '18,000x' },
  ]);
});

test('plain and tuned engines get verdicts of their own', () => {
  const rows = [
    ...against({ engine: 'apv', buildSeconds: 3 }, AT_HAND, { engine: 'sharp-pec' }),
    ...against(apv({ buildSeconds: 900 })),
  ];
  expect(['tuned', 'plain'].map((variant) => claim(AVERAGE, rows, variant).verdict)).toEqual([
    'does not hold',
    'holds',
  ]);
});

test('a claim divides the same steady times that the tables show', () => {
  const warm = { warm: true, firstRunSeconds: 1.9, firstBuildSeconds: 1 };
  expect(claim(AVERAGE, against(apv(timed(190, null)), AT_HAND, warm)).figure).toBe('190x');
});

test('datasets whose slow cells were left out keep a claim open', () => {
  const rows = against(apv({ buildSeconds: 3 })).filter(
    ({ dataset, engine }) => dataset !== 'azure' || engine !== 'apv-plain',
  );
  expect(claim(AVERAGE, rows)).toMatchObject({
    verdict: 'not decided',
    reason: expect.stringContaining('1 unfinished'),
  });
});

/** #PEC takes 1 s in each of three forks, and its rival these times. */
const forksAgainst = (engine, times, datasets = AT_HAND, fields = {}) =>
  datasets.flatMap((dataset) => [
    forked({ dataset, provenance: 'paper', engine: 'sharp-pec-plain' }, [1, 1, 1]),
    forked({ dataset, provenance: 'paper', engine, ...fields }, times),
  ]);

test.each([
  [[297, 300, 303], 'holds', '300x [293-308]'],
  [[27, 30, 33], 'too close to call', '30x [23.3-38.4]'],
  [[24.75, 25, 25.25], 'does not hold', '25x [24.4-25.6]'],
  [[30], 'too close to call', '30x'],
])('against a target of 27x, forks of %j are judged by their interval: %s', (times, verdict, figure) => {
  expect(claim(/about 30x/, forksAgainst('ddnf-plain', times, ['azure']))).toMatchObject({ verdict, figure });
});

test('a verdict gives its interval once', () => {
  expect(claim(/about 30x/, forksAgainst('ddnf-plain', [27, 30, 33], ['azure']))).toMatchObject({
    figure: '30x [23.3-38.4]',
    reason: 'Its interval includes the claimed 27x.',
  });
});

test('a claim that holds by less than the gap to the native program is too close to call', () => {
  const verdictAt = (seconds, fields?) =>
    claim(/about 30x/, forksAgainst('ddnf-plain', Array(3).fill(seconds), ['azure'], fields)).verdict;
  const needed = 27 * Math.max(1, MEASURED_GAPS.ddNF);
  const released = { calibrationSeconds: 0.001 };
  expect([verdictAt(1.01 * needed), verdictAt(96, released), verdictAt(98, released)]).toEqual([
    'holds',
    'too close to call',
    'holds',
  ]);
  expect(verdictAt(0.99 * needed)).not.toBe('holds');
});

test("in a mean, the datasets' errors partly cancel, and a share that no noise could move has no interval", () => {
  // Each dataset's own interval is 70 to 115.
  const rows = forksAgainst('apv-plain', [81, 90, 99]);
  expect([
    claim(AVERAGE, rows).figure,
    claim(/abstract/, rows).figure,
    claim(/10x faster than APV on/, rows).figure,
  ]).toEqual(['90x [86.5-94.4]', '90x [69.9-115]', '100%']);
});

test.each([
  [150, 'holds', '1.5x'],
  [240, 'too close to call', '2.4x'],
  [260, 'does not hold', '2.6x'],
  [30, 'does not hold', '0.3x'],
])('with %d MiB above the idle process against 100, alike memory is judged: %s', (used, verdict, figure) => {
  expect(claim(/same memory/, against(apv({ peakMemoryMiB: used + 50, idleMemoryMiB: 50 })))).toMatchObject({
    verdict,
    figure,
  });
});

test('memory is a mean of ratios, which one large dataset does not decide', () => {
  const rows = against(apv({})).map((cell) =>
    cell.dataset === 'azure' ? { ...cell, peakMemoryMiB: cell.engine === 'apv-plain' ? 1e6 : 1e5 } : cell,
  );
  expect(claim(/same memory/, rows)).toMatchObject({ verdict: 'holds', figure: '1.27x' });
});

test.each([
  [{ operations: 2000 }, 'holds', '20x (2,000 against 100)'],
  [{ operations: 1999 }, 'does not hold', '20x (1,999 against 100)'],
  [
    { ...stoppedAfter(5), progress: { phase: 'build', seconds: 5, operations: 1000 } },
    'not decided',
    'at least 10x (at least 1,000 against 100)',
  ],
  [{ status: 'error' }, 'not decided', 'not measured'],
])('operations are exact: %j', (ddnf, verdict, figure) => {
  const rows = against({ engine: 'ddnf-plain', ...ddnf }, ['stanford-full/all'], { operations: 100 });
  expect(claim(/operations/, rows)).toMatchObject({ verdict, figure });
});

test('a claim about named datasets needs each of them', () => {
  const ddnf = (datasets, subject?) => against({ engine: 'ddnf-plain', buildSeconds: 100 }, datasets, subject);
  expect([
    claim(/over 10x/, ddnf(['azure'])),
    claim(/over 10x/, ddnf(['azure', 'stanford-full/all'])),
    claim(/about 30x/, ddnf(['azure'], stoppedAfter(10))),
  ]).toMatchObject([
    { verdict: 'not decided', figure: '200x and not measured', published: '27.3x and 20x' },
    { verdict: 'holds' },
    { verdict: 'does not hold', figure: 'at most 10x' },
  ]);
});

test.each([/10x faster than APV on/, AVERAGE, /500x/, /200x/, /about 30x/])(
  'the record of 602ee49 does not settle %s',
  async (pattern) => {
    expect(claim(pattern, (await readResults('results/paper')).results).verdict).toMatch(
      /^(not decided|too close to call)$/,
    );
  },
);
