import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { buildLattice } from '../build-lattice.js';
import { MatchSet } from '../shared/elements/match-set.js';
import { parseTernary } from '../shared/elements/ternary.js';

test('the table of PECs in docs/sweep.md is the lattice of its four rules', () => {
  const page = readFileSync(new URL('../../docs/sweep.md', import.meta.url), 'utf8');
  const rows = Array.from(
    page.matchAll(/^\| (\w) \| `(..)` \| `(..)` \|(?: (\d+) \|(.*)\|)?$/gm),
    ([, name, src, dst, packets, children]) => ({
      name,
      match: [src, dst].map((bits) => parseTernary(bits)),
      packets,
      children: children?.match(/\d/g) ?? [],
    }),
  );
  const layout = ['src', 'dst'].map((name) => ({ name, type: 'tbv', bits: 2 }));
  const lattice = buildLattice(
    MatchSet.from(
      layout,
      rows.slice(0, 4).map(({ match }) => match),
    ),
    { engine: 'sweep' },
  );
  const pecs = rows.slice(4).map((row) => ({ ...row, pec: lattice.indexOf(row.match) }));
  expect(lattice.size).toBe(pecs.length);
  for (const { pec, packets, children } of pecs) {
    const names = lattice.children(pec).map((child) => pecs.find((other) => other.pec === child).name);
    expect([`${lattice.cardinality(pec)}`, names.sort()]).toEqual([packets, children]);
  }
});
