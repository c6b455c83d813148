import type { RunContext } from '../../engine.js';
import type { MatchSet } from '../elements/match-set.js';
import type { ElementStore } from './element-store.js';

/**
 * Puts each match into the store, in file order, and hands it to `insert`, reporting progress on the way. An insertion
 * that may take long calls `report` itself.
 */
export function insertEach(
  matches: MatchSet,
  store: ElementStore,
  context: RunContext,
  insert: (element: number, isNew: boolean, report: () => void) => void,
): void {
  const reportEvery = 1 + (matches.count >>> 12);
  let done = 0;
  const report = (): void =>
    context.progress({ done, total: matches.count, unit: 'matches', operations: store.operations });
  for (; done < matches.count; done++) {
    if (done % reportEvery === 0) report();
    const firstNew = store.count;
    const element = store.intern(matches.packed.rows, done * store.width);
    insert(element, element === firstNew, report);
  }
}
