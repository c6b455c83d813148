import { expect, it } from 'vitest';
import { row } from '../testing/records.js';
import { couldWin } from './plan.js';

const winners = (seconds, fields = {}) => {
  const rows = Object.entries(seconds).map(([engine, buildSeconds]) =>
    row({ engine, buildSeconds, emptinessSeconds: null, ...fields[engine] }),
  );
  return rows.filter((own) => couldWin(own, rows)).map(({ engine }) => engine);
};

it('gives further forks to the fastest engine, the runner-up, and those near the fastest', () => {
  expect(winners({ sweep: 1, 'sharp-pec': 50, apv: 60 })).toEqual(['sweep', 'sharp-pec']);
  expect(winners({ sweep: 1, 'sharp-pec': 1.5, apv: 2.4, 'hsa-emptiness': 2.6 })).toEqual([
    'sweep',
    'sharp-pec',
    'apv',
  ]);
});

it('lets no engine that cannot be ranked take the place of one that can', () => {
  const seconds = { 'sweep-count': 0.1, ddnf: 0.2, 'hsa-emptiness': 0.3, sweep: 1, 'sharp-pec': 50, apv: 60 };
  expect(winners(seconds, { 'hsa-emptiness': { status: 'error' } })).toEqual(['sweep', 'sharp-pec']);
});
