import { expect, test } from 'vitest';
import { Random } from '../../engines/shared/elements/random.js';
import { parseDevice } from '../../rules/formats/read.js';
import { query } from './index.js';

test('the words for many outcomes do not fill the diagram', () => {
  const random = new Random(3);
  const networks = new Set(Array.from({ length: 2000 }, () => [1, 2, 3].map(() => 1 + random.below(200)).join('.')));
  const routes = Array.from(networks, (network, i) => [`${network}.0/24`, `hop${i % 250}`]);
  const device = parseDevice(routes.map((route) => route.join(' ')).join('\n'), 'routes');
  const { outcomes } = query(device, 'any', { engine: 'intervals', maxNodes: 70_000 });
  const expected = { 'no route': 2 ** 32 - 256 * routes.length };
  for (const [, hop] of routes) expected[hop] = 256 + (expected[hop] ?? 0);
  expect(Object.fromEntries(outcomes.map(({ action, packets }) => [action, Number(packets)]))).toEqual(expected);
  const isOwn = ({ action, example }) =>
    action === 'no route' ||
    routes.some(([prefix, hop]) => hop === action && prefix === example.dst.replace(/\d+$/, '0/24'));
  expect(outcomes.filter((outcome) => !isOwn(outcome) || !outcome.certain)).toEqual([]);
});
