import { expect, test } from 'vitest';
import { checkReplay, crossCheckReplays } from './check-replays.js';
import { makeReplay } from './schema.js';

const replay = (fields) =>
  makeReplay({
    dataset: 'apkeep/stanford-noacl',
    provenance: 'substitute',
    engine: 'apkeep',
    status: 'ok',
    meanMicros: 1,
    ...fields,
  });
const after3840 = (loopingAddresses) => ({ checkpoints: [{ updates: 3840, classes: 494, loopingAddresses }] });

test('real traces are held against their references, and generated stand-ins are not', () => {
  expect(checkReplay(replay(after3840(1134)))).toMatchObject({ status: 'ok', matchesReference: true });
  expect(checkReplay(replay(after3840(884_074)))).toMatchObject({
    status: 'wrong',
    matchesReference: false,
    meanMicros: null,
  });
  expect(checkReplay(replay({ ...after3840(0), provenance: 'synthetic' }))).toMatchObject({
    status: 'ok',
    matchesReference: null,
  });
});

test('two built-in engines that disagree are both wrong, until a third decides', () => {
  const rows = [
    ['apkeep', 'a'],
    ['veriflow', 'b'],
    ['delta-net', 'b'],
  ].map(([engine, answersSha256]) => replay({ engine, answersSha256 }));
  expect(crossCheckReplays(rows.slice(0, 2)).map(({ status }) => status)).toEqual(['wrong', 'wrong']);
  expect(crossCheckReplays(rows).map(({ status }) => status)).toEqual(['wrong', 'ok', 'ok']);
});
