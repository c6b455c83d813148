import { expect, test } from 'vitest';
import { Random } from '../elements/random.js';
import { boxOf, overlap } from './boxes.js';
import { EntryList } from './entry-list.js';
import { AclTables } from './filters.js';

test('a long list finds the entries that reading it through does, in their order', () => {
  const random = new Random(1);
  const addresses = () => {
    const mask = random.pick([0, 0xff000000, 0xffff0000, 0xffffff00, 0xff00ff00]);
    return [(((random.below(2) << 31) | (random.below(3) << 16) | (random.below(2) << 8)) & mask) >>> 0, mask];
  };
  const rest = { table: 0, permits: true, proto: [0, 255], sport: [0, 65535], dport: [0, 65535] };
  const draw = (id) => ({ id, priority: random.below(50), dst: addresses(), src: addresses(), ...rest });
  const [list, tables] = [new EntryList(), new AclTables({ tables: ['t'] })];
  const [present] = tables.entries;
  for (let id = 0; id < 700; id++) {
    const entry = draw(id);
    if (id % 4 === 3) list.remove(tables.update(random.pick(present), false));
    else list.insert(tables.update(entry, true), entry);
    const idsOf = (entries) => entries.map((own) => own.id).join();
    expect(idsOf(list.overlapping(boxOf(entry)))).toBe(
      idsOf(present.filter((own) => overlap(boxOf(own), boxOf(entry)))),
    );
  }
  expect(present.length).toBeGreaterThan(300);
});
