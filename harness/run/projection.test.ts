import { expect, test } from 'vitest';
import { Projection } from './projection.js';

/** When a build of a million PECs, with a limit of 60 s, is given up. */
function givenUpAt(foundAfter) {
  const projection = new Projection(1e6, 60);
  for (let tenths = 1; tenths < 600 && foundAfter(tenths / 10) < 1e6; tenths++) {
    projection.add(tenths / 10, foundAfter(tenths / 10));
    if (projection.isHopeless) return [tenths / 10, Math.round(projection.seconds)];
  }
  return null;
}

test('a build is given up only when its pace is clearly too slow', () => {
  expect(givenUpAt((seconds) => 1000 * seconds)).toEqual([5, 1000]);
  expect(givenUpAt((seconds) => (1e6 * seconds) / 70)).toBeNull();
});

test('a pause, or a start with nothing to find, is not held against it', () => {
  expect(givenUpAt((seconds) => 25_000 * (seconds < 5 ? seconds : Math.max(5, seconds - 1.5)))).toBeNull();
  expect(givenUpAt((seconds) => (seconds < 20 ? 1 : 1e5 * (seconds - 19)))).toBeNull();
});
