import { expect, test } from 'vitest';
import { BUILDS } from '../record/builds.js';
import { REPLAYS } from '../record/replays.js';
import { forked, replayRow, row, stoppedAfter } from '../testing/records.js';
import { doubtAbout } from './doubts.js';
import { Ranking } from './ranking.js';

const engine = (id, first, warm?, fields = {}) => forked({ engine: id, atoms: 9, ...fields }, first, warm);
const thrice = (seconds) => [seconds, seconds, seconds];
const verdict = (...rows) => new Ranking(BUILDS, rows).verdict({ time: (seconds) => `${seconds} s` });
const a = engine('a', thrice(0.5), thrice(0.1));

test.each([
  [
    'both agree',
    engine('b', thrice(0.6), thrice(0.11)),
    'a won with 0.5 s: 1.2x [1.2-1.2] as fast as b on first runs, and 1.1x [1.1-1.1] on warm runs.',
  ],
  ['the rival is long', engine('b', [2]), 'a won with 0.5 s: 4x as fast as b on first runs.'],
  [
    'warm runs disagree',
    engine('b', thrice(1), thrice(0.05)),
    'a is ahead on first runs, with 0.5 s: 2x [2-2] as fast as b. On warm runs, b is ahead: 2x [2-2] as fast as a.',
  ],
  [
    'warm runs are level',
    engine('b', thrice(1), [0.1, 0.11, 0.121]),
    'a is ahead on first runs, with 0.5 s: 2x [2-2] as fast as b. Warm runs are too close to call: a was 1.1x [0.868-1.39] as fast as b.',
  ],
  [
    'the rival has no warm runs',
    engine('b', [1]),
    'a is ahead on first runs, with 0.5 s: 2x as fast as b. b has no warm runs to compare.',
  ],
  [
    'the leader has none',
    engine('b', [0.2]),
    'b is ahead on first runs, with 0.2 s: 2.5x as fast as a. On warm runs, a is ahead with 0.1 s, and b has none.',
  ],
  [
    'the leader has none, and is barely ahead',
    engine('b', [0.08]),
    'b is ahead on first runs, with 0.08 s: 6.25x as fast as a. On warm runs, a is close behind with 0.1 s, and b has none.',
  ],
  ['a cold leader beats the warm runs', engine('b', [0.05]), 'b won with 0.05 s: 10x as fast as a on first runs.'],
  [
    'the interval includes 1',
    engine('b', [0.75, 1.5, 3], thrice(0.3)),
    'First runs are too close to call: a took 0.5 s, and was 3x [0.536-16.8] as fast as b. On warm runs, a is ahead.',
  ],
  [
    'single runs are within 2x',
    engine('b', [0.99], [0.01]),
    'First runs are too close to call: a took 0.5 s, and was 1.98x as fast as b. On warm runs, b is ahead: 10x as fast as a.',
  ],
  [
    'the rival did not finish',
    row({ engine: 'b', ...stoppedAfter(9) }),
    'a took 0.5 s on a first run, and no other engine can be ranked with it.',
  ],
])('where %s', (_, b, sentence) => {
  expect([verdict(a, b), verdict(b, a)]).toEqual([sentence, sentence]);
});

test('a win must be clear against every rival', () => {
  const b = engine('b', thrice(0.6), thrice(0.2));
  expect(verdict(a, b, engine('c', [0.9], [9]))).toMatch(/^First runs are too close to call.* 1.8x as fast as c/);
  expect(verdict(a, engine('d', thrice(1), thrice(0.09)), b, engine('c', thrice(1.5), thrice(0.01)))).toMatch(
    /as fast as b. On warm runs, c is ahead: 10x/,
  );
  expect([verdict(a), verdict(engine('b', [1], undefined, { doubt: 'odd' }))]).toEqual([
    'a took 0.5 s on a first run.',
    expect.stringMatching(/^No engine/),
  ]);
});

test('each row has its ratios, or the reason why it has none', () => {
  const rows = [
    row({ engine: 'stopped', ...stoppedAfter(9) }),
    row({ engine: 'left out', ...stoppedAfter(0), skipped: true }),
    engine('doubted', [0.01], [0.01], { doubt: 'it is odd', spread: 0.26 }),
    engine('cold', [1.5], undefined, { spread: 0.25 }),
    engine('b', [1, 2, 4], thrice(0.05)),
    a,
  ];
  const ranking = new Ranking(BUILDS, rows);
  expect(ranking.rows.map((own) => [own.engine, ...ranking.ratioCells(own), ranking.warmRatioCell(own)])).toEqual([
    ['a', '1x', '-', '2x [2-2]'],
    ['cold', '3x', '-', '-'],
    ['b', '4x', '[0.715-22.4]', '1x'],
    ['doubted', 'unranked', '-', '-'],
    ['stopped', 'timeout', '-', '-'],
    ['left out', 'skipped', '-', '-'],
  ]);
  expect([ranking.remarksOn(rows[2]), ranking.remarksOn(rows[3])]).toEqual([
    ['not ranked, since it is odd', 'noisy'],
    [],
  ]);
  expect(new Ranking(BUILDS, [a]).warmRatioCell(a)).toBe('-');
});

test.each([
  [engine('x', [0.1], undefined, { wallSeconds: 0.99 }), undefined],
  [
    engine('x', [0.1], undefined, { wallSeconds: 1.01 }),
    'it reports 0.1 s, but its process took 1.01 s by our clock: a large gap',
  ],
  [engine('x', [1.11, 0.1, 0.1], thrice(0.01)), expect.stringMatching(/^its first process took 1.11 s/)],
  [engine('x', [1.09, 0.1, 0.1], thrice(0.01)), undefined],
  [engine('x', [1.11], [0.01]), undefined],
  [engine('x', [1.11], undefined, { buildSeconds: 0.1 }), expect.stringContaining('carries work')],
  [engine('sweep', [1.11, 0.1, 0.1]), undefined],
  [row({ ...stoppedAfter(5), doubt: 'odd' }), undefined],
])('build %# is in doubt: %s', (own, doubt) => {
  expect(doubtAbout(BUILDS, own)).toEqual(doubt);
});

test.each([
  [{ wallSeconds: 1.05 }, undefined],
  [{ wallSeconds: 1.07 }, expect.stringContaining('a large gap')],
  [{ censusSeconds: 0.309 }, undefined],
  [{ censusSeconds: 0.311 }, 'it puts its work off until it is asked for its counts, which took 0.311 s'],
])('a replay of 0.1 s with %j is in doubt: %s', (fields, doubt) => {
  expect(doubtAbout(REPLAYS, replayRow(fields))).toEqual(doubt);
});
