import { readFileSync } from 'node:fs';
import { subset } from 'semver';
import { expect, test } from 'vitest';

const read = (name) => JSON.parse(readFileSync(name, 'utf8'));

test('every locked dependency runs on every Node that package.json promises', () => {
  const promised = read('package.json').engines.node;
  const unmet = Object.entries(read('package-lock.json').packages).filter(
    ([, { engines }]) => engines?.node && !subset(promised, engines.node),
  );
  expect(unmet.map(([name]) => name)).toEqual([]);
});
