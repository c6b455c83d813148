import { expect, test } from 'vitest';
import { row } from '../../harness/testing/records.js';
import { estimateCheck } from './estimate-figures.js';

const estimatedAt100 = (engine, emptinessSeconds, beside) =>
  row({
    engine,
    emptinessSeconds,
    earlierEstimate: { seconds: 100, low: 100, high: 100 },
    reference: { engine: 'sharp-pec-plain', firstRunSeconds: beside, firstBuildSeconds: beside },
  });

test('an estimate is held against the true time at the pace of its own machine', () => {
  const text = estimateCheck([
    row({ engine: 'sharp-pec-plain', firstRunSeconds: 2 }),
    estimatedAt100('on a third of the speed', 240, [6]),
    estimatedAt100('on twice the speed', 100, [1]),
    estimatedAt100('on the same speed', 50, [2]),
    estimatedAt100('on an unknown speed', 1, []),
  ]);
  expect(text).toMatch(/^Of 3 .* 2 ended within .*\nwere from 0.5x to 2x the true time/);
});
