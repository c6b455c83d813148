import type { RunContext } from '../../engine.js';
import type { MatchSet } from '../elements/match-set.js';
import type { ElementStore } from './element-store.js';

/** Puts each match into the store, in file order, and hands it to `insert`, reporting progress on the way. */
export function insertEach(
  matches: MatchSet,
  store: ElementStore,
  context: RunContext,
  insert: (element: number, isNew: boolean) => void,
  found = (): number => store.count,
): void {
  const reportEvery = 1 + (matches.count >>> 12);
  for (let i = 0; i < matches.count; i++) {
    if (i % reportEvery === 0)
      context.progress({
        done: i,
        total: matches.count,
        unit: 'matches',
        operations: store.operations,
        found: found(),
      });
    const firstNew = store.count;
    const element = store.intern(matches.packed.rows, i * store.width);
    insert(element, element === firstNew);
  }
}
