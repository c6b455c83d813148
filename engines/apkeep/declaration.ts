import type { ReplayDeclaration } from '../declaration.js';

export const replayer: ReplayDeclaration = {
  id: 'apkeep',
  label: 'APKeep',
  description: 'APKeep: the fewest predicates, as BDDs that are split, moved and merged',
  implementation: () => import('./replay.js'),
};
